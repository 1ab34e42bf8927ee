import { checkedHeader, endsInZeros, reportCut } from "../binary/damage.js";
import type { Format, FrameIndex, FrameReader } from "../format.js";
import type { InputFile } from "../input-file.js";
import { type CellLayout, cellLayoutOf, cellOf } from "./cell.js";
import { DcdFrames } from "./frames.js";
import { type DcdHeader, readHeader } from "./header.js";
import { encodingOf } from "./records.js";
import { DCD_WRITER } from "./writer.js";

interface DcdIndex extends FrameIndex, DcdHeader {
  readonly cellLayout: CellLayout;
}

/** Lost or added bytes shift every later frame, so bisection finds the first such frame. */
function framesInPlace(frames: DcdFrames, nFrames: number): number {
  if (nFrames === 0 || frames.endsWell(nFrames - 1)) return nFrames;
  let [low, high] = [0, nFrames - 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (frames.endsWell(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The count in the header is often wrong, so the file's size decides. */
function index(file: InputFile): DcdIndex {
  const header = readHeader(file);
  const frames = new DcdFrames(file, header);
  const afterFirst = file.size - frames.start(1);
  const bySize = afterFirst < 0 ? 0 : 1 + Math.floor(afterFirst / frames.frameBytes(1));
  const nFrames = framesInPlace(frames, bySize);
  if (nFrames < bySize && !endsInZeros(file, frames.start(nFrames + 1) - header.markerBytes))
    throw frames.damage(nFrames);
  if (nFrames === 0 || frames.start(nFrames) < file.size) reportCut(file, nFrames, header.nAtoms);
  const firstCell = frames.cellValues(0);
  return { ...header, nFrames, cellLayout: firstCell ? cellLayoutOf(header, firstCell) : "triangle" };
}

function reader(file: InputFile, index: DcdIndex): FrameReader {
  const frames = new DcdFrames(file, index);
  const { firstStep, stepsAFrame, timestep, cellLayout } = index;
  return {
    header(frame) {
      const values = frames.cellValues(frame);
      const cell = values && cellOf(values, cellLayout);
      if (stepsAFrame < 1) return checkedHeader(file, frame, { time: null, cell });
      const step = firstStep + frame * stepsAFrame;
      return checkedHeader(file, frame, { time: timestep > 0 ? step * timestep : null, step, cell });
    },
    read(frame, field, spans, out) {
      if (field === "positions") frames.readPositions(frame, spans, out);
      return field === "positions";
    },
  };
}

export const DCD: Format = {
  name: "DCD",
  extensions: ["dcd"],
  programs: "CHARMM, NAMD, OpenMM, LAMMPS, X-PLOR",
  holds: "positions, time and cell",
  recognises: (head) => encodingOf(head) !== undefined,
  frames: { index, reader },
  writers: [DCD_WRITER],
};
