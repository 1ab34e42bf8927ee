// Squared displacements over all time origins, in O(n log n) a coordinate:
//
//     Σₜ (x(t+m) - x(t))² = Σₜ x(t+m)² + x(t)²  -  2 Σₜ x(t) x(t+m)
//
// The last sum is the inverse transform of the power spectrum. Spectra add up, so there is one forward transform a
// coordinate and one inverse in all.
import { setImmediate as pause } from "node:timers/promises";
import { fft, ifft } from "fourier-transform";
import { stopSignal } from "../../display/host.js";
import { stopped } from "../../parallel/execute.js";
import { now } from "../../support/stopwatch.js";

/** Columns taken at a time: one cache line of each row. */
const TILE = 16;
const SECONDS_BETWEEN_PAUSES = 0.1;

/** Sums the steps of the columns from `first` on into paths that start at zero. */
function fillPaths(
  chunks: readonly Float32Array[],
  width: number,
  first: number,
  paths: readonly Float64Array[],
): void {
  let frame = 0;
  for (const chunk of chunks) {
    for (let row = first; row < chunk.length; row += width, frame++)
      for (let i = 0; i < paths.length; i++) paths[i][frame + 1] = paths[i][frame] + chunk[row + i];
  }
}

function addPath(path: Float64Array, padded: Float64Array, squares: Float64Array, power: Float64Array): void {
  let sum = 0;
  for (let frame = 0; frame < path.length; frame++) sum += path[frame];
  // About the mean, the two sums cancel least.
  const mean = sum / path.length;
  for (let frame = 0; frame < path.length; frame++) {
    const x = path[frame] - mean;
    padded[frame] = x;
    squares[frame] += x * x;
  }
  const [real, imaginary] = fft(padded);
  for (let k = 0; k < power.length; k++) power[k] += real[k] * real[k] + imaginary[k] * imaginary[k];
}

/** For each lag, the mean over origins of the squared displacement, summed over the `width` columns of the steps. */
export async function squaredDisplacements(
  chunks: readonly Float32Array[],
  width: number,
  nFrames: number,
): Promise<Float64Array> {
  const padded = new Float64Array(2 ** Math.ceil(Math.log2(2 * nFrames)));
  const [squares, power] = [new Float64Array(nFrames), new Float64Array(padded.length / 2 + 1)];
  const tile = Array.from({ length: Math.min(TILE, width) }, () => new Float64Array(nFrames));
  const signal = stopSignal();
  for (let first = 0, pausedAt = now(); first < width; first += TILE) {
    const paths = tile.slice(0, width - first);
    fillPaths(chunks, width, first, paths);
    for (const path of paths) addPath(path, padded, squares, power);
    if (now() - pausedAt < SECONDS_BETWEEN_PAUSES) continue;
    await pause();
    if (signal?.aborted) throw stopped(signal);
    pausedAt = now();
  }
  const products = ifft(power, new Float64Array(power.length));
  const means = new Float64Array(nFrames);
  for (let lag = nFrames - 1, ends = 0; lag > 0; lag--) {
    ends += squares[lag] + squares[nFrames - 1 - lag];
    means[lag] = Math.max(0, ends - 2 * products[lag]) / (nFrames - lag);
  }
  return means;
}
