// A cell is six doubles, and the file does not say what they mean.
import { type Cell, cellFromDimensions, cellFromVectors } from "../../support/cell.js";
import type { DcdHeader } from "./header.js";

/**
 * - shape: the lower triangle of CHARMM's symmetric matrix, whose rows are the cell's vectors
 * - triangle: a, gamma, b, beta, alpha, c, with the angles as cosines or in degrees
 * - list: a, b, c, alpha, beta, gamma
 */
export type CellLayout = "shape" | "triangle" | "list";

/** NAMD, VMD, OpenMM and LAMMPS all pose as CHARMM 24 and write the triangle. */
const FIRST_VERSION_WITH_SHAPE = 26;
/** What CPPTRAJ poses as when it writes the list. */
const VERSION_WITH_LIST = 21;
/** Where the lower triangle has each element of the whole matrix. */
const SHAPE_ROWS = [0, 1, 3, 1, 2, 4, 3, 4, 5];
const DEGREE = Math.PI / 180;

function offDiagonal(values: readonly number[]): number[] {
  return [values[4], values[3], values[1]];
}

function isCosine(value: number): boolean {
  return Math.abs(value) <= 1;
}

function isDegrees(value: number): boolean {
  return value > 1 && value < 180;
}

/** A shape matrix has a positive determinant and minors. Lengths among angles seldom do, unless they are long. */
function couldBeShape([xx, xy, yy, xz, yz, zz]: readonly number[]): boolean {
  const determinant = xx * (yy * zz - yz ** 2) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  return xx * yy > xy ** 2 && determinant > 0 && ![xy, xz, yz].includes(90);
}

/** Judged on the first frame's values. */
export function cellLayoutOf({ version, byCpptraj }: DcdHeader, values: readonly number[]): CellLayout {
  const angles = offDiagonal(values);
  // CPPTRAJ poses as CHARMM 35 whether it writes a shape or cosines.
  if (angles.every(isCosine)) return version < FIRST_VERSION_WITH_SHAPE || byCpptraj ? "triangle" : "shape";
  if (byCpptraj && version === VERSION_WITH_LIST) return "list";
  if (version >= FIRST_VERSION_WITH_SHAPE)
    return angles.every(isDegrees) && !couldBeShape(values) ? "triangle" : "shape";
  // Neither cosines nor degrees: CHARMM 22 to 25 itself.
  return !angles.every(isDegrees) && couldBeShape(values) ? "shape" : "triangle";
}

export function cellOf(values: readonly number[], layout: CellLayout): Cell | null {
  if (layout === "list") return cellFromDimensions(values);
  if (layout === "shape") return cellFromVectors(SHAPE_ROWS.map((at) => values[at]));
  // VMD's stand-in for no cell.
  if (values[0] === 1 && values[2] === 1 && values[5] === 1) return null;
  const dimensions = [values[0], values[2], values[5], values[4], values[3], values[1]];
  if (isCosine(values[4]) && isCosine(values[3]) && isCosine(values[1]))
    for (let at = 3; at < 6; at++) dimensions[at] = 90 - Math.asin(dimensions[at]) / DEGREE;
  return cellFromDimensions(dimensions);
}
