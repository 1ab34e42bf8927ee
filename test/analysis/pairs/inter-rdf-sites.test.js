import assert from "node:assert/strict";
import fc from "fast-check";
import { InterRDF, InterRDFSites, Universe } from "pmda";
import { Lattice } from "#src/geometry/lattice.js";
import { allPairs, systems } from "../../support/brute-force.js";
import { assertNear, byFrame } from "../../support/systems.js";
import { assertDraws, assertRows, assertSameEverywhere, randomWater, SERIAL } from "./support.js";

describe("InterRDFSites", () => {
  it("follows its definition in any cell, and has no rows for an atom with itself", async () => {
    await fc.assert(
      fc.asyncProperty(systems, async (system) => {
        const u = randomWater({ ...system, nMolecules: 4, nFrames: 6 });
        const [a, b] = [u.selectAtoms("name H1").slice(undefined, undefined, -1), u.selectAtoms("name H*")];
        const [low, nBins, volume] = [0.7, 3, 1234];
        const high = Math.min(20, 0.49 * Lattice.of(system.cell).shortest);
        const edge = (bin) => low + (bin * (high - low)) / nBins;
        const frames = byFrame(u, ({ cell }) => allPairs(a.positions, b.positions, cell));
        const rows = frames[0].flatMap(([i, j], pair) => {
          if (a.indices[i] === b.indices[j]) return [];
          const below = (r) => frames.filter((pairs) => pairs[pair][2] >= low && pairs[pair][2] < r).length;
          return [0, 1, 2].map((bin) => {
            const [inner, outer] = [edge(bin), edge(bin + 1)];
            const count = below(outer) - below(inner);
            const rdf = (count * volume) / (6 * (4 / 3) * Math.PI * (outer ** 3 - inner ** 3));
            return [a.indices[i], b.indices[j], (inner + outer) / 2, count, rdf, below(outer) / 6];
          });
        });
        const { table } = await new InterRDFSites(a, b, { nBins, range: [low, high], volume }).run(SERIAL);
        assertRows(table, ["a", "b", "r", "count", "rdf", "cdf"], rows);
      }),
      { seed: 3, numRuns: 20 },
    );
  });

  it("averages to InterRDF, with any exclusion, in a cell that changes", async () => {
    const cells = [20, 22, 25].map((side) => [side, side, side, 90, 90, 90]);
    const u = randomWater({ nMolecules: 12, nFrames: 3, cell: null, cells });
    const [a, b] = [u.selectAtoms("name H1"), u.selectAtoms("name H*")];
    for (const exclusion of [{}, { exclusionBlock: [2, 4] }, { excludeSame: "residue" }]) {
      const options = { nBins: 6, range: [0, 9], ...exclusion };
      const { table } = await new InterRDFSites(a, b, options).run(SERIAL);
      const mean = table.groupby("r").rollup({ rdf: "d => op.mean(d.rdf)" });
      assertNear(mean.array("rdf"), (await new InterRDF(a, b, options).run(SERIAL)).table.array("rdf"));
    }
  });

  it("is the same for any split", () => {
    const { atoms } = randomWater({ nMolecules: 15 });
    return assertSameEverywhere(() => new InterRDFSites(atoms, atoms, { nBins: 4, range: [0, 8] }), {
      tolerance: 1e-12,
    });
  });

  it("plots only the highest peaks of many pairs", async () => {
    const u = randomWater();
    const sites = await new InterRDFSites(u.selectAtoms("name O"), u.selectAtoms("name H1"), { range: [0, 8] }).run(
      SERIAL,
    );
    assert.equal(sites.plot().spec.data.values.length, 8 * 75);
    await assertDraws(sites.plot(), "r (Å)", "g(r)", "The 8 highest peaks of 3,600 pairs");
  });

  it("refuses too many rows, no pairs, updating groups, and a frame without a volume", async () => {
    const u = Universe.fromArrays({ positions: [new Float32Array(1200)] });
    const one = u.atoms.slice(0, 1);
    assert.throws(
      () => new InterRDFSites(u.atoms, u.atoms),
      /400 × 400 × 75 = 12,000,000, and the limit is 10,000,000/,
    );
    assert.throws(() => new InterRDFSites(one, one), /no pairs/);
    assert.throws(() => new InterRDFSites(one, u.selectAtoms("all", { updating: true })), /updating/);
    await assert.rejects(new InterRDFSites(one, u.atoms).run(SERIAL), /Give the option volume/);
  });
});
