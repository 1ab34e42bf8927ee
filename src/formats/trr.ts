// GROMACS's full-precision trajectory. Each frame is a big-endian header that gives the sizes of the blocks after it:
// box, virial, pressure, positions, velocities and forces, any of which may be absent.
import { cellFromVectors } from "../support/cell.js";
import { FormatError } from "../support/errors.js";
import { shared } from "../support/shared-array.js";
import { realAt } from "./binary/cursor.js";
import { checkedHeader, dropZeroedEnd, reportCut } from "./binary/damage.js";
import { readTriples } from "./binary/vectors.js";
import type { Format, FrameField, FrameHeader, FrameIndex, FrameReader } from "./format.js";
import type { InputFile } from "./input-file.js";
import { TRR_AT, TRR_FIELDS, TRR_INTEGERS_END, TRR_MAGIC, TRR_SCALES } from "./gromacs-layout.js";
import { TRR_WRITER } from "./gromacs-writers.js";

const LONGEST_HEAD = TRR_INTEGERS_END + (2 + 9) * 8;

interface TrrIndex extends FrameIndex {
  readonly offsets: Float64Array;
}

interface FrameLayout {
  readonly head: Buffer;
  readonly nAtoms: number;
  readonly width: number;
  readonly starts: Partial<Record<FrameField, number>>;
  readonly end: number;
}

function recognises(head: Buffer): boolean {
  return (
    head.length >= 12 && head.readInt32BE(0) === TRR_MAGIC && head.readInt32BE(4) === 13 && head.readInt32BE(8) === 12
  );
}

function layoutAt(file: InputFile, frame: number, byte: number): FrameLayout {
  const fail = (reason: string): never => {
    throw new FormatError(file.path, reason, { frame, byte });
  };
  const head = file.read(byte, LONGEST_HEAD);
  if (!recognises(head))
    fail(`no TRR frame starts here. The file is damaged${frame ? "" : ", or is in another format"}.`);
  const nAtoms = head.readInt32BE(TRR_AT.nAtoms);
  if (nAtoms < 1) fail(`the frame claims ${nAtoms} atoms.`);
  let width = 0;
  const blockSize = (block: keyof typeof TRR_AT, count: number): number => {
    const size = head.readInt32BE(TRR_AT[block]);
    width ||= size / count;
    if (size === 0 || (size === width * count && (width === 4 || width === 8))) return size;
    return fail(`the header is damaged: ${size} bytes of ${block} do not fit a frame of ${nAtoms} atoms.`);
  };
  const matrices = blockSize("box", 9) + blockSize("virial", 9) + blockSize("pressure", 9);
  const sizes = TRR_FIELDS.map((field) => blockSize(field, 3 * nAtoms));
  if (width === 0) fail("the header is damaged: it lists no data.");
  const starts: FrameLayout["starts"] = {};
  let end = byte + TRR_INTEGERS_END + 2 * width + matrices;
  TRR_FIELDS.forEach((field, i) => {
    if (sizes[i]) starts[field] = end;
    end += sizes[i];
  });
  return { head, nAtoms, width, starts, end };
}

function index(file: InputFile): TrrIndex {
  const offsets: number[] = [];
  let nAtoms: number | undefined;
  let byte = 0;
  while (byte + TRR_INTEGERS_END <= file.size) {
    const frame = offsets.length;
    let layout: FrameLayout;
    try {
      layout = layoutAt(file, frame, byte);
    } catch (error) {
      if (dropZeroedEnd(file, offsets, byte, TRR_AT.nAtoms)) break;
      throw error;
    }
    nAtoms ??= layout.nAtoms;
    if (layout.nAtoms !== nAtoms)
      throw new FormatError(file.path, `the frame has ${layout.nAtoms} atoms, but the first has ${nAtoms}.`, { frame });
    if (layout.end > file.size || 12 * nAtoms > file.size) break;
    offsets.push(byte);
    byte = layout.end;
  }
  if (byte < file.size) reportCut(file, offsets.length, nAtoms);
  return { nAtoms: nAtoms ?? 0, nFrames: offsets.length, offsets: shared(Float64Array.from(offsets)) };
}

function headerOf({ head, width }: FrameLayout): FrameHeader {
  const real = (i: number): number => realAt(head, TRR_INTEGERS_END + i * width, width);
  const box = head.readInt32BE(TRR_AT.box) ? Array.from({ length: 9 }, (_, i) => real(2 + i)) : null;
  return {
    time: real(0),
    step: head.readInt32BE(TRR_AT.step),
    cell: box && cellFromVectors(box, TRR_SCALES.positions),
  };
}

function reader(file: InputFile, { offsets }: TrrIndex): FrameReader {
  let last: { frame: number; layout: FrameLayout } | undefined;
  const layoutOf = (frame: number): FrameLayout => {
    if (last?.frame !== frame) last = { frame, layout: layoutAt(file, frame, offsets[frame]) };
    return last.layout;
  };
  return {
    header: (frame) => checkedHeader(file, frame, headerOf(layoutOf(frame))),
    has: (frame, field) => field in layoutOf(frame).starts,
    read(frame, field, spans, out) {
      const { starts, width } = layoutOf(frame);
      const position = starts[field];
      if (position === undefined) return false;
      readTriples(file, { position, width, scale: TRR_SCALES[field] }, frame, field, spans, out);
      return true;
    },
  };
}

export const TRR: Format = {
  name: "TRR",
  extensions: ["trr"],
  programs: "GROMACS",
  holds: "positions, velocities, forces, time and cell, in single or double precision",
  recognises,
  frames: { index, reader },
  writers: [TRR_WRITER],
};
