import { withPairKernel } from "../simd/pair-kernel.js";
import type { Cell } from "../support/cell.js";
import { Lattice } from "./lattice.js";
import { buildGrid, type Share, WHOLE } from "./search-grid.js";

/** Pair k is point `first[k]` of a and point `second[k]` of b. Within one set of points, first < second. */
export interface Pairs {
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly distances: Float64Array;
}

/** The arrays are reused after the call. */
export type PairVisitor = (first: Int32Array, second: Int32Array, distances: Float64Array) => void;

const BATCH = 4096;
/** Stands for any longer cutoff; its square still fits float32. */
const ENDLESS = 1e15;

/**
 * Visits, in batches and in no set order, every pair whose nearest images are at most `cutoff` apart: between the flat
 * x y z arrays `a` and `b`, or within `a` if `b` is null. Any cutoff is allowed, and each pair comes once.
 */
export function visitPairs(
  a: Float32Array,
  b: Float32Array | null,
  cutoff: number,
  cell: Cell | null,
  visit: PairVisitor,
  share: Share = WHOLE,
): void {
  if (!a.length || b?.length === 0 || cutoff < 0) return;
  const lattice = Lattice.of(cell);
  const reach = Math.min(cutoff, ENDLESS);
  // A query costs more than a place in the grid, so the larger set is the grid.
  const swapped = b !== null && a.length > b.length;
  const [gridXyz, queryXyz] = swapped ? [a, b] : [b ?? a, b && a];
  withPairKernel((kernel, listener) => {
    const { grid, queries, slack } = buildGrid(
      kernel,
      lattice,
      { xyz: gridXyz },
      queryXyz && { xyz: queryXyz },
      reach,
      true,
      share,
    );
    const manyImages = 2 * (reach + slack) >= lattice.shortest;
    const room = BATCH + (manyImages ? grid.points.count : 0);
    const [queryOut, gridOut, distanceOut] = [
      kernel.allocate(4 * room),
      kernel.allocate(4 * room),
      kernel.allocate(8 * room),
    ];
    const places = manyImages ? kernel.allocate(4 * grid.points.count) : 0;
    const { buffer, exports } = kernel;
    listener.deliver = (count) => {
      const [first, second] = swapped ? [gridOut, queryOut] : [queryOut, gridOut];
      visit(
        new Int32Array(buffer, first, count),
        new Int32Array(buffer, second, count),
        new Float64Array(buffer, distanceOut, count),
      );
    };
    const { points, columns, end, apart } = queries;
    exports.setLimit(reach + slack);
    exports.setPairList(
      points.exact,
      grid.points.exact,
      queryOut,
      gridOut,
      distanceOut,
      places,
      cutoff,
      BATCH,
      b === null,
    );
    if (manyImages) exports.listNearestImages(points.wrapped, points.count);
    else exports.listPairs(points.wrapped, points.count, columns, end, apart, b === null);
  });
}

/** Joins batches of pairs. */
export function joinPairs(batches: readonly Pairs[]): Pairs {
  if (batches.length === 1) return batches[0];
  const total = batches.reduce((sum, batch) => sum + batch.first.length, 0);
  const pairs = { first: new Int32Array(total), second: new Int32Array(total), distances: new Float64Array(total) };
  let at = 0;
  for (const { first, second, distances } of batches) {
    pairs.first.set(first, at);
    pairs.second.set(second, at);
    pairs.distances.set(distances, at);
    at += first.length;
  }
  return pairs;
}

/** The pairs of {@link visitPairs}, all at once. */
export function pairsWithin(
  a: Float32Array,
  b: Float32Array | null,
  cutoff: number,
  cell: Cell | null,
  share: Share = WHOLE,
): Pairs {
  const batches: Pairs[] = [];
  const keep: PairVisitor = (first, second, distances) =>
    batches.push({ first: first.slice(), second: second.slice(), distances: distances.slice() });
  visitPairs(a, b, cutoff, cell, keep, share);
  return joinPairs(batches);
}
