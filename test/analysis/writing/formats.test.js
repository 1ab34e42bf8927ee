import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { putFixed } from "#src/formats/text/template.js";
import { AnalysisCollection, distanceMatrix, fit, AnalysisFromFunction, Universe, WriteTrajectory } from "pmda";
import { assertNear, byFrame, randomUniverse, SKEWED } from "../../support/systems.js";
import { assertWithin, FORMATS, freshFolder, fullSystem, RESTARTS, SERIAL, write } from "./support.js";

describe("written formats", () => {
  const path = freshFolder();
  const u = fullSystem();
  const group = u.atoms.pick([...Array(33).keys()].filter((atom) => atom < 9 || atom > 14));

  function assertFrame(back, frame, { within, times, velocities, forces }) {
    const [got, wanted] = [back.trajectory.current, u.trajectory.seek(frame)];
    assertWithin(back.atoms.positions, group.positions, within, "positions");
    assertWithin(got.dimensions, wanted.dimensions, 0.0051, "cell");
    if (times) assertNear(got.time, wanted.time, 1e-6);
    if (velocities) assertWithin(back.atoms.velocities, group.velocities, velocities, "velocities");
    if (forces) assertWithin(back.atoms.forces, group.forces, 1e-5, "forces");
  }

  for (const [extension, holds] of Object.entries(FORMATS)) {
    it(`reads ${extension} back`, async () => {
      const { table, warnings } = await write(group, path(`a.${extension}`), { topology: path("a.psf") }, { step: 2 });
      assert.deepEqual(warnings, []);
      assert.deepEqual(table.object(1), { frame: 2, time: 9, path: path(`a.${extension}`) });
      const back = await Universe.open(path("a.psf"), path(`a.${extension}`));
      assert.equal(back.trajectory.length, 4);
      for (const { frame } of back.trajectory) assertFrame(back, 2 * frame, holds);
    });

    it(`gives ${extension} the same bytes for any split, and with a filter as with a list of frames`, async () => {
      let count = 0;
      const bytesOf = async (options, run) =>
        readFileSync((await write(group, path(`${count++}.${extension}`), options, run)).paths[0]);
      const frames = [2, 4, 6];
      const expected = await bytesOf({}, { frames });
      const filter = (_, { frame }) => frames.includes(frame);
      const splits = [{ nBlocks: 1 }, { nBlocks: 2 }, { nBlocks: 7 }, { backend: "threads", nJobs: 2, nBlocks: 3 }];
      for (const run of splits) {
        assert.deepEqual(await bytesOf({}, { ...run, frames }), expected);
        assert.deepEqual(await bytesOf({ filter }, run), expected);
      }
      const repeated = { frames: [4, 4, 0, 4] };
      assert.deepEqual(await bytesOf({}, { ...repeated, nBlocks: 4 }), await bytesOf({}, repeated));
    });

    it(`writes ${extension} without a cell or times`, async () => {
      const bare = randomUniverse({ shape: SKEWED, cell: null, dt: undefined, bonds: [0, 1] });
      await write(bare.atoms, path(`a.${extension}`), { topology: path("top.pdb") });
      const { trajectory } = await Universe.open(path("top.pdb"), path(`a.${extension}`));
      assert.deepEqual([trajectory.length, trajectory.current.cell, trajectory.hasTimes], [7, null, false]);
    });
  }

  for (const [extension, holds] of Object.entries({ ...RESTARTS, pdb: FORMATS.pdb, mol2: FORMATS.mol2 })) {
    it(`writes a file a frame as ${extension}`, async () => {
      const options = { filter: (_, { frame }) => frame % 3 === 0, topology: path("top.gro") };
      const { paths } = await write(group, path(`f{frame:2}.${extension}`), options, { nBlocks: 3 });
      const names = [...["f00", "f03", "f06"].map((stem) => `${stem}.${extension}`), "top.gro"];
      assert.deepEqual([readdirSync(path()).sort(), paths], [names, names.map((name) => path(name))]);
      for (const i of [0, 1, 2]) assertFrame(await Universe.open(path("top.gro"), paths[i]), 3 * i, holds);
    });
  }

  it("numbers restarts only where there are several, and takes the format from the option", async () => {
    await write(group, path("one.rst7"), {}, { frames: [3] });
    await write(group, path("two"), { format: "ncrst" }, { start: 5 });
    assert.deepEqual(readdirSync(path()).sort(), ["one.rst7", "two.5", "two.6"]);
    assert.match(readFileSync(path("two.6"), "latin1"), /^CDF.*AMBERRESTART/s);
  });

  it("joins parts of many buffers, from processes", async () => {
    const { atoms } = randomUniverse({ nAtoms: 6000, nFrames: 22 });
    for (const extension of ["pdb", "nc", "xtc"]) {
      await write(atoms, path(`a.${extension}`));
      await write(atoms, path(`b.${extension}`), { filter: () => true }, { backend: "processes", nJobs: 2 });
      assert.ok(readFileSync(path(`a.${extension}`)).equals(readFileSync(path(`b.${extension}`))));
    }
  });

  it("keeps masses, charges, types and bonds in a PSF, and all but masses in a MOL2", async () => {
    const cut = u.atoms.pick([3, 4, 5, 0, 2]);
    for (const extension of ["psf", "mol2"]) {
      await write(cut, path(`${extension}.nc`), { topology: path(`top.${extension}`) });
      const { atoms } = await Universe.open(path(`top.${extension}`), path(`${extension}.nc`));
      for (const column of [
        "names",
        "resnames",
        "resids",
        "types",
        "charges",
        ...(extension === "psf" ? ["masses"] : []),
      ])
        assert.deepEqual([...atoms[column]], [...cut[column]], column);
      assert.deepEqual([...atoms.bonds], [0, 1, 0, 2, 3, 4]);
    }
  });

  it("wraps serial and residue numbers, and they are read back", async () => {
    const { atoms } = randomUniverse({ nAtoms: 100_005, nFrames: 1, resids: Array.from(Array(100_005).keys()) });
    for (const extension of ["pdb", "gro"]) {
      await write(atoms, path(`a.${extension}`));
      assert.equal((await Universe.open(path(`a.${extension}`))).atoms.resids.at(-1), 100_004);
    }
  });

  it("gives a huge cell more room in a GRO file", async () => {
    const { atoms } = fullSystem({ cell: [4e4, 4e4, 4e4, 90, 90, 120] });
    await write(atoms, path("a.gro"));
    assertNear((await Universe.open(path("a.gro"))).trajectory.current.dimensions, [4e4, 4e4, 4e4, 90, 90, 120], 1e-7);
  });

  it("gives DCD any even times, and says when they are not even", async () => {
    for (const times of [[0.3, 1.3, 2.3], [-7, -5, -3], [1e6, 1e6 + 100, 1e6 + 200], [0], [12.5], [Math.PI, 4]]) {
      await write(fullSystem({ nFrames: times.length, times }).atoms, path("a.dcd"), { overwrite: true });
      assertNear(
        byFrame(await Universe.open(path("a.dcd")), ({ time }) => time),
        times,
        1e-4,
      );
    }
    assert.match((await write(group, path("b.dcd"), {}, { frames: [0, 1, 3] })).warnings.join(), /even steps/);
    assert.equal((await Universe.open(path("b.dcd"))).trajectory.hasTimes, false);
  });

  it("leaves out velocities when told to, and demands them when asked", async () => {
    await write(group, path("a.trr"), { velocities: false });
    const back = await Universe.open(path("a.trr"));
    assert.deepEqual(
      [back.trajectory.framesWith("velocities").length, back.trajectory.framesWith("forces").length],
      [0, 7],
    );
    await assert.rejects(write(back.atoms, path("a.nc"), { velocities: true }), /has no velocities/);
  });

  it("books its time as writing, and shares a read with other analyses", async () => {
    const [writer, other] = [
      new WriteTrajectory(group, path("a.nc")),
      new AnalysisFromFunction((atoms) => atoms.length, group),
    ];
    const { timing } = await new AnalysisCollection([writer, other]).run(SERIAL);
    assert.ok(timing.blocks.get("write", 0) > 0);
    assertNear(
      byFrame(await Universe.open(path("a.nc")), ({ time }) => time),
      other.table.array("time"),
    );
  });

  describe("a cell that is not upright", () => {
    const distances = (at) => distanceMatrix(at.atoms.positions, at.atoms.positions, at.trajectory.current.cell);
    const triple = ([a, b, c, d, e, f, g, h, i]) => a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
    const products = ({ positions, velocities, forces }) => [
      triple(positions.subarray(0, 9)),
      triple([...positions.subarray(0, 3), ...velocities.subarray(0, 3), ...forces.subarray(0, 3)]),
    ];
    const CELLS = {
      symmetric: "18,-4,-4 -4,18,-4 -4,-4,18",
      "left-handed": "7,19,0 20,0,0 -6,8,18",
      mirrored: "20,0,0 0,19,0 0,0,-18",
      "periodic in a plane": "0,20,0 0,7,19 0,0,0",
      "periodic along a line": "0,0,0 0,0,0 3,4,12",
    };
    for (const [name, text] of Object.entries(CELLS)) {
      it(`rotates frames with one that is ${name}, keeps their distances and hand, and says so once`, async () => {
        const turned = fullSystem({ cell: text.split(" ").map((vector) => vector.split(",").map(Number)) });
        for (const extension of ["nc", "trr"]) {
          const { warnings } = await write(turned.atoms, path(`a.${extension}`), {}, { nBlocks: 3 });
          assert.deepEqual(
            warnings.map((warning) => /rotated/.test(warning)),
            [true],
          );
          const back = await Universe.open(path(`a.${extension}`));
          assertWithin(distances(back), distances(turned), 1e-4, "distances");
          assertNear(products(back.atoms), products(turned.atoms), 1e-4);
          assertNear(back.trajectory.current.dimensions, turned.trajectory.current.dimensions, 1e-6);
        }
      });
    }

    it("does not undo a fit unless asked", async () => {
      const fitted = u.transform(fit(u.atoms.slice(0, 1).concat(u.atoms.slice(3, 4)).concat(u.atoms.slice(6, 7))));
      fitted.trajectory.seek(3);
      const written = async (name, options) => {
        const { warnings } = await write(fitted.atoms, path(name), options, { frames: [3] });
        return Object.assign(await Universe.open(path(name)), { warnings: warnings.join() });
      };
      const kept = await written("kept.nc");
      assert.match(kept.warnings, /periodic distances in the file will be wrong/);
      assert.deepEqual(kept.atoms.positions, fitted.atoms.positions);
      assert.equal((await written("bare.nc", { cell: false })).trajectory.current.cell, null);
      assertWithin(distances(await written("turned.nc", { rotate: true })), distances(fitted), 1e-4);
      assertWithin(distances(await written("kept.trr")), distances(fitted), 1e-4);
    });
  });

  it("prints a number as toFixed does, or finds it too wide", () => {
    const columns = fc.constantFrom([8, 3], [8, 4], [12, 7], [5, 0], [7, 2]);
    const property = fc.property(
      fc.float({ min: -2e5, max: 2e5, noNaN: true }),
      columns,
      (value, [width, decimals]) => {
        fc.pre((Math.abs(value) * 10 ** decimals) % 1 !== 0.5);
        const expected = value.toFixed(decimals).replace(/^-([0.]+)$/, "$1");
        const bytes = Buffer.alloc(width + 2, "#");
        assert.equal(putFixed(bytes, 1, { width, decimals }, value), expected.length <= width);
        if (expected.length <= width) assert.equal(bytes.toString(), `#${expected.padStart(width)}#`);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
