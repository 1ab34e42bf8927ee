import assert from "node:assert/strict";
import fc from "fast-check";
import { Lattice } from "#src/geometry/lattice.js";
import { pairHistogram } from "#src/geometry/pair-histogram.js";
import { joinPairs, pairsWithin, visitPairs } from "#src/geometry/pair-search.js";
import {
  allPairs,
  combination,
  imageDistance,
  latticePoints,
  randomPoints,
  seededRandom,
  systems,
} from "../support/brute-force.js";

const RUNS = { seed: 1, numRuns: Number(process.env.PMDA_FUZZ_RUNS ?? 150) };
const sizes = fc.noBias(
  fc.tuple(fc.integer({ min: 1, max: 70 }), fc.option(fc.integer({ min: 1, max: 70 }), { freq: 2 })),
);
const rows = ({ first, second, distances }) =>
  Array.from(first, (i, k) => [i, second[k], distances[k]]).sort((p, q) => p[0] - q[0] || p[1] - q[1]);
const shares = (count) => Array.from({ length: count }, (_, index) => ({ index, count }));

function draw({ seed, shape }, [nA, nB]) {
  const random = seededRandom(seed + 1);
  return { random, a: randomPoints(random, nA, shape), b: nB && randomPoints(random, nB, shape) };
}

describe("Lattice", () => {
  it("finds the nearest image and the shortest lattice vector in any cell", () => {
    fc.assert(
      fc.property(systems, ({ seed, shape, cell }) => {
        const lattice = Lattice.of(cell);
        const lengths = latticePoints(cell, 4)
          .map((v) => Math.hypot(...v))
          .filter(Boolean);
        assert.equal(lattice.shortest.toFixed(9), Math.min(...lengths).toFixed(9));
        const points = randomPoints(seededRandom(seed), 30, shape);
        const [out, distance] = [new Float64Array(3), imageDistance(cell)];
        for (let at = 0; at < points.length; at += 3) {
          const d = [...points.subarray(at, at + 3)];
          assert.ok(Math.abs(Math.sqrt(lattice.minimumImage(...d, out)) - distance(d)) < 1e-9);
          assert.ok(distance(d.map((value, axis) => value - out[axis])) < 1e-9, "it is an image");
        }
      }),
      RUNS,
    );
  });

  it("refuses a flat cell, each time", () => {
    const flat = [
      [1, 0, 0],
      [0, 1, 0],
      [1, 1, 0],
    ];
    assert.throws(() => Lattice.of(flat), /flat/);
    assert.throws(() => Lattice.of(flat), /flat/);
  });
});

describe("pair search", () => {
  it("equals brute force for any cell, cutoff and number of shares", () => {
    fc.assert(
      fc.property(
        systems,
        sizes,
        fc.constantFrom(3, 10, 40, Infinity),
        fc.integer({ min: 1, max: 4 }),
        (system, counts, longest, nShares) => {
          const { random, a, b } = draw(system, counts);
          const cutoff = longest * (0.01 + random());
          const found = rows(joinPairs(shares(nShares).map((share) => pairsWithin(a, b, cutoff, system.cell, share))));
          const expected = allPairs(a, b, system.cell).filter((pair) => pair[2] <= cutoff);
          assert.deepEqual(
            found.map(([i, j]) => [i, j]),
            expected.map(([i, j]) => [i, j]),
          );
          found.forEach((pair, k) => assert.ok(Math.abs(pair[2] - expected[k][2]) < 1e-9));
        },
      ),
      RUNS,
    );
  });

  it("equals the minimum image of every pair in a dense system with many grid cells", () => {
    fc.assert(
      fc.property(systems, (system) => {
        const { random, a } = draw(system, [900, null]);
        const [cutoff, lattice, out] = [1 + 9 * random(), Lattice.of(system.cell), new Float64Array(3)];
        const expected = [];
        for (let i = 0; i < a.length; i += 3) {
          for (let j = i + 3; j < a.length; j += 3) {
            if (lattice.minimumImage(a[i] - a[j], a[i + 1] - a[j + 1], a[i + 2] - a[j + 2], out) <= cutoff ** 2)
              expected.push(`${i / 3},${j / 3}`);
          }
        }
        assert.equal(
          rows(pairsWithin(a, null, cutoff, system.cell))
            .map(([i, j]) => `${i},${j}`)
            .join(),
          expected.join(),
        );
      }),
      { ...RUNS, numRuns: RUNS.numRuns / 10 },
    );
  });

  it("holds for thousands of points in a block, a sheet, a line or one place, in lists and histograms", () => {
    const spreads = fc.tuple(...[0, 1, 2].map(() => fc.constantFrom(1, 1, 1, 0.05, 0)));
    fc.assert(
      fc.property(systems, spreads, fc.boolean(), fc.integer({ min: 1, max: 3 }), (system, spread, isOne, nShares) => {
        const { random, ...drawn } = draw(system, [1700, isOne ? null : 1300]);
        const [a, b] = [drawn.a, drawn.b].map((xyz) => xyz && xyz.map((value, i) => value * spread[i % 3]));
        const [lattice, out, other] = [Lattice.of(system.cell), new Float64Array(3), b ?? a];
        const cutoff = Math.min(lattice.shortest, 25) * (0.1 + 0.38 * random());
        const expected = { count: 0, sum: 0, sure: 0, possible: 0 };
        for (let i = 0; i < a.length; i += 3) {
          for (let j = b ? 0 : i + 3; j < other.length; j += 3) {
            const squared = lattice.minimumImage(
              a[i] - other[j],
              a[i + 1] - other[j + 1],
              a[i + 2] - other[j + 2],
              out,
            );
            expected.sure += squared < (cutoff - 3e-5) ** 2;
            expected.possible += squared < (cutoff + 3e-5) ** 2;
            if (squared > cutoff ** 2) continue;
            expected.count++;
            expected.sum += (i / 3 + 1) * (j / 3 + 2);
          }
        }
        let [count, sum, binned] = [0, 0, 0];
        for (const share of shares(nShares)) {
          const tally = (first, second) => first.forEach((i, k) => (count++, (sum += (i + 1) * (second[k] + 2))));
          visitPairs(a, b, cutoff, system.cell, tally, share);
          binned += pairHistogram({ xyz: a }, b && { xyz: b }, { nBins: 1, range: [0, cutoff] }, system.cell, share)[0];
        }
        assert.deepEqual([count, sum], [expected.count, expected.sum]);
        assert.ok(binned >= expected.sure && binned <= expected.possible);
      }),
      { ...RUNS, numRuns: RUNS.numRuns / 10 },
    );
  });

  it("does not depend on which basis describes the lattice", () => {
    const cube = [
      [20, 0, 0],
      [0, 20, 0],
      [0, 0, 20],
    ];
    const sheared = [
      [7, 1, 0],
      [1, 0, 0],
      [30, -11, 1],
    ].map((steps) => combination(cube, steps));
    const a = randomPoints(seededRandom(5), 200, cube);
    const ids = (cell) => rows(pairsWithin(a, null, 9.3, cell)).map(([i, j]) => [i, j]);
    assert.deepEqual(ids(sheared), ids(cube));
  });

  it("includes pairs exactly at the cutoff", () => {
    const lattice = Float32Array.from({ length: 3 * 216 }, (_, k) => 2 * (Math.floor(k / 3 / 6 ** (k % 3)) % 6));
    assert.equal(
      pairsWithin(lattice, null, 2, [
        [12, 0, 0],
        [0, 12, 0],
        [0, 0, 12],
      ]).first.length,
      3 * 216,
    );
  });

  it("keeps its precision in a huge cell", () => {
    const { distances } = pairsWithin(Float32Array.of(-0.25, 0, 0, 0.5, 0, 0), null, 1, [
      [2 ** 24, 0, 0],
      [0, 10, 0],
      [0, 0, 10],
    ]);
    assert.deepEqual([...distances], [0.75]);
  });

  it("keeps its precision beside an atom that has flown far off", () => {
    const cell = [
      [30, 0, 0],
      [0, 30, 0],
      [0, 0, 30],
    ];
    const near = randomPoints(seededRandom(3), 300, cell);
    const expected = rows(pairsWithin(near, null, 5, cell)).map(([i, j]) => [i + 1, j + 1]);
    for (const far of [1e6, 1e10, 1e13]) {
      const xyz = Float32Array.of(far, far, -far, ...near);
      const found = rows(pairsWithin(xyz, null, 5, cell));
      assert.deepEqual(
        found.flatMap(([i, j]) => (i ? [[i, j]] : [])),
        expected,
      );
      const [binned] = pairHistogram({ xyz }, null, { nBins: 1, range: [0, 5] }, cell);
      assert.equal(binned, found.length);
    }
  });

  it("allows a search inside another's callback", () => {
    const a = randomPoints(seededRandom(2), 300, [
      [9, 0, 0],
      [0, 9, 0],
      [0, 0, 9],
    ]);
    let seen = 0;
    visitPairs(a, null, Infinity, null, (first) => {
      pairsWithin(a, a, 3, null);
      seen += first.length;
    });
    assert.equal(seen, (300 * 299) / 2);
  });

  it("refuses a position that is not finite", () => {
    for (const bad of [NaN, Infinity]) {
      for (const at of [3, 4, 5])
        assert.throws(() => pairsWithin(new Float32Array(6).fill(bad, at, at + 1), null, 1, null), /Atom 1/);
    }
  });
});

describe("pair histogram", () => {
  it("never counts a pair through both images when the range ends at half the cell", () => {
    const random = seededRandom(4);
    for (let trial = 0; trial < 3000; trial++) {
      const [side, x] = [10 + 90 * random(), 100 * random()];
      const cell = [
        [side, 0, 0],
        [0, 2 * side, 0],
        [0, 0, 2 * side],
      ];
      const xyz = Float32Array.of(x, 0, 0, x + side / 2, 0, 0);
      assert.ok(pairHistogram({ xyz }, null, { nBins: 1, range: [0, (side / 2) * (1 + 1e-6)] }, cell)[0] <= 1);
    }
  });

  it("equals brute force up to half the shortest lattice vector, with tags, and for any number of shares", () => {
    fc.assert(
      fc.property(systems, sizes, fc.boolean(), fc.boolean(), (system, counts, tagged, longest) => {
        const { random, a, b } = draw(system, counts);
        const high = Math.min(Lattice.of(system.cell).shortest / 2, 30) * (longest ? 1 : 0.1 + 0.9 * random());
        const low = random() < 0.5 ? 0 : high * random() * 0.9;
        const points = (xyz) =>
          xyz && { xyz, tags: tagged ? Int32Array.from({ length: xyz.length / 3 }, (_, i) => i >> 2) : undefined };
        const count = (share) =>
          pairHistogram(points(a), points(b), { nBins: 11, range: [low, high] }, system.cell, share);
        const counted = count();
        const distances = allPairs(a, b, system.cell)
          .filter(([i, j]) => !tagged || i >> 2 !== j >> 2)
          .map((pair) => pair[2]);
        const between = (from, to) => distances.filter((d) => d >= from && d < to).length;
        let total = 0;
        counted.forEach((inBin, bin) => {
          // A pair within float32 rounding of an edge may fall on either side.
          const edge = low + ((bin + 1) * (high - low)) / 11;
          total += inBin;
          assert.ok(
            total >= between(low && low + 3e-5, edge - 3e-5) && total <= between(low - 3e-5, edge + 3e-5),
            `bin ${bin}`,
          );
        });
        assert.deepEqual(
          shares(3)
            .map(count)
            .reduce((sum, part) => sum.map((value, bin) => value + part[bin])),
          counted,
        );
      }),
      RUNS,
    );
  });
});
