// A frame is a record for the cell, if the file has cells, then a record of floats for each axis.
import { CHUNK_ATOMS, vectorKernel } from "../../simd/vectors.js";
import { FormatError } from "../../support/errors.js";
import type { Spans } from "../../support/spans.js";
import { unusableNumbers } from "../binary/vectors.js";
import type { InputFile } from "../input-file.js";
import type { DcdHeader } from "./header.js";
import { CELL_BYTES, markerAt, viewOf } from "./records.js";

/** In the kernel's memory, each axis has room for a marker on either side of its chunk. */
const MARGIN = 16;
const PLANE_BYTES = 4 * CHUNK_ATOMS + 2 * MARGIN;
const TRIPLES_START = 3 * PLANE_BYTES;

function countBelow(sorted: Int32Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class DcdFrames {
  private readonly cellRecordBytes: number;

  constructor(
    private readonly file: InputFile,
    private readonly header: DcdHeader,
  ) {
    this.cellRecordBytes = header.hasCell ? CELL_BYTES + 2 * header.markerBytes : 0;
  }

  start(frame: number): number {
    const { firstFrameStart } = this.header;
    return frame === 0 ? firstFrameStart : firstFrameStart + this.frameBytes(0) + (frame - 1) * this.frameBytes(1);
  }

  frameBytes(frame: number): number {
    return this.cellRecordBytes + this.header.nAxes * this.axisRecordBytes(frame);
  }

  /** Whether the frame's last marker is in its place, as it is not once bytes were lost or added before it. */
  endsWell(frame: number): boolean {
    const { markerBytes } = this.header;
    const marker = this.file.read(this.start(frame + 1) - markerBytes, markerBytes);
    return markerAt(viewOf(marker), 0, this.header) === 4 * this.storedAtoms(frame);
  }

  damage(frame: number): FormatError {
    const reason = `its records are not those of a frame of ${this.header.nAtoms} atoms. The file is damaged.`;
    return new FormatError(this.file.path, reason, { frame, byte: this.start(frame) });
  }

  /** The cell's six numbers, if the file has cells. Checks the frame's first markers either way. */
  cellValues(frame: number): number[] | null {
    const { hasCell, markerBytes, littleEndian } = this.header;
    const view = viewOf(this.file.read(this.start(frame), this.cellRecordBytes + markerBytes));
    this.checkMarker(frame, view, this.cellRecordBytes, 4 * this.storedAtoms(frame));
    if (!hasCell) return null;
    this.checkMarker(frame, view, 0, CELL_BYTES);
    this.checkMarker(frame, view, markerBytes + CELL_BYTES, CELL_BYTES);
    return [0, 8, 16, 24, 32, 40].map((at) => view.getFloat64(markerBytes + at, littleEndian));
  }

  readPositions(frame: number, spans: Spans, out: Float32Array): void {
    const { freeAtoms } = this.header;
    for (let span = 0; span < spans.length; span += 2) {
      const [from, to] = [spans[span], spans[span + 1]];
      for (let atom = from; atom < to; atom += CHUNK_ATOMS)
        out.set(this.readChunk(freeAtoms ? 0 : frame, atom, to), 3 * atom);
      if (freeAtoms && frame > 0)
        this.moveFreeAtoms(frame, freeAtoms, countBelow(freeAtoms, from), countBelow(freeAtoms, to), out);
    }
  }

  private moveFreeAtoms(frame: number, freeAtoms: Int32Array, from: number, to: number, out: Float32Array): void {
    for (let first = from; first < to; first += CHUNK_ATOMS) {
      const triples = this.readChunk(frame, first, to);
      for (let i = 0; 3 * i < triples.length; i++)
        for (let axis = 0; axis < 3; axis++) out[3 * freeAtoms[first + i] + axis] = triples[3 * i + axis];
    }
  }

  /** The triples of up to a chunk of stored atoms, valid until the next call. Checks the markers that they touch. */
  private readChunk(frame: number, from: number, to: number): Float32Array {
    const { bytes, floats, view, fromPlanes } = vectorKernel();
    const { markerBytes, littleEndian } = this.header;
    const stored = this.storedAtoms(frame);
    const count = Math.min(CHUNK_ATOMS, to - from);
    const before = from === 0 ? markerBytes : 0;
    const after = from + count === stored ? markerBytes : 0;
    const position = this.start(frame) + this.cellRecordBytes + markerBytes + 4 * from - before;
    for (let axis = 0; axis < 3; axis++) {
      const start = axis * PLANE_BYTES + MARGIN;
      const end = start + 4 * count;
      this.file.readInto(bytes.subarray(start - before, end + after), position + axis * this.axisRecordBytes(frame));
      if (before) this.checkMarker(frame, view, start - before, 4 * stored);
      if (after) this.checkMarker(frame, view, end, 4 * stored);
    }
    if (!fromPlanes(bytes.byteOffset + MARGIN, PLANE_BYTES, count, !littleEndian, bytes.byteOffset + TRIPLES_START))
      throw unusableNumbers(this.file, frame, "positions");
    return floats.subarray(TRIPLES_START / 4, TRIPLES_START / 4 + 3 * count);
  }

  private checkMarker(frame: number, view: DataView, at: number, expected: number): void {
    if (markerAt(view, at, this.header) !== expected) throw this.damage(frame);
  }

  private storedAtoms(frame: number): number {
    const { freeAtoms, nAtoms } = this.header;
    return frame > 0 && freeAtoms ? freeAtoms.length : nAtoms;
  }

  private axisRecordBytes(frame: number): number {
    return 4 * this.storedAtoms(frame) + 2 * this.header.markerBytes;
  }
}
