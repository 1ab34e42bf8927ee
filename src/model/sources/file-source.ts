import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import type { FrameField, FrameHeader, ReplicaState } from "../../formats/format.js";
import type { Spans } from "../../support/spans.js";
import type { FileSet } from "./file-set.js";
import type { FrameSource, Need } from "./frame-source.js";

/** Frame i is frame `frameOf[i]` of file `fileOf[i]`. That describes a chain as well as a sorted replica. */
export interface FrameMap {
  readonly fileOf: Uint32Array;
  readonly frameOf: Uint32Array;
  /** Replaces the files' times. */
  readonly dt?: number;
  /** Replaces them too, with a time for each frame. */
  readonly times?: Float64Array;
  /** What holds for all frames, as in a sorted replica, whatever the files record. */
  readonly state?: ReplicaState;
}

export class FileSource implements FrameSource {
  /** Each step of a transformation asks again. */
  #last: { frame: number; from: FrameHeader; header: FrameHeader } | undefined;

  constructor(
    readonly set: FileSet,
    readonly map: FrameMap,
    readonly origin: string = randomUUID(),
  ) {}

  get length(): number {
    return this.map.fileOf.length;
  }

  get paths(): string[] {
    return this.set.files.map(({ file }) => file.path);
  }

  get description(): string {
    const names = [...new Set(this.map.fileOf)].map((file) => basename(this.set.pathOf(file)));
    return names.length > 3 ? `${names[0]} … ${names.at(-1)} (${names.length} files)` : names.join(", ");
  }

  header(frame: number): FrameHeader {
    const { fileOf, frameOf, dt, times, state } = this.map;
    const header = this.set.header(fileOf[frame], frameOf[frame]);
    if (dt === undefined && !times && !state) return header;
    if (this.#last?.from === header && this.#last.frame === frame) return this.#last.header;
    const time = times ? times[frame] : dt === undefined ? header.time : frame * dt;
    const merged = state && header.state ? Object.assign({}, header.state, state) : (state ?? header.state);
    this.#last = { frame, from: header, header: { time, cell: header.cell, step: header.step, state: merged } };
    return this.#last.header;
  }

  has(frame: number, field: FrameField): boolean {
    return this.set.has(this.map.fileOf[frame], this.map.frameOf[frame], field);
  }

  read(frame: number, field: FrameField, spans: Spans, need?: Need): Float32Array | null {
    return this.set.read(this.map.fileOf[frame], this.map.frameOf[frame], field, spans, need);
  }
}
