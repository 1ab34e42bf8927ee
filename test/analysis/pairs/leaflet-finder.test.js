import assert from "node:assert/strict";
import fc from "fast-check";
import { LeafletFinder, Universe } from "pmda";
import { allPairs, systems } from "../../support/brute-force.js";
import { byFrame } from "../../support/systems.js";
import { assertDraws, assertRows, assertSameEverywhere, randomWater, SERIAL } from "./support.js";

/** Lists of atom indices, by relabelling until nothing changes. */
function slowLeaflets(group, cutoff, cell) {
  const edges = allPairs(group.positions, null, cell).filter(([, , distance]) => distance < cutoff);
  const labels = Array.from(group.indices.keys());
  while (edges.some(([i, j]) => labels[i] !== labels[j]))
    for (const [i, j] of edges) labels[i] = labels[j] = Math.min(labels[i], labels[j]);
  const leaflets = [...new Set(labels)].map((label) => [...group.indices].filter((_, i) => labels[i] === label));
  return leaflets.sort((a, b) => b.length - a.length);
}

/** Two rippled square lattices, 8 Å a step and 40 Å apart, whose heads alternate in the file. */
function bilayer(columns, rows, nFrames = 1) {
  const xyz = new Float32Array(6 * columns * rows);
  for (let head = 0; head < 2 * columns * rows; head++) {
    const [x, y] = [8 * ((head >> 1) % columns), 8 * Math.floor((head >> 1) / columns)];
    xyz.set([x, y, 40 * (head % 2) + 25 * Math.sin(x / 100)], 3 * head);
  }
  return Universe.fromArrays({
    positions: Array(nFrames).fill(xyz),
    cell: [8 * columns, 8 * rows, 200, 90, 90, 90],
    dt: 1,
  });
}

describe("LeafletFinder", () => {
  it("finds the connected components in any cell, as a table and as groups", async () => {
    const options = fc.record({ cutoff: fc.constantFrom(3.1, 6.3, 13.7), periodic: fc.boolean() });
    await fc.assert(
      fc.asyncProperty(systems, options, fc.boolean(), async (system, options, updating) => {
        const u = randomWater({ ...system, nMolecules: 40, nFrames: 2 });
        const heads = u.selectAtoms(updating ? "name O and prop x < 12" : "name O", { updating });
        const finder = await new LeafletFinder(heads, options).run(SERIAL);
        const expected = byFrame(u, ({ cell }) => slowLeaflets(heads, options.cutoff, options.periodic ? cell : null));
        const rows = expected.flatMap((leaflets, frame) =>
          leaflets.map(({ length }, i) => [frame, 2 * frame, i, length]),
        );
        assertRows(finder.table, ["frame", "time", "leaflet", "size"], rows);
        const atomsOf = (groups) => groups.map(({ indices }) => [...indices]);
        assert.deepEqual(atomsOf(finder.groups(1)), expected[1]);
        assert.deepEqual(atomsOf(finder.groups()), expected[0]);
      }),
      { seed: 4, numRuns: 25 },
    );
  });

  it("is the same for any split and number of threads", () => {
    const heads = randomWater({ nMolecules: 500 }).selectAtoms("name O");
    return assertSameEverywhere(() => new LeafletFinder(heads, { cutoff: 2.1 }));
  });

  it("parts a million heads, on one thread or two", async () => {
    const finder = new LeafletFinder(bilayer(1000, 500).atoms);
    for (const nThreads of [1, 2])
      assert.deepEqual([...(await finder.run({ ...SERIAL, nThreads })).table.array("size")], [500_000, 500_000]);
  });

  it("does not join atoms at exactly the cutoff", async () => {
    const { table } = await new LeafletFinder(bilayer(1, 4).atoms, { cutoff: 8 }).run(SERIAL);
    assert.equal(table.numRows(), 8);
  });

  it("plots bars for one frame and lines for more", async () => {
    const finder = new LeafletFinder(bilayer(4, 4, 3).atoms);
    await assertDraws((await finder.run({ ...SERIAL, stop: 1 })).plot(), "Leaflet", "Size (atoms)");
    await assertDraws((await finder.run(SERIAL)).plot(), "Time (ps)", "Size (atoms)", "leaflet 1");
  });

  it("checks its options", () => {
    const { atoms } = bilayer(2, 2);
    assert.throws(() => new LeafletFinder(atoms, { cutoff: 0 }), /cutoff must be a number above 0/);
    assert.throws(() => new LeafletFinder(atoms, { pbc: true }), /no option "pbc"/);
  });
});
