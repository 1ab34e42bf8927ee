import { withPairKernel } from "../simd/pair-kernel.js";
import type { Cell } from "../support/cell.js";
import type { Bins } from "./bins.js";
import { Lattice } from "./lattice.js";
import { buildGrid, type Points, type Share, WHOLE } from "./search-grid.js";

/**
 * Counts the distances between `a` and `b`, or of each pair within `a` once if `b` is null, in float32. Pairs with equal
 * tags are left out, and so is the end of the range. It must end by half of `Lattice.shortest`, or pairs
 * count once for each image in range.
 */
export function pairHistogram(
  a: Points,
  b: Points | null,
  { nBins, range: [low, high] }: Bins,
  cell: Cell | null,
  share: Share = WHOLE,
): Float64Array {
  const counts = new Float64Array(nBins);
  if (!a.xyz.length || b?.xyz.length === 0) return counts;
  const [gridPoints, queryPoints] = b && b.xyz.length > a.xyz.length ? [b, a] : [a, b];
  return withPairKernel((kernel) => {
    const { queries, hits, tasks, owners, slack } = buildGrid(
      kernel,
      Lattice.of(cell),
      gridPoints,
      queryPoints,
      high,
      false,
      share,
    );
    const bins = kernel.allocate(8 * (nBins + 1));
    kernel.exports.setReach(high, high + slack, tasks, owners);
    kernel.exports.setBins(bins, nBins, low, high - low);
    kernel.exports.countPairs(queries.wrapped, queries.count, b === null, hits, queries.tags);
    const halves = new Uint32Array(kernel.buffer, bins + 8, 2 * nBins);
    for (let bin = 0; bin < nBins; bin++) counts[bin] = halves[2 * bin] + 2 ** 32 * halves[2 * bin + 1];
    return counts;
  });
}
