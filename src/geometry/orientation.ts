// Most formats store a cell's lengths and angles, and so imply a along x, b in the xy plane and c above it.
import { addScaled, type Cell, cellFromDimensions, cross, dimensionsOf, dot, norm } from "../support/cell.js";
import type { Vector } from "../support/cell.js";

/** Of a vector's length: what single precision may put it off its axis by. */
const TOLERANCE = 1e-6;
const ZERO: Vector = [0, 0, 0];

/** The rows of a rotation. */
export type Rotation = readonly [Vector, Vector, Vector];

const unit = (v: Vector): Vector => addScaled(ZERO, 1 / norm(v), v);
const without = (v: Vector, axis: Vector): Vector => addScaled(v, -dot(v, axis), axis);

const isSmall = (value: number, of: Vector): boolean => value === 0 || Math.abs(value) <= TOLERANCE * norm(of);

export function isUpright(cell: Cell): boolean {
  const a = cell[0];
  const b = cell[1];
  const c = cell[2];
  return (
    isSmall(a[1], a) &&
    isSmall(a[2], a) &&
    isSmall(b[2], b) &&
    a[0] >= 0 &&
    b[1] >= 0 &&
    c[2] >= 0 &&
    (norm(a) > 0 || (isSmall(b[0], b) && isSmall(c[0], c))) &&
    (norm(b) > 0 || isSmall(c[1], c))
  );
}

/** Right-handed axes that follow the cell's vectors, as far as it has them. */
function axesOf(cell: Cell): Rotation {
  const axes: (Vector | undefined)[] = [];
  const perpendicular = (v: Vector): Vector => unit(axes.reduce<Vector>((w, axis) => (axis ? without(w, axis) : w), v));
  for (const vector of cell) axes.push(norm(vector) > 0 ? perpendicular(vector) : undefined);
  const [only, second] = axes.filter((axis) => axis !== undefined);
  if (!second) axes[axes.indexOf(undefined)] = perpendicular(Math.abs(only[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]);
  const axis = (i: number): Vector => axes[i] ?? cross(axes[(i + 1) % 3] as Vector, axes[(i + 2) % 3] as Vector);
  return [axis(0), axis(1), axis(2)];
}

/**
 * The rotation that sets a cell upright, and the cell afterwards. No rotation does that for a left-handed cell, and a
 * reflection would change the molecules' hand; but its three vectors reversed span the same lattice at the same angles.
 */
export function setUpright(cell: Cell): { rotation: Rotation; cell: Cell } {
  const sign = dot(cell[0], cross(cell[1], cell[2])) < 0 ? -1 : 1;
  const [a, b, c] = cell.map((vector) => addScaled(ZERO, sign, vector));
  return { rotation: axesOf([a, b, c]), cell: cellFromDimensions(dimensionsOf(cell)) as Cell };
}

/** Rotates x y z triples about the origin, in place. */
export function rotateVectors(values: Float32Array, [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]: Rotation): void {
  for (let i = 0; i < values.length; i += 3) {
    const x = values[i];
    const y = values[i + 1];
    const z = values[i + 2];
    values[i] = xx * x + xy * y + xz * z;
    values[i + 1] = yx * x + yy * y + yz * z;
    values[i + 2] = zx * x + zy * y + zz * z;
  }
}
