// A frame is a record for the cell, if the file has cells, then a record of floats for each axis.
import { SCRATCH_ATOMS, type VectorKernel, vectorKernel } from "../../simd/vectors.js";
import { FormatError } from "../../support/errors.js";
import type { Spans } from "../../support/spans.js";
import { viewOf } from "../binary/cursor.js";
import { unusableNumbers } from "../binary/vectors.js";
import type { InputFile } from "../input-file.js";
import type { DcdHeader } from "./header.js";
import { CELL_BYTES, markerAt } from "./records.js";

/** More than a chunk of other formats, so that most frames take a single read. */
const CHUNK_ATOMS = SCRATCH_ATOMS;
/** Floats of room for the markers on either side of each axis. */
const MARKERS = 12;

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
    const { scratch, bytes, view } = vectorKernel();
    this.file.readInto(bytes, this.start(frame), scratch, this.cellRecordBytes + markerBytes);
    this.checkMarker(frame, view, scratch + this.cellRecordBytes, 4 * this.storedAtoms(frame));
    if (!hasCell) return null;
    this.checkMarker(frame, view, scratch, CELL_BYTES);
    this.checkMarker(frame, view, scratch + markerBytes + CELL_BYTES, CELL_BYTES);
    const values: number[] = [];
    for (let at = 0; at < CELL_BYTES; at += 8) values.push(view.getFloat64(scratch + markerBytes + at, littleEndian));
    return values;
  }

  readPositions(frame: number, spans: Spans, out: Float32Array): void {
    const { freeAtoms } = this.header;
    const kernel = vectorKernel(out);
    for (let span = 0; span < spans.length; span += 2) {
      const from = spans[span];
      const to = spans[span + 1];
      for (let atom = from; atom < to; atom += CHUNK_ATOMS) {
        if (kernel.isHome) this.readChunk(kernel, freeAtoms ? 0 : frame, atom, to, 12 * atom);
        else out.set(this.triplesOf(freeAtoms ? 0 : frame, atom, to), 3 * atom);
      }
      if (freeAtoms && frame > 0)
        this.moveFreeAtoms(frame, freeAtoms, countBelow(freeAtoms, from), countBelow(freeAtoms, to), out);
    }
  }

  private moveFreeAtoms(frame: number, freeAtoms: Int32Array, from: number, to: number, out: Float32Array): void {
    for (let first = from; first < to; first += CHUNK_ATOMS) {
      const triples = this.triplesOf(frame, first, to);
      for (let i = 0; 3 * i < triples.length; i++)
        for (let axis = 0; axis < 3; axis++) out[3 * freeAtoms[first + i] + axis] = triples[3 * i + axis];
    }
  }

  /** Up to a chunk of stored atoms, valid until the next call. */
  private triplesOf(frame: number, from: number, to: number): Float32Array {
    const kernel = vectorKernel();
    const start = kernel.scratch / 4 + 3 * Math.min(CHUNK_ATOMS, to - from) + MARKERS;
    return kernel.floats.subarray(start, start + 3 * this.readChunk(kernel, frame, from, to, 4 * start));
  }

  /** Puts the triples of up to a chunk of stored atoms at `address`, and returns how many. Checks the markers that they touch. */
  private readChunk(kernel: VectorKernel, frame: number, from: number, to: number, address: number): number {
    const { scratch, bytes, view, fromPlanes } = kernel;
    const { markerBytes, littleEndian } = this.header;
    const stored = this.storedAtoms(frame);
    const count = Math.min(CHUNK_ATOMS, to - from);
    const before = from === 0 ? markerBytes : 0;
    const after = from + count === stored ? markerBytes : 0;
    const position = this.start(frame) + this.cellRecordBytes + markerBytes + 4 * from - before;
    const stride = before + 4 * count + after;
    if (count === stored) this.file.readInto(bytes, position, scratch, 3 * stride);
    for (let axis = 0; axis < 3; axis++) {
      const start = scratch + axis * stride;
      if (count < stored) this.file.readInto(bytes, position + axis * this.axisRecordBytes(frame), start, stride);
      if (before) this.checkMarker(frame, view, start, 4 * stored);
      if (after) this.checkMarker(frame, view, start + stride - after, 4 * stored);
    }
    if (!fromPlanes(scratch + before, stride, count, !littleEndian, address))
      throw unusableNumbers(this.file, frame, "positions");
    return count;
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
