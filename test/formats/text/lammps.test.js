import assert from "node:assert/strict";
import { assertClose, read, refuses } from "./reading.js";

const CUBE = ["ITEM: BOX BOUNDS pp pp pp", "-5 5", "0 10", "10 20"];

function frame(columns, atoms, box = CUBE) {
  return ["ITEM: TIMESTEP", "100", "ITEM: NUMBER OF ATOMS", atoms.length, ...box, `ITEM: ATOMS ${columns}`, ...atoms];
}

const dump = (...frames) => read("LAMMPSDUMP", frames.flat());

describe("LAMMPS dumps", () => {
  it("sorts by id in every frame, through gaps, and groups molecules", async () => {
    const atoms = ["70 2 B 7 7 7", "3 2 A 3 3 3", "12 1 A 1 2 1"];
    const columns = "id mol type xu yu zu";
    const { topology, frames } = await dump(frame(columns, atoms), frame(columns, atoms.toReversed()));
    assert.deepEqual(
      [topology.ids, topology.types, topology.resindices],
      [
        [3, 12, 70],
        ["A", "A", "B"],
        [0, 1, 0],
      ],
    );
    for (const { positions, step, time } of frames)
      assert.deepEqual([positions, step, time], [[3, 3, 3, 1, 2, 1, 7, 7, 7], 100, null]);
  });

  it("unscales from the box's corner, also along an axis that is not periodic", async () => {
    const { frames } = await dump(
      frame("id xsu ysu zsu", ["1 1.5 0.5 0.1"], CUBE.with(0, "ITEM: BOX BOUNDS pp pp fm")),
    );
    assert.deepEqual(
      [frames[0].positions, frames[0].dimensions],
      [
        [10, 5, 11],
        [10, 10, 0, 90, 90, 90],
      ],
    );
  });

  it("keeps the orientation of a general triclinic box", async () => {
    const box = ["ITEM: BOX BOUNDS abc origin pp pp pp", "0 4 4 1", "5 0 5 2", "6 6 0 3"];
    const { frames } = await dump(frame("id xs ys zs", ["1 0.5 0 1"], box));
    assert.deepEqual(
      [frames[0].cell.flat(), frames[0].positions],
      [
        [0, 4, 4, 5, 0, 5, 6, 6, 0],
        [7, 10, 5],
      ],
    );
  });

  it("converts velocities and forces only where the dump names its units", async () => {
    const lines = frame("id x y z vx vy vz fx fy fz", ["1 0 0 0 1 1 1 2 2 2"]);
    for (const [units, expected] of [
      [undefined, [1, 2]],
      ["real", [1000, 8.368]],
      ["metal", [1, 192.9707]],
    ]) {
      const [{ velocities, forces }] = (await dump(units ? ["ITEM: UNITS", units] : [], lines)).frames;
      assertClose([velocities[0], forces[0]], expected);
    }
    assert.match((await dump(["ITEM: UNITS", "lj"], lines)).warnings.join(), /stay in LAMMPS's lj units/);
  });

  it("says once a field that velocities and forces without units are not converted", async () => {
    const lines = frame("id x y z vx vy vz fx fy fz", ["1 0 0 0 1 1 1 2 2 2"]);
    const fields = (await dump(lines, lines)).warnings.map(
      (text) => /its (\w+) stay in those of the run/.exec(text)[1],
    );
    assert.deepEqual(fields, ["velocities", "forces"]);
    assert.deepEqual((await dump(["ITEM: UNITS", "real"], lines)).warnings, []);
    assert.deepEqual((await dump(frame("id x y z", ["1 0 0 0"]))).warnings, []);
  });

  it("refuses units that change", async () => {
    const inUnits = (units) => ["ITEM: UNITS", units, ...frame("id x y z", ["1 0 0 0"])];
    assert.equal((await dump(inUnits("real"), inUnits("real"))).frames.length, 2);
    await refuses("LAMMPSDUMP", [...inUnits("real"), ...inUnits("metal")], /frame 1, .*in metal units, but the first/);
  });

  it("drops a last frame whose last number may be cut, and says how to keep it", async () => {
    const lines = frame("id x y z", ["1 1 1 1.23456", "2 1 1 12.3456"]);
    const text = [...lines, ...lines].join("\n");
    assert.equal((await read("LAMMPSDUMP", text)).frames.length, 2);
    const { frames, warnings } = await read("LAMMPSDUMP", text.slice(0, -2));
    assert.equal(frames.length, 1);
    assert.match(warnings.join(), /add one if the file is whole/);
  });

  it("refuses atoms that change, and values that are not numbers", async () => {
    const after = (...atoms) => [...frame("id x y z", ["1 0 0 0", "2 0 0 0"]), ...frame("id x y z", atoms)];
    await refuses("LAMMPSDUMP", after("1 0 0 0", "3 0 0 0"), /frame 1, line 22: atom 3 is not in the first frame/);
    await refuses("LAMMPSDUMP", after("1 0 0 0", "1 0 0 0"), /atom 1 is listed twice/);
    await refuses("LAMMPSDUMP", after("1 0 0 0"), /frame 1, .*has 1 atoms, but the first has 2/);
    await refuses("LAMMPSDUMP", after("1 0 -nan 0", "2 0 0 0"), /frame 1, line 21: y .* is "-nan"/);
    await refuses("LAMMPSDUMP", frame("id type", ["1 1"]), /no positions/);
  });
});
