import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { Density, FileError, Universe } from "pmda";
import { points, serial } from "../support/molecules.js";
import {
  assertNear,
  byFrame,
  openVillin,
  randomUniverse,
  sample,
  scratchFolder,
  warningsOf,
} from "../support/systems.js";
import { needs, python } from "../support/tools.js";

const COMPARE = `
import json, sys, MDAnalysis, gridData
from MDAnalysis.analysis.density import DensityAnalysis
water = MDAnalysis.Universe(sys.argv[1], sys.argv[2]).select_atoms("name OW")
theirs = DensityAnalysis(water, delta=1.5).run(step=10).results.density
theirs.convert_density("TIP3P")
ours = gridData.Grid(sys.argv[3])
print(json.dumps({
    "origin": float(abs(ours.origin - theirs.origin).max()),
    "delta": list(ours.delta),
    "moved": float(abs(ours.grid - theirs.grid).sum() / theirs.grid.sum()),
}))`;

describe("Density", () => {
  const path = scratchFolder();

  it("counts the atoms of an updating group in each voxel, identically for any split", async () => {
    const u = randomUniverse();
    const group = u.selectAtoms("prop z > 3", { updating: true });
    const all = byFrame(u, () => points(group.positions)).flat();
    const make = () => new Density(group, { delta: 4, center: [5.1, 6.1, 7.1], size: [24, 20, 13] });
    const { table, grid, results } = await make().run({ ...serial, nBlocks: 1 });
    assert.deepEqual(grid.shape, [6, 5, 4]);
    const counts = table
      .objects()
      .map(({ x, y, z }) => all.filter((p) => [x, y, z].every((c, axis) => Math.abs(p[axis] - c) < 2)).length);
    assertNear(
      table.array("density"),
      counts.map((count) => count / (7 * 64)),
      1e-14,
    );
    assert.equal(
      results.outside,
      counts.reduce((rest, count) => rest - count, all.length),
    );
    assert.deepEqual((await make().run(serial)).grid, grid);
  });

  it("converts units", async () => {
    const { atoms } = Universe.fromArrays({ positions: [[0, 0, 0]] });
    for (const [units, expected] of Object.entries({ "nm^-3": 1, molar: 1.660539, water: 1.660539 / 55.3397 }))
      assertNear((await new Density(atoms, { delta: 10, units }).run(serial)).grid.values, [expected], 1e-6);
  });

  it("says when atoms leave a grid that it chose, or miss one altogether", async () => {
    const { atoms } = Universe.fromArrays({ positions: [0, 2, 2.5, NaN].map((x) => [x, 0, 0]) });
    const said = async (options) => (await warningsOf(() => new Density(atoms, options).run(serial))).join();
    assert.match(await said({}), /2 of 4 positions \(50%\)/);
    assert.equal(await said({ size: 4 }), "");
    assert.match(await said({ size: 4, center: [50, 0, 0] }), /4 of 4/);
  });

  it("refuses bad grids and paths", async () => {
    const { atoms } = randomUniverse();
    assert.throws(() => new Density(atoms, { delta: 0.001 }), /larger delta/);
    assert.throws(() => new Density(atoms, { center: [1, 2] }), /three numbers/);
    assert.throws(() => new Density(atoms.selectAtoms("prop x > 999", { updating: true })), /center and size/);
    const density = await new Density(atoms, { size: 9 }).run(serial);
    await assert.rejects(density.save(path("run.xtc")), /\.dx/);
    await assert.rejects(density.save(path("none", "a.dx")), FileError);
    assert.throws(() => density.plot({ at: 999 }), /within the grid/);
  });

  it("draws each voxel where it is", async () => {
    const { atoms } = Universe.fromArrays({ positions: [[0.5, 0, -1]] });
    const density = await new Density(atoms, { center: [0, 0, 0], size: [2, 1, 3] }).run(serial);
    assert.deepEqual(density.plot({ axis: "y" }).spec.data.values[0].value, [0, 0, 0, 1, 0, 0]);
    assert.deepEqual(density.plot({ at: -1 }).spec.data.values[0].value, [0, 1]);
  });

  it("agrees with MDAnalysis, which reads its file", async function () {
    needs(this, "python:MDAnalysis");
    const water = (await openVillin()).selectAtoms("name OW");
    const density = await new Density(water, { delta: 1.5, units: "TIP3P" }).run({ ...serial, step: 10 });
    await density.save(path("water.dx"));
    // MDAnalysis writes beside the trajectory.
    copyFileSync(sample("villin.xtc"), path("villin.xtc"));
    const args = ["-W", "ignore", "-c", COMPARE, sample("villin.pdb.gz"), path("villin.xtc"), path("water.dx")];
    const { origin, delta, moved } = JSON.parse(execFileSync(python(), args));
    assert.deepEqual(delta, [1.5, 1.5, 1.5]);
    assert.ok(origin < 1e-5, `origin off by ${origin}`);
    // MDAnalysis has an older Avogadro constant. One atom in another voxel would be 7e-5.
    assert.ok(moved < 1e-6, `a share of ${moved} differs`);
  });
});
