// How a block puts its frames on disk. A block may run twice, and its first worker may still be alive. So it writes
// either to files of its own, or the same bytes at the same offsets. It holds no file open between two writes: a
// stopped block leaks nothing, and one that outlives its run finds no file to write to.
import { randomUUID } from "node:crypto";
import { closeSync, constants, openSync, writeFileSync, writeSync } from "node:fs";
import { timed } from "../../support/stopwatch.js";
import { quietly } from "../../support/warn.js";
import { writing } from "./destination.js";
import { FrameWriter, type Subject } from "./frame-writer.js";

const BUFFER_BYTES = 1 << 20;

/**
 * - inPlace: all blocks write to one draft, each frame at its offset
 * - parts: each block writes a file of its own, which starts with room for the head
 * - files: each frame is a whole file
 */
export type Layout = "inPlace" | "parts" | "files";

export interface Plan {
  readonly subject: Subject;
  readonly layout: Layout;
  /** The draft's path, which is also how the names of parts start. */
  readonly draft: string;
  readonly headBytes: number;
  /** The frames of the run. */
  readonly frames: Int32Array;
}

/** What a block wrote. */
export interface Piece {
  readonly file: string;
  /** Where in the file its frames end. */
  end: number;
  readonly frames: number[];
  readonly times: number[];
  readonly steps: number[];
}

export const frameFileOf = (piece: Piece, frame: number): string => `${piece.file}.${frame}`;

/** Opened for writing alone, so that an NFS client sends just these bytes and not whole pages of its neighbours'. */
export function writeAt(path: string, bytes: Uint8Array, position: number, mayCreate = false): void {
  const descriptor = openSync(path, constants.O_WRONLY | (mayCreate ? constants.O_CREAT : 0));
  try {
    for (let done = 0; done < bytes.length;)
      done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
  } finally {
    closeSync(descriptor);
  }
}

export class BlockWriter {
  private readonly writer: FrameWriter;
  private readonly piece: Piece;
  /** The place in the file of the block's first frame. */
  private firstPlace = 0;
  private buffer: Buffer | undefined;
  private buffered = 0;

  constructor(private readonly plan: Plan) {
    const { subject, layout, draft, headBytes: end } = plan;
    // The caller has made the same encoder, and has given its warnings.
    this.writer = quietly(() => new FrameWriter(subject));
    const file = layout === "inPlace" ? draft : `${draft}.${randomUUID()}`;
    this.piece = { file, end, frames: [], times: [], steps: [] };
  }

  /** Writes the Universe's current frame. */
  write(): void {
    const { piece, writer } = this;
    const frame = writer.take();
    if (this.plan.layout === "inPlace" && !piece.frames.length) {
      this.firstPlace = this.plan.frames.indexOf(frame.frame);
      piece.end += this.firstPlace * (writer.encoder.frameBytes as number);
    }
    if (this.plan.layout === "files") {
      const bytes = writer.fileOf(frame);
      this.onDisk(() => writeFileSync(frameFileOf(piece, frame.frame), bytes));
    } else {
      const bytes = writer.encode(frame, this.firstPlace + piece.frames.length);
      this.onDisk(() => this.append(bytes));
    }
    piece.frames.push(frame.frame);
    piece.times.push(this.plan.subject.group.universe.trajectory.current.time);
    piece.steps.push(frame.step);
  }

  /** The block's piece, unless it kept no frame. */
  finish(): Piece[] {
    this.onDisk(() => this.flush());
    return this.piece.frames.length ? [this.piece] : [];
  }

  private append(bytes: Uint8Array): void {
    const isLarge = bytes.length > BUFFER_BYTES / 4;
    if (isLarge || this.buffered + bytes.length > BUFFER_BYTES) this.flush();
    if (isLarge) return this.put(bytes);
    (this.buffer ??= Buffer.allocUnsafeSlow(BUFFER_BYTES)).set(bytes, this.buffered);
    this.buffered += bytes.length;
  }

  private flush(): void {
    if (this.buffer && this.buffered) this.put(this.buffer.subarray(0, this.buffered));
    this.buffered = 0;
  }

  private put(bytes: Uint8Array): void {
    const { piece, plan } = this;
    writeAt(piece.file, bytes, piece.end, plan.layout === "parts" && piece.end === plan.headBytes);
    piece.end += bytes.length;
  }

  private onDisk(work: () => void): void {
    timed("write", () => writing(this.plan.subject.path, work));
  }
}
