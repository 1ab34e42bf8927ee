// Amber's text trajectory: a title, then frames of 10F8.3, each perhaps after a replica header and before a box line.
// Nothing in it says how many atoms there are, or whether there is a box.
import { FormatError } from "../../support/errors.js";
import { warn } from "../../support/warn.js";
import type { Format, FrameCodec, IndexHints } from "../format.js";
import { type ScannedFrame, scanFrames, type TextIndex, textReader } from "../text/frames.js";
import { headLines } from "../text/head.js";
import { Lines } from "../text/lines.js";
import { cellOfBox } from "./box.js";
import { NumberBlock } from "./number-block.js";
import { MDCRD_WRITER } from "./writers.js";

const BLOCK = new NumberBlock(8, 10);
const REPLICA_HEADER = /^(H?REMD|RXSGLD)(\s+(-?[\d.]+|\*+)){4}$/;
const NUMBERS = /^(?:[ \d-]{4}\.\d{3}|\*{8}){3,10}$/;
const LINES_TO_JUDGE_BY = 1000;

function isReplicaHeader(lines: Lines): boolean {
  return lines.startsWith("REMD") || lines.startsWith("HREMD") || lines.startsWith("RXSGLD");
}

/** The header holds the replica, the exchange, the step, and the temperature or, for RXSGLD, the stage. */
function readReplicaHeader(lines: Lines): Partial<ScannedFrame> {
  if (!isReplicaHeader(lines))
    lines.fail(`expected a replica header, as in the first frame, but found ${lines.quote()}`);
  lines.splitAtLeast(5, "a replica header");
  const step = lines.fieldIsDecimal(3) ? lines.decimalField(3, "the step") : undefined;
  if (lines.startsWith("RXSGLD")) return { step, replicaIndex: lines.integerField(4, "the stage") };
  return { step, temperature: lines.decimalField(4, "the temperature") };
}

/** With one or two atoms a box line is as long as a frame, so the values and the topology must decide. */
function alternatesWithBox(lines: Lines, nAtoms: number, hints: IndexHints): boolean {
  for (let pair = 0; pair < LINES_TO_JUDGE_BY; pair++) {
    if (!lines.exhausted && !BLOCK.boxOn(lines)) return false;
    if (!lines.nextFilled() || !lines.nextFilled()) break;
  }
  if (hints.cellAngles) return true;
  const outcome = nAtoms === 2 ? "has a box's angles, and is read as one" : "could be a box, but is read as a frame";
  warn(`${lines.file.path}: every second line ${outcome}. A topology with a box would settle it.`);
  return nAtoms === 2;
}

/** The length of the box line that follows the first frame, or 0. Leaves `lines` where it was. */
function boxLineLength(lines: Lines, nAtoms: number, hasHeaders: boolean, hints: IndexHints): number {
  const afterFrame = lines.markNext();
  let length = lines.nextFilled() && !isReplicaHeader(lines) ? lines.length : 0;
  if (length !== 3 * BLOCK.width && length !== 6 * BLOCK.width) length = 0;
  else if (lines.exhausted && !BLOCK.boxOn(lines)) length = 0;
  else if (!hasHeaders && length === BLOCK.lineLength(nAtoms) && !alternatesWithBox(lines, nAtoms, hints)) length = 0;
  lines.seek(afterFrame);
  return length;
}

function readBox(lines: Lines, length: number, hints: IndexHints): ScannedFrame["cell"] {
  lines.expect("the box");
  const box = lines.length === length ? BLOCK.boxOn(lines) : undefined;
  if (box) return cellOfBox(lines, box, hints);
  lines.fail(
    `expected a box of ${length / BLOCK.width} numbers after ${hints.nAtoms} atoms, but found ${lines.quote()}`,
  );
}

const frames: FrameCodec<TextIndex> = {
  index(file, hints) {
    const { nAtoms } = hints;
    if (!nAtoms)
      throw new FormatError(file.path, "an mdcrd file does not say how many atoms it holds: open it with its topology");
    const lines = new Lines(file);
    lines.expect("the title");
    const isData = (line: string): boolean => NUMBERS.test(line) || REPLICA_HEADER.test(line);
    if (isData(lines.bytes.toString("latin1", lines.start, lines.end))) lines.back();
    let [hasHeaders, boxLength] = [false, 0];
    return scanFrames(lines, (first) => {
      if (!lines.nextFilled()) return null;
      if (!first) hasHeaders = isReplicaHeader(lines);
      const header = hasHeaders ? readReplicaHeader(lines) : {};
      if (!hasHeaders) lines.back();
      const start = lines.markNext();
      BLOCK.skip(lines, nAtoms);
      if (!first) boxLength = boxLineLength(lines, nAtoms, hasHeaders, hints);
      return { start, nAtoms, ...header, cell: boxLength ? readBox(lines, boxLength, hints) : null };
    });
  },
  reader: (file, index) => textReader(file, index, (lines, spans, out) => BLOCK.read(lines, spans, out)),
};

export const MDCRD: Format = {
  name: "MDCRD",
  extensions: ["mdcrd", "trj", "crd", "crdbox", "x"],
  programs: "Amber, CPPTRAJ",
  holds: "frames, with box and replica temperature",
  recognises(head) {
    const [first = "", second = "", third = ""] = headLines(head, 3);
    return NUMBERS.test(first) || NUMBERS.test(second) || (REPLICA_HEADER.test(second) && NUMBERS.test(third));
  },
  frames,
  writers: [MDCRD_WRITER],
};
