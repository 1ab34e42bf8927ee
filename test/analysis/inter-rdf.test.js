import assert from "node:assert/strict";
import fc from "fast-check";
import { ArgumentError, InterRDF, MissingDataError, Universe } from "pmda";
import { Lattice } from "#src/geometry/lattice.js";
import { volumeOf } from "#src/support/cell.js";
import { allPairs, seededRandom, systems } from "../support/brute-force.js";
import { assertNear, openVillin, randomUniverse, warningsOf } from "../support/systems.js";

const cube = (side) => [side, side, side, 90, 90, 90];

/** The definition, pair by pair. */
function slowRdf(a, b, { nBins, range: [low, high], volume }, isExcluded = () => false) {
  const count = new Array(nBins).fill(0);
  let [pairs, volumes, centers] = [0, 0, 0];
  for (const { cell } of a.universe.trajectory) {
    for (const [i, j, distance] of allPairs(a.positions, b.positions, cell)) {
      if (a.indices[i] === b.indices[j] || isExcluded(i, j)) continue;
      pairs++;
      if (distance >= low && distance < high) count[Math.floor(((distance - low) / (high - low)) * nBins)]++;
    }
    volumes += volume ?? volumeOf(cell);
    centers += a.length;
  }
  const ball = (bin) => (4 / 3) * Math.PI * (low + (bin * (high - low)) / nBins) ** 3;
  const rdf = count.map(
    (n, bin) => n / ((pairs / (volumes / a.universe.trajectory.length)) * (ball(bin + 1) - ball(bin))),
  );
  return { count, rdf, cdf: count.map((_, bin) => count.slice(0, bin + 1).reduce((sum, n) => sum + n) / centers) };
}

async function assertDefinition(a, b, options, isExcluded) {
  const { table } = await new InterRDF(a, b, options).run({ backend: "serial", nBlocks: 2 });
  for (const [column, expected] of Object.entries(slowRdf(a, b, options, isExcluded)))
    assertNear(table.array(column), expected);
}

describe("InterRDF", () => {
  it("counts the same for runs of atoms, which it reads without a copy, as for those atoms reversed", async () => {
    const { atoms } = await openVillin();
    const countOf = async (a, b) =>
      (await new InterRDF(a, b, { range: [0, 6] }).run({ stop: 4, backend: "serial" })).table.array("count");
    const runs = [atoms.slice(100, 400), atoms.slice(3000, 5000)];
    const expected = await countOf(...runs.map((run) => run.slice(undefined, undefined, -1)));
    assert.ok(expected.some(Boolean));
    assert.deepEqual(await countOf(runs[0], runs[1]), expected);
    assert.deepEqual(await countOf(runs[1], runs[0]), expected);
  });

  it("follows its definition in any cell, for equal, disjoint, overlapping and updating groups", async () => {
    const selections = fc.constantFrom("all", "name O", "name H*", "index 0:20", "prop x < 15");
    await fc.assert(
      fc.asyncProperty(systems, selections, selections, async ({ seed, shape, cell }, first, second) => {
        const cells = [1, 1.05, 0.97].map(
          (scale) => cell?.map((vector) => vector.map((value) => scale * value)) ?? null,
        );
        const u = randomUniverse({ nAtoms: 36, nFrames: 3, seed, shape, cells });
        const [a, b] = [first, second].map((text) => u.selectAtoms(text, { updating: text.startsWith("prop") }));
        const range = [seed % 2 ? 0 : 0.7, Math.min(20, 0.4993 * Lattice.of(cells[2]).shortest)];
        await assertDefinition(a, b, { nBins: 7, range, ...(volumeOf(cell) ? {} : { volume: 5000 }) });
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  it("leaves out blocks and residues, from the counts and the density", async () => {
    const u = randomUniverse();
    const [o, h] = [u.selectAtoms("name O"), u.selectAtoms("name H*")];
    const bins = { nBins: 9, range: [0, 8.9] };
    await assertDefinition(o, h, { ...bins, exclusionBlock: [1, 2] }, (i, j) => i === j >> 1);
    await assertDefinition(h, h, { ...bins, exclusionBlock: [2, 2] }, (i, j) => i >> 1 === j >> 1);
    await assertDefinition(u.atoms.slice(0, 40), h, { ...bins, exclusionBlock: [2, 2] }, (i, j) => i >> 1 === j >> 1);
    await assertDefinition(
      u.atoms,
      h,
      { ...bins, excludeSame: "residue" },
      (i, j) => u.atoms.resids[i] === h.resids[j],
    );
    assert.throws(() => new InterRDF(o, h, { exclusionBlock: [1, 3] }), /same whole number of blocks/);
  });

  it("counts the shells of a simple cubic lattice, and is 1 for an ideal gas", async () => {
    const lattice = Float32Array.from({ length: 3 * 512 }, (_, k) => 2 * (Math.floor(k / 3 / 8 ** (k % 3)) % 8));
    const crystal = Universe.fromArrays({ positions: [lattice], cell: cube(16) }).atoms;
    const { table } = await new InterRDF(crystal, crystal, { nBins: 4, range: [1.7, 4.1] }).run();
    assert.deepEqual([...table.array("cdf")], [6, 18, 26, 32]);
    const random = seededRandom(1);
    const gas = Universe.fromArrays({
      positions: [Float32Array.from({ length: 12000 }, () => 30 * random())],
      cell: cube(30),
    }).atoms;
    assertNear(
      (await new InterRDF(gas, gas, { nBins: 5, range: [5, 15] }).run()).table.array("rdf"),
      [1, 1, 1, 1, 1],
      0.01,
    );
  });

  it("refuses a range beyond the smallest cell, and shrinks the default with a warning", async () => {
    const { atoms } = randomUniverse({ nFrames: 3, cells: [31, 24, 31].map((side) => cube(side)) });
    await assert.rejects(new InterRDF(atoms, atoms, { range: [0, 13] }).run(), {
      constructor: ArgumentError,
      message: /largest allowed is 12 Å.*frame 1/,
    });
    await assert.rejects(new InterRDF(atoms, atoms, { range: [0, 12.1] }).run(), /largest allowed is 12 Å.*frame 1/);
    const rdf = new InterRDF(atoms, atoms);
    assert.match((await warningsOf(() => rdf.run())).join(), /ends at 12 Å/);
    assertNear(rdf.table.array("r").at(-1), 12 - 6 / 75);
    assertNear((await rdf.run({ frames: [0, 2] })).table.array("r").at(-1), 14.9);
  });

  it("asks for a volume without a full cell", async () => {
    for (const cell of [null, [40, 40, 0, 90, 90, 90]]) {
      const { atoms } = randomUniverse({ cell });
      await assert.rejects(new InterRDF(atoms, atoms).run(), { constructor: MissingDataError, message: /volume/ });
    }
  });

  it("gives identical counts for any number of threads", async () => {
    const u = randomUniverse({ nAtoms: 3000, nFrames: 2 });
    for (const b of [u.atoms, u.selectAtoms("name O")]) {
      const counts = async (nThreads) =>
        (
          await new InterRDF(u.atoms, b, { range: [0, 9], excludeSame: "residue" }).run({ nJobs: 1, nThreads })
        ).table.array("count");
      assert.deepEqual(await counts(3), await counts(1));
    }
  });
});
