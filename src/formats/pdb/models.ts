import type { Cell } from "../../support/cell.js";
import { warn } from "../../support/warn.js";
import type { FrameCodec } from "../format.js";
import { eachAtomIn, type ScannedFrame, scanFrames, type TextIndex, textReader } from "../text/frames.js";
import { clockInTitle } from "../text/gromacs-title.js";
import type { Mark } from "../text/line-stream.js";
import { Lines } from "../text/lines.js";
import { endsModel, isAtom, readCryst1, refuseDamagedRecord } from "./records.js";

/** How a format of the PDB family holds an atom's position. */
export interface AtomRecord {
  /** Fails unless the current line holds all that the format needs. */
  check(lines: Lines): void;
  read(lines: Lines, out: Float32Array, at: number): void;
}

/** What earlier models showed of a file's cells. */
interface CellHistory {
  last: Cell | null;
  /** Each CRYST1 follows the ENDMDL of its model. */
  trails: boolean;
  /** A model that lacks the CRYST1 which should trail it. */
  frameWithout?: number;
}

/** Call on an ENDMDL. Moves to the CRYST1 right after it, if there is one. */
function movesToCryst1(lines: Lines): boolean {
  const after = lines.markNext();
  if (lines.nextFilled() && lines.startsWith("CRYST1")) return true;
  lines.seek(after);
  return false;
}

/** A cell holds until the next CRYST1, which may stand before its MODEL, inside it or, if the first does, after it. */
function scanModel(lines: Lines, record: AtomRecord, cells: CellHistory, isFirst: boolean): ScannedFrame | null {
  let start: Mark | undefined;
  let nextHeading: Mark | undefined;
  let [cell, clock, nAtoms, shortest] = [cells.last, {}, 0, Infinity];
  let [hasHeading, hasOwnCell, inModel, mayBeCut] = [false, false, false, false];
  while (lines.nextFilled()) {
    if (isAtom(lines)) {
      record.check(lines);
      start ??= lines.mark();
      mayBeCut = lines.exhausted && nAtoms > 0 && lines.length < shortest;
      shortest = Math.min(shortest, lines.length);
      nextHeading = undefined;
      nAtoms++;
    } else if (start && endsModel(lines)) {
      if (lines.startsWith("MODEL")) lines.seek(nextHeading ?? lines.mark());
      else if (lines.startsWith("ENDMDL") && !hasOwnCell && (isFirst || cells.trails)) {
        if (movesToCryst1(lines)) [cell, cells.trails] = [readCryst1(lines), true];
        else if (cells.trails) cells.frameWithout ??= lines.frame;
      }
      return { start, nAtoms, cell, ...clock };
    } else if (lines.startsWith("CRYST1")) {
      // Without ENDMDL, a second cell or a title after the atoms belongs to the next MODEL.
      if (start && hasOwnCell) nextHeading ??= lines.mark();
      else cell = readCryst1(lines);
      hasHeading = hasOwnCell = true;
    } else if (lines.startsWith("MODEL")) {
      hasHeading = inModel = true;
    } else if (lines.startsWith("TITLE")) {
      if (start) nextHeading ??= lines.mark();
      else if (lines.text().includes("t=")) clock = clockInTitle(lines.text(5));
      hasHeading = true;
    } else if (endsModel(lines)) {
      hasHeading = inModel = false;
    } else {
      refuseDamagedRecord(lines);
      mayBeCut = lines.exhausted && /^(A|AT|ATO|H|HE|HET|HETA|HETAT)$/.test(lines.text());
      hasHeading ||= lines.exhausted && !/^(CONECT|MASTER|TER)/.test(lines.text());
    }
  }
  if (!start) return hasHeading && !isFirst ? lines.fail("the file ends before the frame's atoms") : null;
  if (isFirst && (inModel || mayBeCut))
    warn(`${lines.file.path}: the file stops inside its only model, so the last atoms may be missing.`);
  return { start, nAtoms, cell, ...clock };
}

export function modelFrames(record: AtomRecord): FrameCodec<TextIndex> {
  return {
    index(file) {
      const lines = new Lines(file);
      const cells: CellHistory = { last: null, trails: false };
      const index = scanFrames(lines, (first) => {
        const model = scanModel(lines, record, cells, !first);
        cells.last = model?.cell ?? null;
        return model;
      });
      if (cells.frameWithout !== undefined)
        warn(
          `${file.path}: each CRYST1 is taken to belong to the model before it, as the first has no other, but none follows frame ${cells.frameWithout}. That frame keeps the cell before it.`,
        );
      return index;
    },
    reader: (file, index) =>
      textReader(file, index, (lines, spans, out) => {
        const advance = (): void => {
          do lines.expect("the frame's last atom");
          while (!isAtom(lines));
        };
        eachAtomIn(spans, advance, (at) => record.read(lines, out, at));
      }),
  };
}

/** Calls `visit` on each atom of the first model, and `other` on the other records up to its end. */
export function eachAtomOfFirstModel(lines: Lines, visit: () => void, other?: () => void): void {
  let hasAtoms = false;
  while (lines.nextFilled()) {
    if (isAtom(lines)) {
      visit();
      hasAtoms = true;
    } else if (hasAtoms && endsModel(lines)) {
      return;
    } else {
      refuseDamagedRecord(lines);
      other?.();
    }
  }
  if (!hasAtoms) lines.fail("the file has no ATOM or HETATM records");
}
