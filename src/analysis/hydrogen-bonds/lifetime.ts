// The autocorrelation of hydrogen bonds, from the unbroken stretches of frames that each one lasts.
import { checkOptions, wholeNumber } from "../../support/arguments.js";
import { ArgumentError } from "../../support/errors.js";
import { makeTable, type Table } from "../../support/table.js";
import { groupRows } from "../group-rows.js";
import type { Bonds } from "./counts.js";

export interface LifetimeOptions {
  /** The longest lag, in analysed frames. Default: 20, or as many as there are. */
  readonly tauMax?: number;
  /** Analysed frames from one time origin to the next. Default: 1. */
  readonly windowStep?: number;
  /** A bond that is back after at most this many analysed frames counts as never broken. Default: 0. */
  readonly intermittency?: number;
}

type StretchVisitor = (first: number, last: number) => void;

/** Times stored in single precision are this uneven, as a share of their size. */
const ROUNDING = 2 ** -22;

/** The time between analysed frames. */
function evenInterval(frames: Int32Array, times: Float64Array): number {
  const last = frames.length - 1;
  const interval = last && (times[last] - times[0]) / last;
  const slack = 0.01 * Math.abs(interval) + ROUNDING * Math.max(Math.abs(times[0]), Math.abs(times[last]));
  for (let i = 1; i <= last; i++) {
    if (frames[i] <= frames[i - 1] || frames[i] - frames[i - 1] !== frames[1] - frames[0])
      throw new ArgumentError(
        `A lifetime needs evenly spaced, rising frames, but the run went from frame ${frames[i - 1]} to ${frames[i]}.`,
      );
  }
  for (let i = 1; i <= last; i++) {
    if (Math.abs(times[i] - times[i - 1] - interval) > slack)
      throw new ArgumentError(
        `A lifetime needs even times, but frames ${frames[i - 1]} and ${frames[i]} are at ${times[i - 1]} and ${times[i]} ps, and the mean interval is ${interval} ps. If the file's times are wrong, give the time between frames: Universe.open(…, { dt }).`,
      );
  }
  return interval;
}

function stretchesOf({ hydrogen, acceptor, step }: Bonds, intermittency: number): (visit: StretchVisitor) => void {
  const { order, starts } = groupRows([hydrogen, acceptor]);
  return (visit) => {
    for (let pair = 0; pair + 1 < starts.length; pair++) {
      let first = step[order[starts[pair]]];
      let last = first;
      for (let at = starts[pair] + 1; at < starts[pair + 1]; at++) {
        const next = step[order[at]];
        if (next - last > intermittency + 1) {
          visit(first, last);
          first = next;
        }
        last = next;
      }
      visit(first, last);
    }
  };
}

export function lifetime(bonds: Bonds, frames: Int32Array, times: Float64Array, options: LifetimeOptions): Table {
  checkOptions("lifetime", options, ["tauMax", "windowStep", "intermittency"]);
  const { nFrames } = bonds;
  const tauMax = wholeNumber("tauMax", options.tauMax ?? Math.min(20, nFrames - 1), 0, nFrames - 1);
  const windowStep = wholeNumber("windowStep", options.windowStep ?? 1);
  const forEachStretch = stretchesOf(bonds, wholeNumber("intermittency", options.intermittency ?? 0, 0));
  const interval = evenInterval(frames, times);

  const changes = new Int32Array(nFrames + 1);
  forEachStretch((first, last) => {
    changes[first]++;
    changes[last + 1]--;
  });
  // Running sums over the origins before each frame: of 1 / (bonds at the origin), and of 1.
  const [weights, origins] = [new Float64Array(nFrames + 1), new Int32Array(nFrames + 1)];
  for (let t = 0, present = 0; t < nFrames; t++) {
    present += changes[t];
    const isOrigin = present > 0 && t % windowStep === 0;
    weights[t + 1] = weights[t] + (isOrigin ? 1 / present : 0);
    origins[t + 1] = origins[t] + Number(isOrigin);
  }
  // A stretch survives a lag from each of its origins but the last `lag` frames.
  const survived = new Float64Array(tauMax + 1);
  forEachStretch((first, last) => {
    const longest = Math.min(tauMax, last - first);
    for (let lag = 1; lag <= longest; lag++) survived[lag] += weights[last - lag + 1] - weights[first];
  });
  return makeTable({
    lag: Int32Array.from(survived.keys()),
    time: survived.map((_, lag) => lag * interval),
    autocorrelation: survived.map((sum, lag) => (lag ? sum / origins[nFrames - lag] : 1)),
  });
}
