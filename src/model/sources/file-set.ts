import type { FrameField, FrameHeader, FrameReader } from "../../formats/format.js";
import { attachReader, type IndexedFile } from "../../formats/open.js";
import { vectorArray } from "../../simd/vectors.js";
import { cellFault } from "../../support/cell.js";
import { FormatError } from "../../support/errors.js";
import type { Spans } from "../../support/spans.js";
import { timed } from "../../support/stopwatch.js";
import { FieldBuffer, type Fill, type PickAtoms } from "./field-buffer.js";
import type { Need } from "./frame-source.js";

/** Trajectory files of one system. Reads a frame only as far as it is asked for, and books that as I/O. */
export class FileSet {
  private readonly buffers: Partial<Record<FrameField, FieldBuffer>> = {};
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

  /** See {@link FrameSource.read}. */
  read(file: number, frame: number, field: FrameField, spans: Spans, need?: Need): Float32Array | null {
    const buffer = (this.buffers[field] ??= new FieldBuffer(vectorArray(3 * this.files[file].index.nAtoms)));
    const reader = this.readers[file];
    const fill: Fill = (wanted, out, only) => timed("io", () => reader.read(frame, field, wanted, out, only));
    const pick: PickAtoms | undefined =
      reader.pick && ((atoms, out) => timed("io", () => reader.pick?.(frame, field, atoms, out) === true));
    return buffer.read(frame * this.files.length + file, spans, fill, need, pick);
  }
}
