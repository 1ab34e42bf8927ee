import assert from "node:assert/strict";
import fc from "fast-check";
import { applyFit, bestFit, fittedRmsd, fitTarget, plainRmsd } from "#src/geometry/superposition.js";
import { randomRotation, seededRandom } from "../support/brute-force.js";
import { assertNear } from "../support/systems.js";

// Squashing an axis makes points on a plane or a line, where eigenvalues coincide.
const clouds = fc
  .record({
    seed: fc.noBias(fc.nat()),
    count: fc.integer({ min: 1, max: 30 }),
    axes: fc.constantFrom([1, 1, 1], [1, 1, 0], [1, 0, 0], [1, 1e-4, 1e-4]),
  })
  .map(({ seed, count, axes }) => {
    const random = seededRandom(seed);
    const points = Array.from({ length: count }, () => axes.map((scale) => 40 * scale * random()));
    const turn = randomRotation(random);
    return {
      random,
      points,
      move: (cloud) => cloud.flatMap((point) => turn(point).map((value) => value + 500)),
      weights: Float64Array.from(points, () => 0.1 + random()),
    };
  });

describe("superposition", () => {
  it("gives zero for a moved copy, and (s - 1) × the radius of gyration for one scaled by s", () => {
    fc.assert(
      fc.property(clouds, ({ points, move, weights }) => {
        const target = fitTarget(points.flat(), weights);
        assert.ok(fittedRmsd(move(points), target) < 1e-5);
        assertNear(
          fittedRmsd(move(points.map((point) => point.map((value) => 1.5 * value))), target),
          0.5 * Math.sqrt(target.spread / target.totalWeight),
          1e-8,
        );
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it("gives the RMSD of the fit that it makes, which no other rotation beats", () => {
    fc.assert(
      fc.property(clouds, ({ random, points, move, weights }) => {
        const target = fitTarget(points.flat(), weights);
        const mobile = move(points.map((point) => point.map((value) => -value + 6 * random())));
        const fit = bestFit(mobile, target);
        const after = (rotation) =>
          plainRmsd(applyFit({ ...fit, rotation }, mobile, new Float64Array(mobile.length)), target);
        assertNear([fittedRmsd(mobile, target), after(fit.rotation)], [fit.rmsd, fit.rmsd], 1e-8);
        for (let i = 0; i < 30; i++)
          assert.ok(
            after(
              [
                [1, 0, 0],
                [0, 1, 0],
                [0, 0, 1],
              ].flatMap(randomRotation(random)),
            ) >=
              fit.rmsd - 1e-9,
          );
      }),
      { seed: 1 },
    );
  });

  it("does not fit a mirror image", () => {
    const tetrahedron = [1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1];
    assertNear(
      fittedRmsd(
        tetrahedron.map((value) => -value),
        fitTarget(tetrahedron),
      ),
      2,
    );
  });
});
