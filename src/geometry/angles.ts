// Angles in degrees, by atan2: an arc cosine loses half its digits near 0° and 180°.
import { cross, dot, norm, type Vector } from "../support/cell.js";
import type { Lattice } from "./lattice.js";

const DEGREES = 180 / Math.PI;
const image = new Float64Array(3);

/** The shortest vector from `from` to an image of `to`. In longer arrays, the points start at `i` and `j`. */
export function stepBetween(from: ArrayLike<number>, to: ArrayLike<number>, lattice: Lattice, i = 0, j = 0): Vector {
  lattice.minimumImage(to[j] - from[i], to[j + 1] - from[i + 1], to[j + 2] - from[i + 2], image);
  return [image[0], image[1], image[2]];
}

/** From 0 to 180; NaN if a vector is zero. */
export function angleBetween(u: Vector, v: Vector): number {
  const [sine, cosine] = [norm(cross(u, v)), dot(u, v)];
  return sine || cosine ? DEGREES * Math.atan2(sine, cosine) : NaN;
}

/** Of three steps in a row, from -180 to 180 with IUPAC's sign; NaN if two neighbouring steps are parallel. */
export function dihedralOf(first: Vector, second: Vector, third: Vector): number {
  const normal = cross(second, third);
  const [sine, cosine] = [norm(second) * dot(first, normal), dot(cross(first, second), normal)];
  return sine || cosine ? DEGREES * Math.atan2(sine || 0, cosine) : NaN;
}
