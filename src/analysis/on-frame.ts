import type { Frame } from "../model/trajectory.js";
import type { Universe } from "../model/universe.js";

/** Does `work` on another frame, and leaves the Universe where it was. */
export function onFrame<T>({ trajectory }: Universe, frame: number, work: (frame: Frame) => T): T {
  const before = trajectory.position;
  const there = trajectory.seek(frame);
  try {
    return work(there);
  } finally {
    trajectory.seek(before);
  }
}
