import { MissingDataError } from "../../support/errors.js";

/** Of the step: times in text files are rounded. */
const SLACK = 1e-3;
const ADVICE =
  "If the frames are evenly spaced and the file's times are wrong, give the time between them: Universe.open(…, { dt }).";

/** The distance between single-precision numbers near `value`. */
const singleSpacing = (value: number): number => 2 ** (Math.floor(Math.log2(value)) - 23);
const shown = (time: number): number => Number(time.toPrecision(9));

/**
 * The time from each frame to the next, which must be the same for all. Files store times in single precision, so late
 * in a run the gaps differ by rounding. That is allowed for as long as a missing frame would still stand out.
 */
export function evenTimeStep(frames: Int32Array, times: Float64Array): number {
  const last = times.length - 1;
  const step = (times[last] - times[0]) / last;
  const rounding = singleSpacing(Math.max(Math.abs(times[0]), Math.abs(times[last])));
  const gaps = times.subarray(1).map((time, i) => time - times[i]);
  const slack = SLACK * step + (rounding < step / 2 ? rounding : 0);
  const isEven = (gap: number, i: number): boolean =>
    Math.abs(gap - step) <= slack && Math.abs(times[i] - times[0] - i * step) <= slack + 10 * SLACK * step;
  if (step > 0 && gaps.every(isEven)) return step;
  const usual = gaps.slice().sort()[last >> 1];
  const odd = gaps.reduce((worst, gap, i) => (Math.abs(gap - usual) > Math.abs(gaps[worst] - usual) ? i : worst), 0);
  throw new MissingDataError(
    `MSD needs times that rise evenly, but frame ${frames[odd]} is at ${shown(times[odd])} ps and frame ` +
      `${frames[odd + 1]} at ${shown(times[odd + 1])} ps${usual > 0 ? `, where the usual gap is ${shown(usual)} ps` : ""}. ${ADVICE}`,
  );
}
