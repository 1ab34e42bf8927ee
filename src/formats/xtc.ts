// GROMACS's compressed trajectory. A frame is big-endian: magic, atoms, step, time, 9 cell values and atoms again; then
// plain floats for up to 9 atoms, or else precision, 7 limits, a byte count and the packed bytes, padded to 4.
import { decodeXtc, type PackedFrame } from "../simd/xtc-decoder.js";
import { cellFromVectors } from "../support/cell.js";
import { FormatError } from "../support/errors.js";
import { shared } from "../support/shared-array.js";
import type { Spans } from "../support/spans.js";
import { gatherTriples, scatterTriples } from "../support/triples.js";
import { viewOf } from "./binary/cursor.js";
import { checkedHeader, dropZeroedEnd, reportCut } from "./binary/damage.js";
import { readTriples } from "./binary/vectors.js";
import type { Format, FrameField, FrameHeader, FrameIndex, FrameReader } from "./format.js";
import type { InputFile } from "./input-file.js";
import { ANGSTROM_PER_NM, MOST_UNPACKED_ATOMS, XTC_COMMON_HEADER, XTC_MAGIC } from "./gromacs-layout.js";
import { XTC_WRITER } from "./gromacs-writers.js";

/** Frames with this magic have a 64-bit byte count. */
const LARGE_MAGIC = 2023;
const LONGEST_HEADER = 96;

interface XtcIndex extends FrameIndex {
  readonly offsets: Float64Array;
}

interface Layout {
  readonly nAtoms: number;
  readonly headerBytes: number;
  readonly dataBytes: number;
}

const isMagic = (value: number): boolean => value === XTC_MAGIC || value === LARGE_MAGIC;

/** A frame's layout, why the bytes are no frame, or null if they end within the header. */
function layoutOf(head: DataView): Layout | string | null {
  const { byteLength } = head;
  if (byteLength >= 4 && !isMagic(head.getInt32(0)))
    return `expected XTC's magic number ${XTC_MAGIC} or ${LARGE_MAGIC}, found ${head.getInt32(0)}`;
  if (byteLength < XTC_COMMON_HEADER) return null;
  const nAtoms = head.getInt32(4);
  if (nAtoms < 1 || head.getInt32(52) !== nAtoms)
    return `the header's atom counts are ${nAtoms} and ${head.getInt32(52)}`;
  if (nAtoms <= MOST_UNPACKED_ATOMS) return { nAtoms, headerBytes: XTC_COMMON_HEADER, dataBytes: 12 * nAtoms };
  const large = head.getInt32(0) === LARGE_MAGIC;
  const headerBytes = large ? LONGEST_HEADER : LONGEST_HEADER - 4;
  if (byteLength < headerBytes) return null;
  const dataBytes = large ? Number(head.getBigUint64(88)) : head.getUint32(88);
  // An atom takes from 2 to 102 bits.
  if (dataBytes < nAtoms / 4 || dataBytes > 13 * nAtoms)
    return `${nAtoms} atoms cannot take the ${dataBytes} bytes that the header claims`;
  return { nAtoms, headerBytes, dataBytes };
}

/** Whether a frame starts after `offset`: then the frame there is damaged, and not the last one cut short. */
function frameFollows(file: InputFile, offset: number, nAtoms: number): boolean {
  const rest = file.read(offset + 4, 13 * nAtoms + 2 * LONGEST_HEADER);
  const start = file.read(offset, 8);
  for (let at = rest.indexOf(start); at >= 0; at = rest.indexOf(start, at + 1)) {
    const layout = layoutOf(viewOf(rest.subarray(at, at + LONGEST_HEADER)));
    if (layout && typeof layout !== "string") return true;
  }
  return false;
}

function indexFrames(file: InputFile): XtcIndex {
  const offsets: number[] = [];
  let nAtoms = 0;
  let offset = 0;
  const fail = (reason: string): never => {
    throw new FormatError(file.path, reason, { frame: offsets.length, byte: offset });
  };
  while (offset < file.size) {
    const layout = layoutOf(viewOf(file.read(offset, LONGEST_HEADER)));
    if (typeof layout === "string" && !dropZeroedEnd(file, offsets, offset, LONGEST_HEADER - 8)) fail(layout);
    if (!layout || typeof layout === "string") break;
    if (offsets.length && layout.nAtoms !== nAtoms)
      fail(`the frame has ${layout.nAtoms} atoms, but those before it have ${nAtoms}`);
    nAtoms = layout.nAtoms;
    const end = offset + layout.headerBytes + 4 * Math.ceil(layout.dataBytes / 4);
    if (end > file.size) {
      if (frameFollows(file, offset, nAtoms)) fail("the frame's length runs past the frames after it");
      break;
    }
    offsets.push(offset);
    offset = end;
  }
  if (offset < file.size) reportCut(file, offsets.length);
  return { nAtoms, nFrames: offsets.length, offsets: shared(Float64Array.from(offsets)) };
}

class XtcReader implements FrameReader {
  private readonly headBytes = new Uint8Array(LONGEST_HEADER);
  private readonly head = viewOf(this.headBytes);
  private readonly limits = this.headBytes.subarray(60, 88);
  private headFrame = -1;

  constructor(
    private readonly file: InputFile,
    private readonly index: XtcIndex,
  ) {}

  header(frame: number): FrameHeader {
    const head = this.headOf(frame);
    const vectors: number[] = [];
    for (let at = 16; at < 52; at += 4) vectors.push(Math.fround(head.getFloat32(at) * ANGSTROM_PER_NM));
    const header = { step: head.getInt32(8), time: head.getFloat32(12), cell: cellFromVectors(vectors) };
    return checkedHeader(this.file, frame, header);
  }

  read(frame: number, field: FrameField, spans: Spans, out: Float32Array, atoms?: Int32Array): boolean {
    if (field !== "positions") return false;
    if (atoms?.length) scatterTriples(this.decode(frame, atoms), atoms, out);
    else if (spans.length) out.set(this.decode(frame, spans[spans.length - 1]));
    return true;
  }

  pick(frame: number, field: FrameField, atoms: Int32Array, out: Float32Array): boolean {
    if (field !== "positions") return false;
    const areLeading = atoms[atoms.length - 1] === atoms.length - 1;
    out.set(this.decode(frame, areLeading ? atoms.length : atoms));
    return true;
  }

  /** See {@link decodeXtc}. */
  private decode(frame: number, atoms: number | Int32Array): Float32Array {
    const head = this.headOf(frame);
    const layout = layoutOf(head);
    if (!layout || typeof layout === "string" || layout.nAtoms !== this.index.nAtoms)
      return this.fail(frame, "the frame changed since the file was opened");
    const { nAtoms, headerBytes, dataBytes } = layout;
    const start = this.index.offsets[frame] + headerBytes;
    if (nAtoms <= MOST_UNPACKED_ATOMS) return this.readUnpacked(frame, start, atoms);
    const precision = head.getFloat32(56);
    if (!(precision > 1e-9 && precision < Infinity)) this.fail(frame, `the precision is ${precision}`);
    const fetch: PackedFrame["fetch"] = (target, offset, at, length) =>
      this.file.readInto(target, start + offset, at, length);
    const packed = { nAtoms, precision, limits: this.limits, byteCount: dataBytes, fetch };
    return decodeXtc(packed, atoms) ?? this.fail(frame, "the packed coordinates are damaged");
  }

  private readUnpacked(frame: number, position: number, atoms: number | Int32Array): Float32Array {
    const all = new Float32Array(3 * this.index.nAtoms);
    readTriples(
      this.file,
      { position, width: 4, scale: ANGSTROM_PER_NM },
      frame,
      "positions",
      [0, all.length / 3],
      all,
    );
    return typeof atoms === "number" ? all.subarray(0, 3 * atoms) : gatherTriples(all, atoms);
  }

  private headOf(frame: number): DataView {
    if (frame === this.headFrame) return this.head;
    const offset = this.index.offsets[frame];
    this.headFrame = -1;
    // A frame of a few atoms is shorter than the longest header.
    this.file.readInto(this.headBytes, offset, 0, Math.min(LONGEST_HEADER, this.file.size - offset));
    this.headFrame = frame;
    return this.head;
  }

  private fail(frame: number, reason: string): never {
    throw new FormatError(this.file.path, reason, { frame, byte: this.index.offsets[frame] });
  }
}

export const XTC: Format = {
  name: "XTC",
  extensions: ["xtc"],
  programs: "GROMACS, OpenMM, LAMMPS",
  holds: "positions, cell, time",
  recognises: (head) => head.length >= 4 && isMagic(head.readInt32BE(0)),
  frames: { index: indexFrames, reader: (file, index: XtcIndex) => new XtcReader(file, index) },
  writers: [XTC_WRITER],
};
