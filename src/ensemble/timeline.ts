import { sharedArray } from "../support/shared-array.js";
import { warn } from "../support/warn.js";
import type { Replicas } from "./replicas.js";

/** Allows for times in single precision, or written with three decimals. */
export const timeTolerance = (time: number): number => 5.1e-4 + 2.4e-7 * Math.abs(time);

/** The times of a sorted ensemble: those of the first replica that has any. The others must keep step with it. */
export class Timeline {
  /** Undefined if no replica has times. */
  times: Float64Array | undefined;
  #first = 0;
  #hasWarned = false;

  constructor(private readonly replicas: Replicas) {}

  /** `times` has NaN for a frame without one. */
  add(replica: number, times: Float64Array): void {
    if (times.some(Number.isNaN) || (times.length > 1 && !times.some(Boolean))) return;
    if (!this.times) {
      (this.times = sharedArray(Float64Array, times.length)).set(times);
      this.#first = replica;
      return;
    }
    const { replicas, times: own } = this;
    const spoken = (frame: number): string =>
      `${Number(times[frame].toPrecision(7))} ps, but ${replicas.pathAt(this.#first, frame)} at ${Number(own[frame].toPrecision(7))} ps`;
    const offset = times[0] - own[0];
    const frame = times.findIndex(
      (time, i) => Math.abs(time - own[i] - offset) > timeTolerance(time) + timeTolerance(own[i]),
    );
    if (frame >= 0)
      throw replicas.faultAt(
        replica,
        frame,
        `the replicas are out of step: it is at ${spoken(frame)}. If restarts overlap, pass { continuous: true }; if the times are wrong, { dt }.`,
      );
    if (this.#hasWarned || Math.abs(offset) <= timeTolerance(own[0])) return;
    this.#hasWarned = true;
    warn(
      `${replicas.pathAt(replica, 0)} starts at ${spoken(0)}. Frames are matched by number, and all members get the latter's times.`,
    );
  }
}
