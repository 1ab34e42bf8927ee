import assert from "node:assert/strict";
import { RadiusOfGyration, RMSD, RMSF, Universe } from "pmda";
import { cube, serial, wrappedCopy, wrapPoint } from "../support/molecules.js";
import { openVillin, sample, warningsOf } from "../support/systems.js";

const splitWarnings = async (make, options = serial) =>
  (await warningsOf(() => make().run(options))).filter((text) => /is split.*makeWhole/.test(text));

/** Cα atoms in rows along x, in a cube of 30 Å. */
function beads(frames, arrays = {}) {
  const count = frames[0].length;
  const resids = Array.from({ length: count }, (_, i) => i + 1);
  const positions = frames.map((frame) => frame.flat());
  return Universe.fromArrays({ positions, cell: cube(30), dt: 1, names: Array(count).fill("CA"), resids, ...arrays });
}
const row = (start, count) => Array.from({ length: count }, (_, i) => [start + 3.8 * i, 5, 5]);
const wrapped = (chain) => chain.map((point) => wrapPoint(point, cube(30)));

describe("the warning of a split molecule", () => {
  for (const bonds of [true, false]) {
    it(`comes once a run ${bonds ? "with" : "without"} bonds, for any selection`, async () => {
      const whole = (await Universe.open(sample("villin.tpr"), sample("villin.xtc"))).inMemory({ stop: 4 });
      const u = wrappedCopy(whole.selectAtoms("protein"), { bonds });
      for (const text of ["all", "name CA", "name CB", "name CA and resid 1:3 12:14 30:33"]) {
        const group = u.selectAtoms(text);
        for (const make of [
          () => new RMSD(group),
          () => new RMSF(group, { fit: true }),
          () => new RadiusOfGyration(group),
        ])
          assert.equal((await splitWarnings(make)).length, 1, text);
      }
    });
  }

  it("comes for one late frame, from a worker", async () => {
    const { atoms } = beads([row(1, 5), row(2, 5), row(3, 5), wrapped(row(20, 5)), wrapped(row(21, 5))]);
    assert.equal((await splitWarnings(() => new RMSD(atoms), { nJobs: 2, nBlocks: 5 })).length, 1);
    assert.deepEqual(await splitWarnings(() => new RMSD(atoms), { ...serial, stop: 3 }), []);
  });

  it("comes for the reference alone, as a group or as positions", async () => {
    const [{ atoms }, reference] = [beads([row(1, 5)]), beads([wrapped(row(20, 5))]).atoms];
    for (const given of [reference, reference.positions])
      assert.match((await splitWarnings(() => new RMSD(atoms, given)))[0], /in the reference/);
  });

  it("stays away from whole molecules in water", async () => {
    for (const u of [await openVillin(), await Universe.open(sample("villin.tpr"), sample("villin.xtc"))])
      for (const text of ["all", "name CA", "name OW", "name CA and resid 1 35"])
        assert.deepEqual(await splitWarnings(() => new RMSD(u.selectAtoms(text)), { ...serial, step: 30 }), []);
  });

  it("stays away from the ends of a long molecule, and from chains that touch across a face", async () => {
    const ends = beads([row(1, 8)]).atoms.pick([0, 7]);
    assert.deepEqual(await splitWarnings(() => new RMSD(ends)), []);
    const chains = [[...row(20, 3), ...row(1, 3)]];
    assert.equal((await splitWarnings(() => new RMSD(beads(chains).atoms))).length, 1);
    for (const marks of [
      { segids: [..."AAABBB"] },
      { resids: [1, 2, 3, 7, 8, 9] },
      { bonds: [0, 1, 1, 2, 3, 4, 4, 5] },
    ])
      assert.deepEqual(await splitWarnings(() => new RMSD(beads(chains, marks).atoms)), []);
  });
});
