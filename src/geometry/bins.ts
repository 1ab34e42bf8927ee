import { refuse, wholeNumber } from "../support/arguments.js";

/** Equal bins over a range. */
export interface Bins {
  readonly nBins: number;
  readonly range: readonly [number, number];
}

const MOST_BINS = 1_000_000;

export function checkBins({ nBins, range }: Bins, lowest = -Infinity): Bins {
  const isRange =
    range?.length === 2 &&
    Number.isFinite(range[0]) &&
    Number.isFinite(range[1]) &&
    range[0] < range[1] &&
    range[0] >= lowest;
  if (!isRange) refuse("range", `[low, high] with ${lowest === -Infinity ? "" : `${lowest} ≤ `}low < high`, range);
  return { nBins: wholeNumber("nBins", nBins, 1, MOST_BINS), range: [range[0], range[1]] };
}

export function binEdges({ nBins, range: [low, high] }: Bins): Float64Array {
  return new Float64Array(nBins + 1).map((_, edge) => low + (edge * (high - low)) / nBins);
}

export function binCentres({ nBins, range: [low, high] }: Bins): Float64Array {
  return new Float64Array(nBins).map((_, bin) => low + ((bin + 0.5) * (high - low)) / nBins);
}

/** Counts `values` into `counts`, and returns how many were outside. As in NumPy, the last bin includes the range's end. */
export function addToHistogram(
  counts: Float64Array,
  values: ArrayLike<number>,
  { nBins, range: [low, high] }: Bins,
): number {
  let outside = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] >= low && values[i] <= high)
      counts[Math.min(nBins - 1, Math.floor(((values[i] - low) * nBins) / (high - low)))]++;
    else outside++;
  }
  return outside;
}
