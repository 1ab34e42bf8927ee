import { cellFromVectors } from "../../support/cell.js";
import { checkedHeader } from "../binary/damage.js";
import { readTriples } from "../binary/vectors.js";
import type { Format, FrameField, FrameIndex, FrameReader } from "../format.js";
import type { InputFile } from "../input-file.js";
import { recognises, RELEASES } from "./input.js";
import { readSystem, type System } from "./system.js";
import { topologyOf } from "./topology.js";

const ANGSTROMS_A_NANOMETRE = 10;

interface TprIndex extends FrameIndex, Pick<System, "box" | "width"> {
  readonly starts: Partial<Record<FrameField, number>>;
}

function index(file: InputFile): TprIndex {
  const { nAtoms, box, width, starts } = readSystem(file);
  return { nAtoms, nFrames: 1, box, width, starts };
}

function reader(file: InputFile, { box, width, starts }: TprIndex): FrameReader {
  const scale = ANGSTROMS_A_NANOMETRE;
  return {
    header: (frame) => checkedHeader(file, frame, { time: null, cell: box && cellFromVectors(box, scale) }),
    has: (_, field) => starts[field] !== undefined,
    read(frame, field, spans, out) {
      const position = starts[field];
      if (position !== undefined) readTriples(file, { position, width, scale }, frame, field, spans, out);
      return position !== undefined;
    },
  };
}

export const TPR: Format = {
  name: "TPR",
  extensions: ["tpr"],
  programs: RELEASES,
  holds: "names, types, masses, charges, elements, bonds, segments and molecules; positions, velocities and cell",
  recognises,
  readTopology: (file) => topologyOf(readSystem(file)),
  frames: { index, reader },
};
