import { withPairKernel } from "../simd/pair-kernel.js";
import type { Cell } from "../support/cell.js";
import type { Bins } from "./bins.js";
import { Lattice } from "./lattice.js";
import { buildGrid, type Points, type Share, WHOLE } from "./search-grid.js";

/**
 * Counts the distances between `a` and `b`, or of each pair within `a` once if `b` is null, in float32. Pairs with equal
 * tags are left out, and so is the end of the range. Nothing beyond half of `Lattice.shortest` is counted.
 */
export function pairHistogram(
  a: Points,
  b: Points | null,
  { nBins, range }: Bins,
  cell: Cell | null,
  share: Share = WHOLE,
): Float64Array {
  const counts = new Float64Array(nBins);
  if (!a.xyz.length || b?.xyz.length === 0) return counts;
  const isSwapped = b !== null && b.xyz.length > a.xyz.length;
  return withPairKernel((kernel) => {
    const lattice = Lattice.of(cell);
    const { queries, slack } = buildGrid(kernel, lattice, isSwapped ? b : a, isSwapped ? a : b, range[1], false, share);
    const { points, columns, end, apart } = queries;
    const bins = kernel.allocate(32 * (nBins + 1));
    // At half the cell, rounding could let a pair in through both of its images.
    kernel.exports.setLimit(Math.min(range[1], lattice.shortest / 2 - Math.min(slack / 4, 1e-3 * range[1])));
    kernel.exports.setBins(bins, nBins, range[0], range[1] - range[0]);
    kernel.exports.countPairs(points.wrapped, points.count, columns, end, apart, b === null, a.tags !== undefined);
    const halves = new Uint32Array(kernel.buffer, bins + 32, 8 * nBins);
    for (let at = 0; at < halves.length; at += 2) counts[at >> 3] += halves[at] + 2 ** 32 * halves[at + 1];
    return counts;
  });
}
