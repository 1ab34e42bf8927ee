// A cell is six doubles, the lower triangle of a matrix by rows: a, gamma, b, beta, alpha, c with the angles as degrees
// or as cosines, or else CHARMM's symmetric shape matrix, whose rows are the cell's vectors. The file does not say which.
import { type Cell, cellFromDimensions, cellFromVectors, cross, dot } from "../../support/cell.js";

/** NAMD, VMD, OpenMM and LAMMPS all pose as CHARMM 24 and write angles. */
const FIRST_VERSION_WITH_SHAPE = 26;
/** Of the truncated octahedron, the rhombic dodecahedron and the hexagonal prism. */
const USUAL_COSINES = [0, 1 / 3, -1 / 3, 1 / 2, -1 / 2];
const DEGREE = Math.PI / 180;

function shapeOf([xx, xy, yy, xz, yz, zz]: readonly number[]): Cell | null {
  return cellFromVectors([xx, xy, xz, xy, yy, yz, xz, yz, zz]);
}

function anglesOf(values: readonly number[]): number[] {
  return [values[4], values[3], values[1]];
}

function isDegrees(angle: number): boolean {
  return angle > 1 && angle < 180;
}

function isUsual(cosine: number): boolean {
  return USUAL_COSINES.some((usual) => Math.abs(cosine - usual) < 1e-5);
}

/** Judged on the first frame. Old CPPTRAJ posed as CHARMM 35 and wrote angles, which their values give away. */
export function holdsShapeMatrices(version: number, values: readonly number[]): boolean {
  if (version < FIRST_VERSION_WITH_SHAPE) return false;
  const angles = anglesOf(values);
  const shape = shapeOf(values);
  if (!shape || angles.every((angle) => Math.abs(angle) < 1e-5)) return true;
  if (!angles.every(isDegrees)) return !angles.every(isUsual);
  const [a, b, c] = shape;
  const positiveDefinite = cross(a, b)[2] > 0 && dot(a, cross(b, c)) > 0;
  return positiveDefinite && !angles.every((angle) => isUsual(Math.cos(angle * DEGREE)));
}

export function cellOf(values: readonly number[], isShape: boolean): Cell | null {
  const lengths = [values[0], values[2], values[5]];
  // VMD's and catdcd's stand-in for no cell.
  if (lengths.every((length) => length === 1)) return null;
  if (isShape) return shapeOf(values);
  const angles = anglesOf(values);
  if (angles.every((cosine) => Math.abs(cosine) <= 1))
    return cellFromDimensions([...lengths, ...angles.map((cosine) => 90 - Math.asin(cosine) / DEGREE)]);
  // Neither cosines nor degrees: a shape matrix from CHARMM 22 to 25.
  return angles.every(isDegrees) || lengths.includes(0) ? cellFromDimensions([...lengths, ...angles]) : shapeOf(values);
}
