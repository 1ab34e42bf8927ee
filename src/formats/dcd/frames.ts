// A frame is a record for the cell, if the file has cells, then a record of floats for each axis.
import { SCRATCH_ATOMS, vectorKernel } from "../../simd/vectors.js";
import { FormatError } from "../../support/errors.js";
import type { Spans } from "../../support/spans.js";
import { scatterTriples } from "../../support/triples.js";
import { viewOf } from "../binary/cursor.js";
import { unusableNumbers } from "../binary/vectors.js";
import type { InputFile } from "../input-file.js";
import type { DcdHeader } from "./header.js";
import { CELL_BYTES, markerAt } from "./records.js";

/** So many atoms' triples are still in the processor's cache when they are copied out. */
const FEW_ATOMS = 16384;
let freeTriples: Float32Array | undefined;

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
    for (let span = 0; span < spans.length; span += 2) {
      const from = spans[span];
      const to = spans[span + 1];
      for (let atom = from; atom < to; atom += SCRATCH_ATOMS)
        this.readStored(freeAtoms ? 0 : frame, atom, Math.min(SCRATCH_ATOMS, to - atom), out, atom);
      if (freeAtoms && frame > 0)
        this.moveFreeAtoms(frame, freeAtoms, countBelow(freeAtoms, from), countBelow(freeAtoms, to), out);
    }
  }

  private moveFreeAtoms(frame: number, freeAtoms: Int32Array, from: number, to: number, out: Float32Array): void {
    for (let first = from; first < to; first += FEW_ATOMS) {
      const count = Math.min(FEW_ATOMS, to - first);
      this.readStored(frame, first, count, (freeTriples ??= new Float32Array(3 * FEW_ATOMS)), 0);
      scatterTriples(freeTriples, freeAtoms.subarray(first, first + count), out);
    }
  }

  /** Puts `count` stored atoms in `out`, from its atom `place` on. Checks the markers that they touch. */
  private readStored(frame: number, from: number, count: number, out: Float32Array, place: number): void {
    const { isHome, scratch, bytes, floats, view, fromPlanes } = vectorKernel(out);
    const { markerBytes, littleEndian } = this.header;
    const stored = this.storedAtoms(frame);
    const before = from === 0 ? markerBytes : 0;
    const after = from + count === stored ? markerBytes : 0;
    const position = this.start(frame) + this.cellRecordBytes + markerBytes + 4 * from - before;
    const stride = before + 4 * count + after;
    const planes = scratch + 12 * FEW_ATOMS;
    if (count === stored) this.file.readInto(bytes, position, planes, 3 * stride);
    for (let axis = 0; axis < 3; axis++) {
      const start = planes + axis * stride;
      if (count < stored) this.file.readInto(bytes, position + axis * this.axisRecordBytes(frame), start, stride);
      if (before) this.checkMarker(frame, view, start, 4 * stored);
      if (after) this.checkMarker(frame, view, start + stride - after, 4 * stored);
    }
    for (let done = 0; done < count; done += FEW_ATOMS) {
      const now = Math.min(FEW_ATOMS, count - done);
      if (!fromPlanes(planes + before + 4 * done, stride, now, !littleEndian, isHome ? 12 * (place + done) : scratch))
        throw unusableNumbers(this.file, frame, "positions");
      if (!isHome) out.set(floats.subarray(scratch / 4, scratch / 4 + 3 * now), 3 * (place + done));
    }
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
