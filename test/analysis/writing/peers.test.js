import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Closest, Ensemble, Universe, WriteTrajectory } from "pmda";
import { writeNetcdf, writeTopology } from "../../ensemble/replicas.js";
import { assertNear, byFrame, randomUniverse, sample } from "../../support/systems.js";
import { needs, python, tool } from "../../support/tools.js";
import { assertWithin, FORMATS, freshFolder, fullSystem, RESTARTS, SERIAL, write } from "./support.js";

describe("written files in other programs", function () {
  this.timeout(120_000);
  const path = freshFolder();
  const u = fullSystem();
  const openAla2 = () => Universe.open(sample("ala2.parm7"), sample("rem.nc.000"));
  const states = (universe) => byFrame(universe, ({ frame }) => universe.trajectory.source.header(frame).state);

  function run(program, args, input) {
    const { status, stdout, stderr } = spawnSync(program, args, { input, cwd: path(), encoding: "utf8" });
    assert.equal(status, 0, stdout + stderr);
    return { stdout, stderr };
  }

  /** Runs jobs one after another, in one process. */
  const cpptraj = (...jobs) => run(tool("cpptraj"), [], jobs.map((job) => `${job}\nrun\nclear all\n`).join(""));

  it("are read by MDAnalysis and MDTraj", async function () {
    needs(this, "python:MDAnalysis", "python:mdtraj");
    const brick = fullSystem({ cell: [20, 21, 22, 90, 90, 90] });
    const long = fullSystem({ types: Array(33).fill("opls_111"), segids: Array(33).fill("seg_0_Water") });
    // MDAnalysis takes only a box with right angles from an mdcrd file, and none from a MOL2.
    const cases = Object.entries(FORMATS).map(([extension, holds]) => ({
      reader: "MDAnalysis",
      from: { mdcrd: brick, dcd: long }[extension] ?? u,
      files: [["pdb", "gro", "mol2"].includes(extension) ? `top.${extension}` : `${extension}.psf`, `a.${extension}`],
      holds: extension === "pdb" || extension === "gro" ? { within: holds.within } : holds,
    }));
    for (const [extension, holds] of Object.entries({
      xtc: FORMATS.xtc,
      dcd: FORMATS.dcd,
      nc: FORMATS.nc,
      ...RESTARTS,
    }))
      cases.push({
        reader: "MDTraj",
        from: u,
        files: [`${extension}.pdb`, `b.${extension}`],
        holds: { within: holds.within },
      });
    for (const { from, files } of cases) {
      const start = /gro|rst/.test(files[1]) ? 6 : 0;
      await write(from.atoms, path(files[1]), { topology: path(files[0]) }, { start });
    }
    const script = fileURLToPath(new URL("read_back.py", import.meta.url));
    const { stdout } = run(python(), [script], JSON.stringify(cases.map(({ reader, files }) => [reader, ...files])));
    JSON.parse(stdout.trim().split("\n").at(-1)).forEach((found, i) => {
      const { reader, from, files, holds } = cases[i];
      const { time, dimensions } = from.trajectory.seek(6);
      assert.equal(found.frames, /gro|rst/.test(files[1]) ? 1 : 7);
      assertWithin(found.positions, from.atoms.positions, holds.within + 1e-5, files[1]);
      if (files[1] !== "a.mol2") assertWithin(found.dimensions, dimensions, 0.0051, files[1]);
      if (holds.times) assertNear(found.time, time, 1e-6);
      if (holds.velocities) assertWithin(found.velocities, from.atoms.velocities, 1e-4, files[1]);
      if (holds.forces) assertWithin(found.forces, from.atoms.forces, 1e-4, files[1]);
      if (reader === "MDTraj") return;
      const isFull = files[0].endsWith("psf");
      for (const column of ["names", "resnames", "resids", ...(isFull ? ["types", "masses"] : [])])
        assert.deepEqual(found[column], [...from.atoms[column]], `${column} of ${files[0]}`);
      if (isFull) assertNear(found.charges, from.atoms.charges, 1e-6);
      if (files[0] !== "top.gro") assert.equal(found.bonds, 22);
    });
  });

  it("are read by CPPTRAJ", async function () {
    needs(this, "cpptraj");
    const all = Object.entries({ ...FORMATS, ...RESTARTS });
    for (const [extension] of all)
      await write(
        u.atoms,
        path(`a.${extension}`),
        { topology: path(`${extension}.psf`) },
        { start: extension in RESTARTS ? 6 : 0 },
      );
    cpptraj(
      ...all.map(
        ([is]) => `parm ${is}.psf\ntrajin a.${is} ${is === "dcd" ? "namdcell" : ""}\ntrajout ${is}.out netcdf`,
      ),
    );
    const { dimensions } = u.trajectory.seek(6);
    for (const [extension, { within, velocities, forces }] of all) {
      const { atoms, trajectory } = await Universe.open(path(`${extension}.out`));
      assert.equal(trajectory.length, extension in RESTARTS ? 1 : 7, extension);
      trajectory.seek(-1);
      assertWithin(atoms.positions, u.atoms.positions, within + 1e-5, extension);
      // CPPTRAJ reads no cell from a MOL2 file, and misreads a skewed one in a GRO file, also in GROMACS's own.
      if (!["mol2", "gro"].includes(extension))
        assertWithin(trajectory.current.dimensions, dimensions, 0.0051, extension);
      if (velocities) assertWithin(atoms.velocities, u.atoms.velocities, velocities + 1e-4, extension);
      if (forces) assertWithin(atoms.forces, u.atoms.forces, 1e-4, extension);
    }
  });

  it("are read by GROMACS", async function () {
    needs(this, "gmx");
    for (const extension of ["xtc", "trr"]) {
      await write(u.atoms, path(`a.${extension}`));
      const { stdout, stderr } = run(tool("gmx"), ["check", "-f", `a.${extension}`]);
      assert.match(stdout + stderr, extension === "xtc" ? /Coords +7 +2\n/ : /Velocities +7 +2\nForces +7 +2\n/);
      assert.doesNotMatch(stdout + stderr, /warning|incomplete/i);
    }
    // Water and a peptide, then ranges that take over 64 bits an atom, and one that takes a number an axis.
    const { positions } = (await openAla2()).atoms;
    const widened = (...corner) => Float32Array.from(positions, (x, i) => (i < 300 ? x + corner[i % 3] : x));
    const frames = [positions, widened(6e3, 6e3, 6e3), widened(1e5, 1e5, -1e5), widened(1e6, 0, 0)];
    await write(Universe.fromArrays({ positions: frames, dt: 1 }).atoms, path("wide.xtc"));
    run(tool("gmx"), ["trjconv", "-f", "wide.xtc", "-o", "wide.trr"]);
    const back = await Universe.open(path("wide.trr"));
    frames.forEach((expected, frame) => {
      back.trajectory.seek(frame);
      assert.ok(back.atoms.positions.every((x, i) => Math.abs(x - expected[i]) <= 0.00501 + 4e-7 * Math.abs(x)));
    });
  });

  it("hold the solvent that CPPTRAJ's closest keeps, in its order", async function () {
    needs(this, "cpptraj");
    const ala2 = await openAla2();
    const [solute, solvent] = [ala2.selectAtoms("not water"), ala2.selectAtoms("water")];
    cpptraj(`parm ${sample("ala2.parm7")}\ntrajin ${sample("rem.nc.000")} 1 6\nclosest 9 !:WAT,HOH\ntrajout theirs.nc`);
    await write(solute, path("ours.nc"), { closest: { solvent, n: 9 } }, { stop: 6, nBlocks: 2 });
    const [ours, theirs] = [await Universe.open(path("ours.nc")), await Universe.open(path("theirs.nc"))];
    assert.deepEqual(
      byFrame(ours, () => ours.atoms.positions),
      byFrame(theirs, () => theirs.atoms.positions),
    );
  });

  it("hold whole molecules in the solvent's place, with their velocities and a topology", async () => {
    const [solute, solvent] = [u.selectAtoms("resid 1"), u.selectAtoms("resid 2:10 and name O")];
    const { table } = await new Closest(solute, solvent, { n: 2 }).run({ ...SERIAL, frames: [4] });
    await write(
      u.atoms,
      path("a.nc"),
      { closest: { solute, solvent, n: 2 }, topology: path("a.psf") },
      { frames: [4] },
    );
    const { atoms } = await Universe.open(path("a.psf"), path("a.nc"));
    const expected = [1, ...table.array("resid"), 11]
      .map((resid) => u.selectAtoms(`resid ${resid}`))
      .reduce((a, b) => a.concat(b));
    u.trajectory.seek(4);
    assert.deepEqual([atoms.positions, atoms.residues.length, atoms.bonds.length], [expected.positions, 4, 16]);
    assertNear(atoms.velocities, expected.velocities, 1e-6);
    const mixed = randomUniverse({ nAtoms: 11 });
    const closest = { solvent: mixed.selectAtoms("resid 2:4"), n: 1 };
    assert.throws(() => new WriteTrajectory(mixed.atoms, path("b.nc"), { closest }), /alike.*atom 9/);
  });

  it("record each member's temperature, for pmda and CPPTRAJ", async function () {
    needs(this, "cpptraj");
    const ensemble = await Ensemble.open(sample("ala2.parm7"), sample("rem.nc.000"), { sort: "temperature" });
    const names = ["a.nc", "a{member}.mdcrd", "a.rst7", "a.ncrst"];
    for (const name of names) {
      // CPPTRAJ 7.6 misreads an mdcrd file that has both REMD lines and a box, even one of its own.
      const options = { topology: path("a.psf"), overwrite: true, cell: !name.endsWith("mdcrd") };
      const make = (member) => new WriteTrajectory(member.selectAtoms("not water"), path(name), options);
      const { table } = await ensemble.run(make, { ...SERIAL, start: name.includes("rst") ? 39 : 37, nBlocks: 2 });
      assert.deepEqual([table.get("member", table.numRows() - 1), table.get("frame", table.numRows() - 1)], [3, 39]);
    }
    assert.equal(readdirSync(path()).length, 17);
    const files = ["a.nc.2", "a2.mdcrd", "a.rst7.2", "a.ncrst.2"];
    cpptraj(...files.map((file, i) => `parm a.psf\ntrajin ${file}\ntrajout ${i}.nc`));
    ensemble.members[2].trajectory.seek(39);
    for (const file of [...files, "0.nc", "1.nc", "2.nc", "3.nc"]) {
      const back = await Universe.open(path("a.psf"), path(file));
      for (const { temperature } of states(back)) assertNear(temperature, ensemble.states.get("temperature", 2), 1e-5);
      back.trajectory.seek(-1);
      assertWithin(back.atoms.positions, ensemble.members[2].selectAtoms("not water").positions, 0.000502, file);
    }
  });

  it("record indices and pH, for pmda and CPPTRAJ", async function () {
    needs(this, "cpptraj");
    const topology = writeTopology(path("top.gro"));
    const frames = [1, 2].map((index) => ({ temperature: 300, indices: [1, index], values: [300, 3.5 + index] }));
    writeNetcdf(path("in.nc"), 0, frames, { kinds: [1, 4] });
    const source = await Universe.open(topology, path("in.nc"));
    await write(source.atoms, path("a.nc"), { topology: path("a.pdb") });
    await write(source.atoms, path("a.ncrst"), {}, { start: 1 });
    await write(source.atoms, path("none.nc"), { state: false });
    cpptraj("parm a.pdb\ntrajin a.nc\ntrajout b.nc", "parm a.pdb\ntrajin a.ncrst\ntrajout c.nc");
    const expected = [1, 2].map((index) => ({ temperature: 300, pH: 3.5 + index, indices: [1, index], kinds: [1, 4] }));
    for (const [file, from] of [
      ["a.nc", 0],
      ["b.nc", 0],
      ["a.ncrst", 1],
    ])
      assert.deepEqual(states(await Universe.open(path(file))), expected.slice(from), file);
    // CPPTRAJ takes no pH from a restart.
    assert.deepEqual(states(await Universe.open(path("c.nc")))[0].indices, [1, 2]);
    assert.deepEqual(states(await Universe.open(path("none.nc"))), [undefined, undefined]);
  });
});
