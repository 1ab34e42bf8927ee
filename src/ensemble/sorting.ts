// What every way of sorting comes to: for each frame, which replica holds each member.
import { setImmediate as pause } from "node:timers/promises";
import { stopSignal } from "../display/host.js";
import type { FrameHeader, ReplicaState } from "../formats/format.js";
import { FileSource } from "../model/sources/file-source.js";
import { stopped } from "../parallel/execute.js";
import { sharedArray } from "../support/shared-array.js";
import { fewOf, type Replicas } from "./replicas.js";
import { Timeline } from "./timeline.js";

export interface Sorting {
  /** By member. */
  readonly states: readonly ReplicaState[];
  readonly times: Float64Array | undefined;
  /** The member that a replica holds in a frame, or -1 for a state that is no member's. */
  memberAt(replica: number, frame: number): number;
  /** For messages: a member's state, and the state that a replica holds. */
  nameOf(member: number): string;
  heldAt(replica: number, frame: number): string;
  /** What to try if the first frame has a state twice. */
  readonly advice?: string;
}

/** Reads every frame's header once, a file after another, and returns the ensemble's times. */
export async function scanHeaders(
  replicas: Replicas,
  visit?: (header: FrameHeader, replica: number, frame: number) => void,
): Promise<Float64Array | undefined> {
  const timeline = new Timeline(replicas);
  const times = new Float64Array(replicas.nFrames);
  const signal = stopSignal();
  for (let replica = 0; replica < replicas.count; replica++) {
    for (let frame = 0; frame < times.length; frame++) {
      const header = replicas.header(replica, frame);
      times[frame] = header.time ?? NaN;
      visit?.(header, replica, frame);
    }
    timeline.add(replica, times);
    await pause();
    if (signal?.aborted) throw stopped(signal);
  }
  return timeline.times;
}

function unsortable(replicas: Replicas, sorting: Sorting, frame: number): Error {
  const held = replicas.sources.map((_, replica) => sorting.memberAt(replica, frame));
  const culprit = held.findIndex((member, replica) => member < 0 || held.indexOf(member) < replica);
  const state = sorting.heldAt(culprit, frame);
  const sharers = held.flatMap((member, replica) =>
    member === held[culprit] && replica !== culprit ? replicas.pathAt(replica, frame) : [],
  );
  const fault =
    held[culprit] < 0
      ? `it holds ${state}, which no replica has in the first frame`
      : `it holds ${state}, and so ${sharers.length > 1 ? "do" : "does"} ${fewOf(sharers)}`;
  const missing = sorting.states.flatMap((_, member) => (held.includes(member) ? [] : sorting.nameOf(member)));
  const advice =
    frame === 0 ? sorting.advice : held[culprit] < 0 ? "Is a replica missing from the ensemble?" : undefined;
  const sentences = [`${fault}.`, missing.length && `No file holds ${fewOf(missing)}.`, advice];
  return replicas.faultAt(culprit, frame, sentences.filter(Boolean).join(" "));
}

/** The members' frames. Each frame must have each state once. */
export function sortedSources(replicas: Replicas, sorting: Sorting): FileSource[] {
  const { nFrames, count, sources, set } = replicas;
  const maps = sorting.states.map((state) => ({
    fileOf: sharedArray(Uint32Array, nFrames),
    frameOf: sharedArray(Uint32Array, nFrames),
    times: sorting.times,
    state,
  }));
  const filledTo = new Int32Array(count).fill(-1);
  for (let frame = 0; frame < nFrames; frame++) {
    for (let replica = 0; replica < count; replica++) {
      const member = sorting.memberAt(replica, frame);
      if (member < 0 || filledTo[member] === frame) throw unsortable(replicas, sorting, frame);
      filledTo[member] = frame;
      maps[member].fileOf[frame] = sources[replica].map.fileOf[frame];
      maps[member].frameOf[frame] = sources[replica].map.frameOf[frame];
    }
  }
  return maps.map((map) => new FileSource(set, map));
}
