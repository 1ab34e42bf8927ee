import assert from "node:assert/strict";
import fc from "fast-check";
import { Contacts, q1q2, Universe } from "pmda";
import { allPairs, systems } from "../../support/brute-force.js";
import { assertNear, byFrame } from "../../support/systems.js";
import { assertDraws, assertRows, assertSameEverywhere, randomWater, SERIAL } from "./support.js";

const TERMS = {
  hard: (r, r0) => Number(r <= r0),
  radius: (r) => Number(r <= 14),
  soft: (r, r0) => 1 / (1 + Math.exp(0.7 * (r - 1.3 * r0))),
};

/** Atom 0 stays; atoms 1 and 2 start at 2 and 6 Å from it and swap places. */
const swapping = () => Universe.fromArrays({ positions: [2, 4, 6].map((x) => [0, 0, 0, x, 0, 0, 0, 8 - x, 0]), dt: 1 });

describe("Contacts", () => {
  it("follows its definitions in any cell, from the frame at construction", async () => {
    const methods = fc.constantFrom(...Object.keys(TERMS));
    await fc.assert(
      fc.asyncProperty(systems, methods, fc.boolean(), async (system, method, periodic) => {
        const u = randomWater({ ...system, nMolecules: 8, nFrames: 3 });
        const [a, b] = [u.selectAtoms("name H1"), u.selectAtoms("name H*").slice(undefined, undefined, -1)];
        const distances = byFrame(u, ({ cell }) =>
          allPairs(a.positions, b.positions, periodic ? cell : null).map(([, , distance]) => distance),
        );
        const native = [...distances[1].keys()].filter((pair) => distances[1][pair] <= 14);
        const q = (r) =>
          native.reduce((sum, pair) => sum + TERMS[method](r[pair], distances[1][pair]), 0) / native.length;
        u.trajectory.seek(1);
        const contacts = new Contacts(a, b, { method, radius: 14, beta: 0.7, lambda: 1.3, periodic });
        u.trajectory.seek(2);
        const { table } = await contacts.run(SERIAL);
        assertRows(
          table,
          ["frame", "time", "q"],
          distances.map((r, frame) => [frame, 2 * frame, q(r)]),
        );
      }),
      { seed: 2, numRuns: 25 },
    );
  });

  it("is the same for any split, with the user's function and what it captures", () => {
    const { atoms } = randomWater();
    const scale = 1.5;
    const method = (r, r0) => r.filter((distance, i) => distance <= scale * r0[i]).length / r.length;
    return assertSameEverywhere(() => new Contacts(atoms, atoms, { method, references: [0, 2] }));
  });

  it("takes frames and groups of other Universes as references, and lists their contacts", async () => {
    const [u, other] = [swapping(), swapping()];
    const groupsOf = ({ atoms }) => [atoms.slice(0, 1), atoms.slice(1)];
    other.trajectory.seek(1);
    const contacts = new Contacts(...groupsOf(u), { references: [0, groupsOf(other), -1] });
    assert.equal(u.trajectory.current.frame, 0);
    assertRows(
      contacts.pairs,
      ["reference", "a", "b", "r0"],
      [
        [0, 0, 1, 2],
        [1, 0, 1, 4],
        [1, 0, 2, 4],
        [2, 0, 2, 2],
      ],
    );
    await contacts.run(SERIAL);
    assertRows(
      contacts.table,
      ["frame", "time", "q1", "q2", "q3"],
      [
        [0, 0, 1, 0.5, 0],
        [1, 1, 0, 1, 0],
        [2, 2, 0, 0.5, 1],
      ],
    );
    await assertDraws(contacts.plot(), "Time (ps)", "Fraction of native contacts, q", "q3");
    const one = await new Contacts(...groupsOf(u), { references: groupsOf(other) }).run(SERIAL);
    assertNear(one.table.array("q"), [0.5, 1, 0.5]);
  });

  it("gives q1q2, with each atom in contact with itself, and plots its path", async () => {
    const path = await q1q2(swapping().atoms, { radius: 3 }).run({ nJobs: 1 });
    assertRows(
      path.table,
      ["frame", "time", "q1", "q2"],
      [
        [0, 0, 1, 0.6],
        [1, 1, 0.6, 0.6],
        [2, 2, 0.6, 1],
      ],
    );
    await assertDraws(path.plot(), "Fraction of the first frame's contacts, q1", "Time (ps)");
  });

  it("refuses what would give no fraction, or a wrong one", async () => {
    const u = swapping();
    const [a, b] = [u.atoms.slice(0, 1), u.atoms.slice(1)];
    assert.throws(() => new Contacts(a, b, { radius: 1 }), /no pair of atoms within the radius of 1 Å/);
    assert.throws(() => new Contacts(a, b, { references: [b, a] }), /has 2 and 1 atoms, but the groups have 1 and 2/);
    assert.throws(() => new Contacts(a, b, { references: [] }), /references must be/);
    assert.throws(() => new Contacts(a, b, { references: 3 }), /frame must be/);
    assert.throws(() => new Contacts(a, b, { method: "hard_cut" }), /method must be one of/);
    assert.throws(() => new Contacts(a, u.selectAtoms("all", { updating: true })), /cannot be an updating group/);
    assert.throws(() => q1q2(a, { method: "soft" }), /no option "method"/);
    await assert.rejects(new Contacts(a, b, { method: (r) => r }).run(SERIAL), /must be a number/);
    const { atoms } = Universe.fromArrays({
      positions: [
        [0, 0, 0],
        [NaN, 0, 0],
      ],
    });
    await assert.rejects(new Contacts(atoms, atoms).run(SERIAL), /not finite/);
  });
});
