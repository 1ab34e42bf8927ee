import assert from "node:assert/strict";
import { RadiusOfGyration, reducers, RMSD, RMSF, Universe } from "pmda";
import { randomRotation, seededRandom } from "../support/brute-force.js";
import { points, randomWalk, serial } from "../support/molecules.js";
import { assertNear, byFrame, randomUniverse } from "../support/systems.js";

const SLIDES = [0, 1, 2, 3, 4];

/** A rigid core of 8 atoms and a lid of 4 that slides by 1 Å a frame, all tumbling. */
function tumbling() {
  const random = seededRandom(3);
  const shape = randomWalk(1, 12, 3);
  const positions = SLIDES.map((slide) => {
    const turn = slide ? randomRotation(random) : (point) => point;
    return shape.flatMap(([x, y, z], atom) =>
      turn([x + (atom < 8 ? 0 : slide), y, z]).map((value) => value + 5 * slide),
    );
  });
  const u = Universe.fromArrays({ positions, dt: 1, masses: shape.map((_, atom) => atom + 1) });
  return { u, core: u.atoms.slice(0, 8), lid: u.atoms.slice(8) };
}

describe("RMSD of other groups", () => {
  it("measures them after the fit, without one of their own", async () => {
    const { u, core, lid } = tumbling();
    const groups = { lid, all: "all", last: { group: u.atoms, weights: [...Array(11).fill(0), 2] } };
    const { table } = await new RMSD(core, core, { groups }).run(serial);
    assert.deepEqual(table.columnNames(), ["frame", "time", "rmsd", "lid", "all", "last"]);
    assertNear(table.array("rmsd"), [0, 0, 0, 0, 0], 1e-5);
    assertNear(table.array("lid"), SLIDES, 1e-5);
    assertNear(table.array("last"), SLIDES, 1e-5);
    assertNear(
      table.array("all"),
      SLIDES.map((slide) => slide * Math.sqrt(4 / 12)),
      1e-5,
    );
  });

  it("takes their references from the reference's Universe, and inherits weighting by mass", async () => {
    const { u, core } = tumbling();
    const other = tumbling();
    other.u.trajectory.seek(4);
    const { table } = await new RMSD(core, other.core, { weights: "mass", groups: { all: u.atoms } }).run(serial);
    assertNear(
      table.array("all"),
      SLIDES.map((slide) => (4 - slide) * Math.sqrt(42 / 78)),
      1e-5,
    );
  });

  it("moves nothing without superposition", async () => {
    const { core, lid } = tumbling();
    const { table } = await new RMSD(core, core, { superposition: false, groups: { lid } }).run(serial);
    assertNear(table.array("lid"), (await new RMSD(lid, lid, { superposition: false }).run(serial)).results);
  });

  it("refuses what it would have to guess", () => {
    const { u, core, lid } = tumbling();
    assert.throws(() => new RMSD(core, core.positions, { groups: { lid } }), /needs its own reference/);
    assert.throws(() => new RMSD(core, u.atoms.slice(1, 9), { groups: { lid } }), /needs its own reference/);
    assert.throws(() => new RMSD(core, core, { groups: { time: lid } }), /another key/);
    assert.throws(() => new RMSD(core, core, { groups: [lid] }), /an object with a group/);
    assert.throws(() => new RMSD(core, core, { groups: { lid: { group: lid, weight: 1 } } }), /"weights"/);
    assert.throws(
      () => new RMSD(core, core, { groups: { lid: u.selectAtoms("all", { updating: true }) } }),
      /updating/,
    );
  });

  it("can be reduced by a subclass", async () => {
    const { u } = tumbling();
    class Largest extends RMSD {
      reducer = reducers.max();
    }
    const { results } = await new RMSD(u.atoms).run(serial);
    assert.equal((await new Largest(u.atoms).run({ nJobs: 2 })).results, Math.max(...results));
  });
});

describe("RMSF", () => {
  it("is the definition, for any split", async () => {
    const u = randomUniverse({ cells: undefined });
    const frames = byFrame(u, () => u.atoms.positions);
    const mean = (of) => frames.reduce((sum, xyz) => sum + of(xyz), 0) / frames.length;
    const means = Array.from(frames[0], (_, i) => mean((xyz) => xyz[i]));
    const deviations = points(means.map((centre, i) => Math.sqrt(mean((xyz) => (xyz[i] - centre) ** 2))));
    for (const nBlocks of [1, 2, 3, 7]) {
      const rmsf = await new RMSF(u.atoms).run({ ...serial, nBlocks });
      assert.deepEqual(rmsf.table.columnNames(), ["index", "resid", "name", "rmsf"]);
      assertNear(
        rmsf.table.array("rmsf"),
        deviations.map((axes) => Math.hypot(...axes)),
        1e-12,
      );
      assertNear(rmsf.meanPositions, means, 1e-12);
    }
  });

  it("is right far from the origin", async () => {
    const positions = Array.from({ length: 1000 }, (_, frame) => [1e6 + (frame % 2) / 8, -1e6, 1e6 / 3]);
    const { table } = await new RMSF(Universe.fromArrays({ positions }).atoms).run({ ...serial, nBlocks: 7 });
    assertNear(table.array("rmsf"), [1 / 16], 1e-14);
  });

  it("fits on another group, or on its own", async () => {
    const { u, core } = tumbling();
    const { table } = await new RMSF(u.atoms, { fit: core, weights: "mass" }).run(serial);
    assertNear(table.array("rmsf"), [...Array(8).fill(0), ...Array(4).fill(Math.SQRT2)], 1e-5);
    assertNear((await new RMSF(core, { fit: true }).run(serial)).table.array("rmsf"), Array(8).fill(0), 1e-5);
  });

  it("refuses a reference without a fit, and updating groups", () => {
    const { u, core } = tumbling();
    assert.throws(() => new RMSF(core, { reference: core }), /fit: true/);
    assert.throws(() => new RMSF(u.selectAtoms("all", { updating: true })), /updating/);
  });
});

describe("RadiusOfGyration", () => {
  const positions = [1, 2].map((scale) => [0, 0, 0, 4 * scale, 0, 0]);
  const u = Universe.fromArrays({ positions, masses: [3, 1] });
  const radii = async (...args) => (await new RadiusOfGyration(...args).run(serial)).results;

  it("weights by mass, or as told", async () => {
    assertNear(await radii(u.atoms), [Math.sqrt(3), Math.sqrt(12)]);
    assertNear(await radii(u.atoms, { weights: null }), [2, 4]);
  });

  it("follows an updating group, and is NaN while that is empty", async () => {
    assert.deepEqual(await radii(u.selectAtoms("prop x > 5", { updating: true })), [NaN, 0]);
    assertNear(await radii(u.selectAtoms("prop x < 5", { updating: true })), [Math.sqrt(3), 0]);
  });
});
