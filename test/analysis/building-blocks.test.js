import assert from "node:assert/strict";
import { distanceMatrix, distances, histogram, minimumImage, pairsWithin, superpose } from "pmda";
import { allPairs, randomRotation, seededRandom } from "../support/brute-force.js";
import { assertNear, randomUniverse, SKEWED } from "../support/systems.js";

describe("building blocks", () => {
  const u = randomUniverse();
  const [a, b] = ["name O", "name H1"].map((text) => u.selectAtoms(text));
  const pairs = allPairs(a.positions, b.positions, SKEWED);

  it("use the cell of a group's frame, unless given another or null", () => {
    assertNear(
      distanceMatrix(a, b),
      pairs.map((pair) => pair[2]),
    );
    assertNear(
      distances(a.positions, b.positions, SKEWED),
      pairs.filter(([i, j]) => i === j).map((pair) => pair[2]),
    );
    assertNear(
      distanceMatrix(a, b, null),
      allPairs(a.positions, b.positions, null).map((pair) => pair[2]),
    );
    assertNear(minimumImage([9, 0, -16], [10, 10, 10, 90, 90, 90]), [-1, 0, 4]);
  });

  it("list pairs in order", () => {
    const { first, second, distances: found } = pairsWithin(a, b, 8);
    const expected = pairs.filter((pair) => pair[2] <= 8);
    assert.deepEqual(
      Array.from(first, (i, k) => [i, second[k]]),
      expected.map(([i, j]) => [i, j]),
    );
    assertNear(
      found,
      expected.map((pair) => pair[2]),
    );
  });

  it("find the move that undoes a rotation", () => {
    const turn = randomRotation(seededRandom(3));
    const xyz = [...a.positions];
    const moved = Array.from({ length: a.length }, (_, i) =>
      turn(xyz.slice(3 * i, 3 * i + 3)).map((value) => value + 5),
    ).flat();
    const { rmsd, rotation, translation, apply } = superpose(moved, a);
    assert.ok(rmsd < 1e-5);
    assertNear(apply(moved), xyz, 1e-5);
    assertNear(
      [0, 1, 2].map(
        (row) => translation[row] + [0, 1, 2].reduce((sum, k) => sum + rotation[3 * row + k] * moved[k], 0),
      ),
      xyz.slice(0, 3),
      1e-6,
    );
  });

  it("bin values as NumPy does", () => {
    const { counts, outside } = histogram([0, 0.5, 1, 2, 2.1, NaN], { nBins: 2, range: [0, 2] });
    assert.deepEqual([...counts, outside], [2, 2, 2]);
  });

  it("refuse arguments that they would misread", () => {
    assert.throws(() => distances(a, u.atoms), /20 and 60/);
    assert.throws(
      () =>
        distances(
          [
            [1, 2, 3],
            [4, 5, 6],
            [7, 8, 9],
          ],
          [0, 0, 0],
        ),
      /flat array/,
    );
    assert.throws(() => pairsWithin(a, 5), /cutoff/);
    assert.throws(() => pairsWithin(a, b, 5, [10, 10, 10]), /three vectors/);
  });
});
