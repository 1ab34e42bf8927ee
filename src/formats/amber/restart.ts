// Amber's text restart: a title, a line with the count, time and temperature, then positions, velocities and a box in 6F12.7.
import type { Spans } from "../../support/spans.js";
import type { Format, FrameField, IndexHints } from "../format.js";
import { checkAtomCount, type ScannedFrame, textFrames } from "../text/frames.js";
import { headLines, NUMBER } from "../text/head.js";
import { Lines } from "../text/lines.js";
import { cellOfBox } from "./box.js";
import { NumberBlock } from "./number-block.js";
import { VELOCITY_SCALE } from "./units.js";
import { RST7_WRITER } from "./writers.js";

const BLOCK = new NumberBlock(12, 6);
const COUNT_LINE = new RegExp(String.raw`^\s*\d+(\s+${NUMBER}){0,3}$`);
const NUMBERS = /^(?:[ \d-]{4}\.\d{7}|\*{12}){3,6}$/;

/** Moves to the count's line. The title before it may be blank. */
function findCount(lines: Lines): void {
  lines.expect("the number of atoms");
  const first = lines.mark();
  lines.expect("the atoms");
  if (!NUMBERS.test(lines.bytes.toString("latin1", lines.start, Math.min(lines.end, lines.start + 80)))) return;
  lines.seek(first);
  lines.next();
}

/** Whether velocities follow the positions. Leaves `lines` where it was. */
function hasVelocities(lines: Lines, nAtoms: number, hints: IndexHints): boolean {
  const afterPositions = lines.markNext();
  let answer = lines.nextFilled();
  if (answer) {
    // For one or two atoms, a single line may be either. Velocities never have a box's angles.
    const fitsVelocities = nAtoms <= 2 && lines.length === BLOCK.lineLength(nAtoms);
    const isBox = BLOCK.boxOn(lines)?.some(Boolean) && (nAtoms === 2 || hints.cellAngles);
    answer = lines.nextFilled() || (fitsVelocities && !isBox);
  }
  lines.seek(afterPositions);
  return answer;
}

function scanRestart(lines: Lines, hints: IndexHints): ScannedFrame {
  findCount(lines);
  const nFields = lines.split();
  const nAtoms = lines.checkCount(lines.integerField(0, "the number of atoms"), 3 * BLOCK.width, "atoms");
  checkAtomCount(lines, nAtoms);
  const time = nFields > 1 ? lines.decimalField(1, "the time") : undefined;
  const temperature = nFields > 2 ? lines.decimalField(2, "the temperature") : undefined;
  const start = lines.markNext();
  BLOCK.skip(lines, nAtoms);
  const velocities = hasVelocities(lines, nAtoms, hints);
  if (velocities) BLOCK.skip(lines, nAtoms);
  const frame = { start, nAtoms, time, temperature, velocities };
  if (!lines.nextFilled()) return frame;
  const box = BLOCK.boxOn(lines) ?? lines.fail(`expected the box after ${nAtoms} atoms, but found ${lines.quote()}`);
  if (lines.exhausted && box.length === 3) lines.fail("the file ends before the box's angles");
  const cell = cellOfBox(lines, box, hints);
  if (lines.nextFilled()) lines.fail(`expected nothing after the box, but found ${lines.quote()}`);
  return { ...frame, cell };
}

function readAtoms(lines: Lines, spans: Spans, out: Float32Array, field: FrameField, nAtoms: number): void {
  if (field === "velocities") BLOCK.skip(lines, nAtoms);
  BLOCK.read(lines, spans, out, field === "velocities" ? VELOCITY_SCALE : 1);
}

export const RST7: Format = {
  name: "RST7",
  extensions: ["rst7", "inpcrd", "restrt", "rst", "crd"],
  programs: "Amber, LEaP, CPPTRAJ",
  holds: "one frame, with box, time, velocities and temperature",
  recognises(head) {
    const lines = headLines(head, 3);
    return [0, 1].some((count) => COUNT_LINE.test(lines[count] ?? "") && NUMBERS.test(lines[count + 1] ?? ""));
  },
  frames: textFrames((lines, first, hints) => (first ? null : scanRestart(lines, hints)), readAtoms),
  writers: [RST7_WRITER],
};
