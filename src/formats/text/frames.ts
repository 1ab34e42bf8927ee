// What all text trajectories share: one pass that notes each frame's place and header, and a reader over those notes.
import { type Cell, cellFault, cellFromDimensions, cellFromVectors } from "../../support/cell.js";
import { FormatError } from "../../support/errors.js";
import type { Spans } from "../../support/spans.js";
import { warn } from "../../support/warn.js";
import type { FrameCodec, FrameField, FrameHeader, FrameIndex, FrameReader, IndexHints } from "../format.js";
import type { InputFile } from "../input-file.js";
import { NumberList } from "./columns.js";
import type { Mark } from "./line-stream.js";
import { Lines } from "./lines.js";

export interface ScannedFrame {
  /** Where reading the frame's atoms begins. */
  readonly start: Mark;
  readonly nAtoms: number;
  readonly cell?: Cell | null;
  readonly time?: number;
  readonly step?: number;
  readonly temperature?: number;
  readonly replicaIndex?: number;
  readonly velocities?: boolean;
  readonly forces?: boolean;
}

export interface TextIndex extends FrameIndex {
  /** A row a frame: the entries of ROW, with NaN for what is absent, then the cell's nine numbers. */
  readonly rows: Float64Array;
}

const ROW = { offset: 0, line: 1, time: 2, step: 3, temperature: 4, replicaIndex: 5, fields: 6, cell: 7, length: 16 };
const FIELD_BITS = { positions: 1, velocities: 2, forces: 4 };

/**
 * Calls `scan` until it returns null. `scan` gets the first frame, if there was one, and fails through `lines`: a
 * failure at the very end of the file is a last frame cut short, and any other is damage.
 */
export function scanFrames(lines: Lines, scan: (first?: ScannedFrame) => ScannedFrame | null): TextIndex {
  const rows = new NumberList(Float64Array);
  let first: ScannedFrame | undefined;
  let nFrames = 0;
  try {
    for (; ; nFrames++) {
      lines.frame = nFrames;
      const frame = scan(first);
      if (!frame) break;
      checkAtomCount(lines, frame.nAtoms, first);
      first ??= frame;
      addRow(rows, frame);
    }
  } catch (error) {
    if (!(error instanceof FormatError && lines.exhausted && first)) throw error;
    const whole = nFrames === 1 ? "the 1 whole frame" : `the ${nFrames} whole frames`;
    warn(`${error.message}. The last frame is cut short; using ${whole}.`);
  }
  if (!first) throw new FormatError(lines.file.path, "the file holds no atoms");
  return { nAtoms: first.nAtoms, nFrames, rows: rows.finish() };
}

export function checkAtomCount(lines: Lines, nAtoms: number, first?: ScannedFrame): void {
  if (first && nAtoms !== first.nAtoms)
    lines[nAtoms < first.nAtoms ? "fail" : "refuse"](
      `the frame has ${nAtoms} atoms, but the first has ${first.nAtoms}`,
    );
  if (nAtoms < 1) lines.fail(`the frame has ${nAtoms} atoms`);
}

/** The cell, if it is a possible one. */
export function checkedCell(lines: Lines, cell: Cell | null): Cell | null {
  const fault = cell && cellFault(cell);
  return fault ? lines.fail(fault) : cell;
}

/** A crystal's cell. Structures that are not from crystals carry sides of 1 Å as a placeholder. */
export function crystalCell(lines: Lines, dimensions: readonly number[]): Cell | null {
  const sides = dimensions.slice(0, 3);
  if (sides.some((side) => side < 0)) lines.fail("a side of the cell is negative");
  return sides.every((side) => side === 1) ? null : checkedCell(lines, cellFromDimensions(dimensions));
}

function addRow(rows: NumberList<Float64Array>, frame: ScannedFrame): void {
  const { start, time, step, temperature, replicaIndex, cell } = frame;
  const fields =
    FIELD_BITS.positions | (frame.velocities ? FIELD_BITS.velocities : 0) | (frame.forces ? FIELD_BITS.forces : 0);
  for (const value of [start.offset, start.line, time, step, temperature, replicaIndex, fields])
    rows.push(value ?? NaN);
  for (let i = 0; i < 9; i++) rows.push(cell ? cell[Math.floor(i / 3)][i % 3] : 0);
}

/** Reads a field that the frame has, from `lines` placed just before the frame's `start`. */
export type AtomsReader = (lines: Lines, spans: Spans, out: Float32Array, field: FrameField, nAtoms: number) => void;

export function textReader(file: InputFile, { rows, nAtoms }: TextIndex, readAtoms: AtomsReader): FrameReader {
  const rowOf = (frame: number): Float64Array => rows.subarray(frame * ROW.length, (frame + 1) * ROW.length);
  const has = (frame: number, field: FrameField): boolean => (rowOf(frame)[ROW.fields] & FIELD_BITS[field]) !== 0;
  return {
    has,
    header: (frame) => headerOf(rowOf(frame)),
    read(frame, field, spans, out) {
      if (!has(frame, field)) return false;
      const row = rowOf(frame);
      const lines = new Lines(file, { offset: row[ROW.offset], line: row[ROW.line] });
      lines.frame = frame;
      if (spans.length) readAtoms(lines, spans, out, field, nAtoms);
      return true;
    },
  };
}

/** The codec of a format that needs nothing but its frames' places. `scan` is as for `scanFrames`. */
export function textFrames(
  scan: (lines: Lines, first: ScannedFrame | undefined, hints: IndexHints) => ScannedFrame | null,
  readAtoms: AtomsReader,
): FrameCodec<TextIndex> {
  return {
    index(file, hints) {
      const lines = new Lines(file);
      return scanFrames(lines, (first) => scan(lines, first, hints));
    },
    reader: (file, index) => textReader(file, index, readAtoms),
  };
}

function headerOf(row: Float64Array): FrameHeader {
  const known = (entry: number): boolean => !Number.isNaN(row[entry]);
  return {
    time: known(ROW.time) ? row[ROW.time] : null,
    cell: cellFromVectors(row.subarray(ROW.cell)),
    ...(known(ROW.step) && { step: row[ROW.step] }),
    ...(known(ROW.temperature) && { state: { temperature: row[ROW.temperature] } }),
    ...(known(ROW.replicaIndex) && { state: { indices: [row[ROW.replicaIndex]] } }),
  };
}

/** For formats with a line an atom: `advance` moves to each, and `parse` gets the offset in `out` of those in use. */
export function eachAtomIn(spans: Spans, advance: () => void, parse: (at: number) => void): void {
  for (let span = 0, atom = 0; span < spans.length; span += 2) {
    for (; atom < spans[span]; atom++) advance();
    for (; atom < spans[span + 1]; atom++) {
      advance();
      parse(3 * atom);
    }
  }
}

/** Reads x, y and z from three neighbouring columns of one width. */
export function readColumns(lines: Lines, from: number, width: number, out: Float32Array, at: number, scale = 1): void {
  out[at] = scale * lines.decimal(from, from + width, "x");
  out[at + 1] = scale * lines.decimal(from + width, from + 2 * width, "y");
  out[at + 2] = scale * lines.decimal(from + 2 * width, from + 3 * width, "z");
}

/** Reads x, y and z from three neighbouring fields of a line that is split already. */
export function readFields(lines: Lines, first: number, out: Float32Array, at: number): void {
  out[at] = lines.decimalField(first, "x");
  out[at + 1] = lines.decimalField(first + 1, "y");
  out[at + 2] = lines.decimalField(first + 2, "z");
}
