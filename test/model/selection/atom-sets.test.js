import assert from "node:assert/strict";
import fc from "fast-check";
import { ascending } from "#src/model/index-sets.js";
import { difference, intersection, Union } from "#src/model/selection/atom-sets.js";

const POOL = new Int32Array(400).map((_, atom) => atom);
/** Sets of very different sizes take different paths. */
const sets = fc
  .oneof(
    ...[4, 900].map((maxLength) => fc.array(fc.nat(POOL.length - 1), { maxLength, size: "max" })),
    fc.constant(POOL),
  )
  .map((atoms) => ascending(Int32Array.from(atoms)));

describe("sets of atoms", () => {
  it("equal their definitions", () => {
    const property = fc.property(sets, sets, sets, (a, b, c) => {
      const where = (holds) => [...POOL].filter(holds);
      assert.deepEqual(
        [...intersection(a, b)],
        where((atom) => a.includes(atom) && b.includes(atom)),
      );
      assert.deepEqual(
        [...difference(a, b)],
        where((atom) => a.includes(atom) && !b.includes(atom)),
      );
      const union = new Union(POOL, a);
      for (const set of [b, c]) union.add(set);
      assert.deepEqual(
        [...union.atoms()],
        where((atom) => [a, b, c].some((set) => set.includes(atom))),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
