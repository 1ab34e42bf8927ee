// The records that PDB and PQR share.
import type { Cell } from "../../support/cell.js";
import { crystalCell } from "../text/frames.js";
import type { Lines } from "../text/lines.js";
import { isLetter } from "../text/numbers.js";

const POINT = 46;

export function isAtom(lines: Lines): boolean {
  return lines.startsWith("ATOM") || lines.startsWith("HETATM");
}

/** END, ENDMDL and MODEL each close the atoms before them. */
export function endsModel(lines: Lines): boolean {
  return lines.startsWith("ENDMDL") || lines.startsWith("MODEL") || (lines.startsWith("END") && lines.isBlank(3, 4));
}

/** Unknown records are skipped, so an atom with a damaged start would otherwise vanish without a word. */
export function refuseDamagedRecord(lines: Lines): void {
  if (lines.find(0) >= 0) lines.fail("the line holds zero bytes: the file is damaged");
  if (lines.startsWith("REM") || lines.startsWith("#") || lines.startsWith("SIGATM")) return;
  const hasCoordinates = lines.byte(34) === POINT && lines.byte(42) === POINT && lines.byte(50) === POINT;
  const isShifted = !isLetter(lines.byte(0)) && /(ATOM|HETATM) *\d/.test(lines.text(0, 24));
  if (hasCoordinates || isShifted)
    lines.fail(`the line looks like an atom, but does not start with ATOM or HETATM: ${lines.quote()}`);
}

const CRYST1_BOUNDS = [6, 15, 24, 33, 40, 47, 54];

export function readCryst1(lines: Lines): Cell | null {
  if (lines.exhausted && lines.length < 54) lines.fail("the file ends inside CRYST1");
  // Programs that ignore the columns still separate the numbers, and those that keep them may not.
  lines.split(6);
  const separate = [0, 1, 2, 3, 4, 5].every((field) => lines.fieldIsDecimal(field));
  const dimensions = CRYST1_BOUNDS.slice(1).map((to, i) => {
    if (separate) return lines.decimalField(i, "the cell");
    return i >= 3 && lines.length <= 33 ? 90 : lines.decimal(CRYST1_BOUNDS[i], to, "the cell");
  });
  return crystalCell(lines, dimensions);
}
