import assert from "node:assert/strict";
import fc from "fast-check";
import { AnalysisFromFunction, ParallelAnalysisBase, reducers } from "pmda";
import { assertNear, randomUniverse } from "../support/systems.js";

const inBlocks = (reducer, blocks) =>
  reducer.finish(
    blocks
      .map((block) => block.reduce((partial, value) => reducer.reduce(partial, value), reducer.initial()))
      .reduce((a, b) => reducer.combine(a, b)),
  );

describe("reducers", () => {
  it("are exact for uneven blocks, with a mean far larger than the spread", () => {
    const blocks = fc.array(fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 1 }), { minLength: 1 });
    fc.assert(
      fc.property(blocks, (small) => {
        const [values, large] = [small.flat(), small.map((block) => block.map((value) => 1e8 + value))];
        const mean = values.reduce((sum, value) => sum + value) / values.length;
        assert.deepEqual(inBlocks(reducers.append(), small), values);
        assertNear(inBlocks(reducers.sum(), small), mean * values.length);
        assertNear(inBlocks(reducers.mean(), small), mean);
        assertNear(
          inBlocks(reducers.variance(), large),
          values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length,
          1e-7,
        );
        assert.deepEqual(
          [inBlocks(reducers.min(), small), inBlocks(reducers.max(), small)],
          [Math.min(...values), Math.max(...values)],
        );
        const { counts, outside } = inBlocks(reducers.histogram({ nBins: 2, range: [0, 20] }), small);
        const between = (low, high) => values.filter((value) => value >= low && value <= high).length;
        assert.deepEqual([...counts, outside], [between(0, 9), between(10, 20), values.length - between(0, 20)]);
      }),
      { seed: 1 },
    );
  });

  it("reduce arrays by element, and refuse a change of length or a stray key", () => {
    assert.deepEqual(
      [
        ...inBlocks(reducers.variance({ ddof: 1 }), [
          [[1, 10]],
          [
            [2, 10],
            [3, 10],
          ],
        ]),
      ],
      [1, 0],
    );
    assert.throws(() => inBlocks(reducers.mean(), [[[1, 2]], [[1]]]), /1 numbers, where other frames gave 2/);
    assert.throws(() => inBlocks(reducers.mean(), [[undefined]]), /a number or a flat array/);
    assert.throws(() => inBlocks(reducers.byKey({ a: reducers.sum() }), [[{ a: 1, b: 2 }]]), /keys a, but/);
  });

  it("work by key in workers, for a function and for a class", async () => {
    const u = randomUniverse();
    const byKey = () =>
      reducers.byKey({
        t: reducers.append(),
        mean: reducers.mean(),
        spread: reducers.histogram({ nBins: 2, range: [0, 12] }),
      });
    const values = ({ time }) => ({ t: time, mean: time, spread: time });
    class Own extends ParallelAnalysisBase {
      reducer = byKey();
      singleFrame(frame) {
        return values(frame);
      }
    }
    for (const analysis of [
      new Own([u.atoms]),
      new AnalysisFromFunction(({ trajectory }) => values(trajectory.current), u).reduceWith(byKey()),
    ]) {
      const { results, table } = await analysis.run({ nBlocks: 3 });
      assert.deepEqual([results.mean, [...results.spread.counts], [...results.spread.centers]], [6, [3, 4], [3, 9]]);
      assert.deepEqual(table.array("t"), table.array("time"));
    }
  });
});
