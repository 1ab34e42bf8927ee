import { refuse } from "../../support/arguments.js";
import { ArgumentError } from "../../support/errors.js";

/** The least-squares line through a range of an MSD. */
export interface Diffusion {
  /** The slope / (2 × dimensions), in Å²/ps. 1 Å²/ps is 10⁻⁴ cm²/s. */
  readonly coefficient: number;
  /** In Å²/ps. */
  readonly slope: number;
  /** In Å². */
  readonly intercept: number;
  /** The first and the last lag time that were fitted, in ps. */
  readonly range: readonly [number, number];
}

/** Of the time step: an end of the range that is meant to be on a lag includes it, however the times were rounded. */
const SLACK = 0.01;

export function fitDiffusion(
  times: Float64Array,
  msd: Float64Array,
  range: readonly [number, number],
  dimensions: number,
): Diffusion {
  if (range?.length !== 2 || typeof range[0] !== "number" || typeof range[1] !== "number" || !(range[0] < range[1]))
    refuse("The range to fit", "[first, last] lag time in ps, with first < last", range);
  const slack = SLACK * times[1];
  const lags = [...times.keys()].filter((lag) => times[lag] >= range[0] - slack && times[lag] <= range[1] + slack);
  if (lags.length < 2)
    throw new ArgumentError(
      `A line needs two lags, and ${range[0]} to ${range[1]} ps holds ${lags.length}. The MSD runs from 0 to ${times.at(-1)} ps in steps of ${times[1]} ps.`,
    );
  const mean = (of: (lag: number) => number): number => lags.reduce((sum, lag) => sum + of(lag), 0) / lags.length;
  const [time, value] = [mean((lag) => times[lag]), mean((lag) => msd[lag])];
  const slope = mean((lag) => (times[lag] - time) * (msd[lag] - value)) / mean((lag) => (times[lag] - time) ** 2);
  return {
    coefficient: slope / (2 * dimensions),
    slope,
    intercept: value - slope * time,
    range: [times[lags[0]], times[lags[lags.length - 1]]],
  };
}
