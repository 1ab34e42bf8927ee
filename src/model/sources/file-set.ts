import type { FrameField, FrameHeader, FrameReader } from "../../formats/format.js";
import { attachReader, type IndexedFile } from "../../formats/open.js";
import { cellFault } from "../../support/cell.js";
import { FormatError } from "../../support/errors.js";
import { type Spans, spansCover, spansUnion } from "../../support/spans.js";
import { timed } from "../../support/stopwatch.js";

/** One field of the frame that was read last. */
interface Slot {
  readonly values: Float32Array;
  file: number;
  frame: number;
  loaded: Spans;
  /** All that was asked of this frame, which the next frame will most likely be asked too. */
  asked: Spans;
}

/** Trajectory files of one system. Reads a frame only as far as it is asked for, and books that as I/O. */
export class FileSet {
  private readonly slots: Partial<Record<FrameField, Slot>> = {};
  private last: { file: number; frame: number; header: FrameHeader } | undefined;

  constructor(
    readonly files: readonly IndexedFile[],
    private readonly readers: readonly FrameReader[],
  ) {}

  static async attach(files: readonly IndexedFile[]): Promise<FileSet> {
    const readers: FrameReader[] = [];
    for (const file of files) readers.push(await attachReader(file));
    return new FileSet(files, readers);
  }

  pathOf(file: number): string {
    return this.files[file].file.path;
  }

  header(file: number, frame: number): FrameHeader {
    if (this.last?.file === file && this.last.frame === frame) return this.last.header;
    const header = timed("io", () => this.readers[file].header(frame));
    const fault = header.cell && cellFault(header.cell);
    if (fault) throw new FormatError(this.pathOf(file), fault, { frame });
    this.last = { file, frame, header };
    return header;
  }

  has(file: number, frame: number, field: FrameField): boolean {
    return this.readers[file].has?.(frame, field) ?? field === "positions";
  }

  read(file: number, frame: number, field: FrameField, spans: Spans): Float32Array | null {
    const slot = (this.slots[field] ??= {
      values: new Float32Array(3 * this.files[file].index.nAtoms),
      file: -1,
      frame: -1,
      loaded: [],
      asked: [],
    });
    const sameFrame = slot.file === file && slot.frame === frame;
    const wanted = spansUnion(slot.asked, spans);
    slot.asked = sameFrame ? wanted : spans;
    if (sameFrame && spansCover(slot.loaded, spans)) return slot.values;

    // A read that fails may leave the values half written.
    slot.frame = -1;
    if (!timed("io", () => this.readers[file].read(frame, field, wanted, slot.values))) return null;
    slot.file = file;
    slot.frame = frame;
    slot.loaded = wanted;
    return slot.values;
  }
}
