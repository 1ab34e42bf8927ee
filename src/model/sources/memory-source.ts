import { randomUUID } from "node:crypto";
import { totalmem } from "node:os";
import type { FrameField, FrameHeader, ReplicaState } from "../../formats/format.js";
import { cellFromVectors } from "../../support/cell.js";
import { ArgumentError } from "../../support/errors.js";
import { sharedArray } from "../../support/shared-array.js";
import type { FrameSource } from "./frame-source.js";

const FIELDS: readonly FrameField[] = ["positions", "velocities", "forces"];
/** Well under the longest typed array, and under what one message to another process can hold. */
const CHUNK_VALUES = 2 ** 27;
/** Time, step and nine cell values, with NaN for a missing time or step. */
const HEADER_VALUES = 11;

/** Plain data in shared memory. */
export interface StoredFrames {
  readonly origin: string;
  /** The files that the frames were read from. */
  readonly paths?: readonly string[];
  readonly nAtoms: number;
  readonly headers: Float64Array;
  readonly states: readonly (ReplicaState | undefined)[];
  /** By field: whether each frame has it, and its values in chunks of whole frames. */
  readonly fields: Partial<Record<FrameField, { readonly present: Uint8Array; readonly chunks: Float32Array[] }>>;
}

export interface FrameSupply {
  header(frame: number): FrameHeader;
  /** Null if the frame lacks the field. */
  values(frame: number, field: FrameField): ArrayLike<number> | null;
}

const framesPerChunk = (nAtoms: number): number => Math.max(1, Math.floor(CHUNK_VALUES / (3 * nAtoms)));

export function storeFrames(nAtoms: number, length: number, supply: FrameSupply): StoredFrames {
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;
  const headers = sharedArray(Float64Array, HEADER_VALUES * length);
  const states: (ReplicaState | undefined)[] = [];
  const fields: StoredFrames["fields"] = {};
  const perChunk = framesPerChunk(nAtoms);
  const addField = (): { present: Uint8Array; chunks: Float32Array[] } => {
    const bytes = 12 * nAtoms * length * (Object.keys(fields).length + 1);
    if (bytes > available)
      throw new ArgumentError(
        `${length} frames of ${nAtoms} atoms need ${gigabytes(bytes)}, and there are ${gigabytes(available)} of memory. Keep fewer, with start, stop or step.`,
      );
    const chunk = (_: unknown, i: number): Float32Array =>
      sharedArray(Float32Array, 3 * nAtoms * Math.min(perChunk, length - i * perChunk));
    return {
      present: sharedArray(Uint8Array, length),
      chunks: Array.from({ length: Math.ceil(length / perChunk) }, chunk),
    };
  };
  for (let frame = 0; frame < length; frame++) {
    const { time, step, cell, state } = supply.header(frame);
    headers.set([time ?? NaN, step ?? NaN, ...(cell?.flat() ?? [])], HEADER_VALUES * frame);
    if (state) states[frame] = state;
    for (const field of FIELDS) {
      const values = supply.values(frame, field);
      if (!values) continue;
      const { present, chunks } = (fields[field] ??= addField());
      present[frame] = 1;
      chunks[Math.floor(frame / perChunk)].set(values, 3 * nAtoms * (frame % perChunk));
    }
  }
  return { origin: randomUUID(), nAtoms, headers, states, fields };
}

/** Frames in shared memory, which threads read without a copy. */
export class MemorySource implements FrameSource {
  readonly description = "in memory";

  constructor(readonly stored: StoredFrames) {}

  get length(): number {
    return this.stored.headers.length / HEADER_VALUES;
  }

  get paths(): readonly string[] {
    return this.stored.paths ?? [];
  }

  get origin(): string {
    return this.stored.origin;
  }

  header(frame: number): FrameHeader {
    const values = this.stored.headers.subarray(HEADER_VALUES * frame, HEADER_VALUES * (frame + 1));
    const [time, step] = [values[0], values[1]].map((value) => (Number.isNaN(value) ? undefined : value));
    return { time: time ?? null, step, cell: cellFromVectors(values.subarray(2)), state: this.stored.states[frame] };
  }

  has(frame: number, field: FrameField): boolean {
    return this.stored.fields[field]?.present[frame] === 1;
  }

  read(frame: number, field: FrameField): Float32Array | null {
    const { nAtoms, fields } = this.stored;
    const stored = fields[field];
    if (!stored?.present[frame]) return null;
    const perChunk = framesPerChunk(nAtoms);
    const start = 3 * nAtoms * (frame % perChunk);
    return stored.chunks[Math.floor(frame / perChunk)].subarray(start, start + 3 * nAtoms);
  }
}
