import assert from "node:assert/strict";
import fc from "fast-check";
import { Closest, Universe } from "pmda";
import { allPairs, systems } from "../../support/brute-force.js";
import { assertNear, byFrame } from "../../support/systems.js";
import { assertDraws, assertRows, assertSameEverywhere, randomWater, SERIAL } from "./support.js";

const COLUMNS = ["frame", "time", "rank", "resindex", "resid", "distance"];

function slowClosest(solute, solvent, { n, periodic }) {
  return byFrame(solute.universe, ({ frame, time, cell }) => {
    const nearest = new Map();
    const { resindices } = solvent;
    for (const [, j, distance] of allPairs(solute.positions, solvent.positions, periodic ? cell : null))
      nearest.set(resindices[j], Math.min(distance, nearest.get(resindices[j]) ?? Infinity));
    const ranked = [...nearest].sort((a, b) => a[1] - b[1]).slice(0, n);
    return ranked.map(([residue, distance], rank) => [frame, time, rank, residue, 11 + residue, distance]);
  }).flat();
}

const line = (xs, arrays) =>
  Universe.fromArrays({ positions: [xs.flatMap((x) => [x, 0, 0])], resids: xs.map((_, i) => i), ...arrays });

describe("Closest", () => {
  it("follows its definition in any cell, for whole molecules, some of their atoms and updating groups", async () => {
    const solvents = fc.constantFrom("all", "name H1", "prop x < 10");
    const options = fc.record({ n: fc.integer({ min: 1, max: 18 }), periodic: fc.boolean() });
    await fc.assert(
      fc.asyncProperty(systems, solvents, options, async (system, text, options) => {
        const u = randomWater({ ...system, nMolecules: 20, nFrames: 3 });
        const solute = u.selectAtoms("resid 11 12 and name H*");
        const solvent = u.selectAtoms(`not resid 11 12 and ${text}`, { updating: text.startsWith("prop") });
        const { table } = await new Closest(solute, solvent, options).run(SERIAL);
        assertRows(table, COLUMNS, slowClosest(solute, solvent, options));
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  it("is the same for any split", () => {
    const u = randomWater({ nMolecules: 300 });
    return assertSameEverywhere(
      () => new Closest(u.selectAtoms("resid 11:15"), u.selectAtoms("resid 16:999"), { n: 90 }),
    );
  });

  it("gives a tie to the lower residue, whatever the order of the group, and finds far molecules", async () => {
    const { atoms } = line([0, 4, -2, -4, 2, 1e6]);
    for (const nThreads of [1, 2]) {
      const { table } = await new Closest(atoms.slice(0, 1), atoms.slice(5, 0, -1), { n: 5 }).run({
        ...SERIAL,
        nThreads,
      });
      assert.deepEqual([...table.array("resindex")], [2, 4, 1, 3, 5]);
      assertNear(table.array("distance"), [2, 2, 4, 4, 1e6]);
    }
  });

  it("measures from the centre on request", async () => {
    const { atoms } = line([-5, 5, 6, 3]);
    const { table } = await new Closest(atoms.slice(0, 2), atoms.slice(2), { n: 2, center: true }).run(SERIAL);
    assertNear(table.array("distance"), [3, 6]);
  });

  it("keeps its rows in order over many frames, and has none where an updating solute is empty", async () => {
    const positions = Array.from({ length: 700 }, (_, frame) => [0, frame % 2, 0, 1 + frame, 0, 0]);
    const u = Universe.fromArrays({ positions, resids: [1, 2], dt: 1 });
    const solute = u.selectAtoms("index 0 and prop y < 0.5", { updating: true });
    const closest = await new Closest(solute, u.atoms.slice(1), { n: 1 }).run(SERIAL);
    const rows = Array.from({ length: 350 }, (_, i) => [2 * i, 2 * i, 0, 1, 2, 2 * i + 1]);
    assertRows(closest.table, COLUMNS, rows);
    await assertDraws(closest.plot(), "Time (ps)", "Distance from the solute (Å)");
  });

  it("refuses a missing or too large n, shared atoms, misspelt options and positions that are not numbers", async () => {
    const { atoms } = line([0, 1, NaN]);
    const [solute, solvent] = [atoms.slice(0, 1), atoms.slice(1)];
    assert.throws(() => new Closest(solute, solvent), /n, the number of solvent molecules, must be/);
    assert.throws(() => new Closest(solute, solvent, { n: 3 }), /only 2 molecules/);
    assert.throws(() => new Closest(solute, atoms, { n: 1 }), /both have atom 0/);
    assert.throws(() => new Closest(solute, solvent, { n: 1, centre: true }), /no option "centre".*center/);
    await assert.rejects(new Closest(solute, solvent, { n: 1 }).run(SERIAL), /NaN/);
  });
});
