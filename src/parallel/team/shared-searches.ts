// The pair searches, split over the run's `nThreads`. Results do not depend on the number of threads.
import type { Bins } from "../../geometry/bins.js";
import { pairHistogram } from "../../geometry/pair-histogram.js";
import { joinPairs, type Pairs, pairsWithin } from "../../geometry/pair-search.js";
import type { Points, Share } from "../../geometry/search-grid.js";
import type { Cell } from "../../support/cell.js";
import { inShares } from "./team.js";

interface HistogramInput {
  readonly a: Points;
  readonly b: Points | null;
  readonly bins: Bins;
  readonly cell: Cell | null;
}

interface PairsInput {
  readonly a: Float32Array;
  readonly b: Float32Array | null;
  readonly cutoff: number;
  readonly cell: Cell | null;
}

export function histogramShare({ a, b, bins, cell }: HistogramInput, share: Share): Float64Array {
  return pairHistogram(a, b, bins, cell, share);
}

export function pairsShare({ a, b, cutoff, cell }: PairsInput, share: Share): Pairs {
  return pairsWithin(a, b, cutoff, cell, share);
}

export function threadedHistogram(input: HistogramInput): Float64Array {
  return inShares({ module: import.meta.url, run: histogramShare }, input).reduce((sum, part) =>
    sum.map((count, bin) => count + part[bin]),
  );
}

/** The order of the pairs does depend on the number of threads. */
export function threadedPairs(input: PairsInput): Pairs {
  return joinPairs(inShares({ module: import.meta.url, run: pairsShare }, input));
}
