// While a user's step runs, the groups that it has captured must show the frame that it is working on.
import type { FrameField } from "../formats/format.js";
import type { Spans } from "../support/spans.js";
import type { Topology } from "./topology.js";
import type { Frame, Trajectory } from "./trajectory.js";

export interface ShownFrame {
  readonly origin: string;
  readonly topology: Topology;
  readonly frame: Frame;
  vectors(field: FrameField, spans: Spans): Float32Array;
}

let shown: ShownFrame | undefined;

export function showingFrame<T>(frame: ShownFrame, work: () => T): T {
  const before = shown;
  shown = frame;
  try {
    return work();
  } finally {
    shown = before;
  }
}

/** What stands in for a trajectory's current frame. A structure of one frame is a reference, and stays itself. */
export function shownIn({ source, universe }: Trajectory): ShownFrame | undefined {
  if (!shown) return undefined;
  return source.origin === shown.origin || (universe.topology === shown.topology && source.length > 1)
    ? shown
    : undefined;
}
