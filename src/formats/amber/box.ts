import { type Cell, cellFromDimensions } from "../../support/cell.js";
import { warn } from "../../support/warn.js";
import type { IndexHints } from "../format.js";
import { checkedCell } from "../text/frames.js";
import type { Lines } from "../text/lines.js";

const OCTAHEDRAL_ANGLE = (Math.acos(-1 / 3) * 180) / Math.PI;

/** A prmtop records only beta. That fixes the other angles of a brick or a truncated octahedron; else they are NaN. */
export function anglesFromBeta(kindOfBox: number, beta: number): [number, number, number] {
  if (Math.abs(beta - OCTAHEDRAL_ANGLE) < 0.01) return [beta, beta, beta];
  if (kindOfBox === 2) return [OCTAHEDRAL_ANGLE, OCTAHEDRAL_ANGLE, OCTAHEDRAL_ANGLE];
  return kindOfBox === 1 && beta === 90 ? [90, 90, 90] : [NaN, beta, NaN];
}

/** The cell of a box line. Where it holds lengths alone, the topology gives the angles. */
export function cellOfBox(lines: Lines, box: readonly number[], { cellAngles }: IndexHints): Cell | null {
  if (box.length === 6) return checkedCell(lines, cellFromDimensions(box));
  const areKnown = cellAngles?.every(Number.isFinite) ?? true;
  if (lines.frame === 0 && box.some(Boolean) && !(cellAngles && areKnown)) {
    const outcome = areKnown ? "taking them as right angles" : "they are not right angles, so the cell is left out";
    warn(`${lines.file.path}: neither this file nor the topology gives all of the box's angles; ${outcome}.`);
  }
  return areKnown ? checkedCell(lines, cellFromDimensions([...box, ...(cellAngles ?? [90, 90, 90])])) : null;
}
