// A DCD file has no time in its frames. Its header says that frame i is at (firstStep + i × stepsAFrame) × timestep.
import type { Clock } from "../output.js";

export interface DcdClock {
  readonly firstStep: number;
  readonly stepsAFrame: number;
  /** In ps. */
  readonly timestep: number;
}

const LARGEST_STEP = 2 ** 31 - 1;
const MOST_STEPS_TRIED = 10_000;
/** Times often come from single precision. */
const RELATIVE_ERROR = 2.5e-7;

/** A header that gives the frames their times, with their own steps if those agree. Undefined if none does. */
export function dcdClock({ times, steps }: Clock): DcdClock | undefined {
  const last = times.length - 1;
  const interval = last ? (times[last] - times[0]) / last : Math.abs(times[0]) || 1;
  const tolerance = RELATIVE_ERROR * Math.max(Math.abs(times[0]), Math.abs(times[last])) + 1e-4 * interval;
  if (!(interval > 0) || times.some((time, i) => Math.abs(times[0] + i * interval - time) > tolerance))
    return undefined;

  const fitting = (firstStep: number, stepsAFrame: number): DcdClock | undefined => {
    const lastStep = firstStep + last * stepsAFrame;
    if (stepsAFrame < 1 || Math.max(-firstStep, lastStep, stepsAFrame) > LARGEST_STEP) return undefined;
    // The step that is farthest from zero gives the time step most exactly.
    const [time, step] = lastStep >= -firstStep ? [times[last], lastStep] : [times[0], firstStep];
    const timestep = step ? time / step : interval / stepsAFrame;
    const error = Math.max(Math.abs(firstStep * timestep - times[0]), Math.abs(lastStep * timestep - times[last]));
    return timestep > 0 && error <= tolerance ? { firstStep, stepsAFrame, timestep } : undefined;
  };
  const ownStride = last ? steps[1] - steps[0] : Math.max(steps[0], 1);
  let clock = steps.every((step, i) => step === steps[0] + i * ownStride) ? fitting(steps[0], ownStride) : undefined;
  for (let stride = 1; !clock && stride <= MOST_STEPS_TRIED; stride++)
    clock = fitting(Math.round((stride * times[0]) / interval), stride);
  return clock;
}
