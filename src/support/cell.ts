export type Vector = readonly [number, number, number];

/** The cell's vectors a, b and c in Å, as the file orients them. A zero vector means no periodicity along it. */
export type Cell = readonly [Vector, Vector, Vector];

/** a, b and c in Å, then alpha, beta and gamma in degrees. */
export type Dimensions = readonly [number, number, number, number, number, number];

const DEGREE = Math.PI / 180;
/** The least volume, as a share of that of a right-angled cell with the same sides. */
const FLATTEST = 1e-6;

export function dot(u: Vector, v: Vector): number {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

export function cross(u: Vector, v: Vector): Vector {
  return [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
}

export function norm(v: Vector): number {
  return Math.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

/** u + factor v */
export function addScaled(u: Vector, factor: number, v: Vector): Vector {
  return [u[0] + factor * v[0], u[1] + factor * v[1], u[2] + factor * v[2]];
}

// At constant pressure the functions below run for every frame, mostly before V8 has optimised them. So they use no
// closures and no destructuring of arrays, which are slow until then and slow to compile.

export function vectorAt(values: ArrayLike<number>, at: number, scale: number): Vector {
  // A literal with fractions makes an array of doubles, whatever it holds later: one kind of array for all cells.
  const vector: [number, number, number] = [0.5, 0.5, 0.5];
  vector[0] = values[at] * scale;
  vector[1] = values[at + 1] * scale;
  vector[2] = values[at + 2] * scale;
  return vector;
}

/** Nine numbers, a vector after another, times `scale`. Null if all are zero. */
export function cellFromVectors(values: ArrayLike<number>, scale = 1): Cell | null {
  for (let at = 0; at < 9; at++)
    if (values[at] !== 0) return [vectorAt(values, 0, scale), vectorAt(values, 3, scale), vectorAt(values, 6, scale)];
  return null;
}

/** Exactly zero at a right angle, and where a missing side leaves the angle without meaning. */
function cosine(angle: number, side: number, other: number): number {
  return angle === 90 || side * other === 0 ? 0 : Math.cos(angle * DEGREE);
}

/** Puts a along x and b in the xy plane. Null if all lengths are zero; holds NaN if the angles make no cell. */
export function cellFromDimensions(dimensions: ArrayLike<number>): Cell | null {
  const a = dimensions[0];
  const b = dimensions[1];
  const c = dimensions[2];
  const cosBeta = cosine(dimensions[4], a, c);
  const cosGamma = cosine(dimensions[5], a, b);
  const sinGamma = Math.sqrt(1 - cosGamma * cosGamma);
  const cy = (cosine(dimensions[3], b, c) - cosBeta * cosGamma) / sinGamma;
  const cz = Math.sqrt(1 - cosBeta * cosBeta - cy * cy);
  return cellFromVectors([a, 0, 0, b * cosGamma, b * sinGamma, 0, c * cosBeta, c * cy, c * cz]);
}

/** The area that two vectors span. */
export function areaOf(u: Vector, v: Vector): number {
  const x = u[1] * v[2] - u[2] * v[1];
  const y = u[2] * v[0] - u[0] * v[2];
  const z = u[0] * v[1] - u[1] * v[0];
  return Math.sqrt(x * x + y * y + z * z);
}

function angleBetween(u: Vector, v: Vector): number {
  const along = dot(u, v);
  return along === 0 ? 90 : Math.atan2(areaOf(u, v), along) / DEGREE;
}

export function dimensionsOf(cell: Cell): Dimensions {
  const a = cell[0];
  const b = cell[1];
  const c = cell[2];
  return [norm(a), norm(b), norm(c), angleBetween(b, c), angleBetween(a, c), angleBetween(a, b)];
}

/** In Å³; zero unless the cell is periodic along all three vectors. */
export function volumeOf(cell: Cell | null): number {
  return cell ? Math.abs(dot(cell[0], cross(cell[1], cell[2]))) : 0;
}

/** For work on every frame's cell: does it again only when the numbers have changed. */
export function perCell<T>(work: (cell: Cell) => T): (cell: Cell) => T {
  const numbers = new Float64Array(9);
  let result: T;
  let isKnown = false;
  return (cell) => {
    let isSame = true;
    for (let at = 0; at < 9; at += 3) {
      const side = cell[at / 3];
      if (numbers[at] === side[0] && numbers[at + 1] === side[1] && numbers[at + 2] === side[2]) continue;
      isSame = false;
      numbers[at] = side[0];
      numbers[at + 1] = side[1];
      numbers[at + 2] = side[2];
    }
    if (isSame && isKnown) return result;
    // If the work throws, the last result must not pass for this cell's.
    isKnown = false;
    result = work(cell);
    isKnown = true;
    return result;
  };
}

/** The same array for equal cells, so it must not be changed. */
export const sharedDimensionsOf = perCell(dimensionsOf);

/** Why the numbers describe no cell, or undefined if they do. */
export const cellFault = perCell(findFault);

function findFault(cell: Cell): string | undefined {
  const lengths = norm(cell[0]) * norm(cell[1]) * norm(cell[2]);
  if (!Number.isFinite(lengths)) return "the cell's lengths or angles are impossible";
  // Every frame is checked, so the usual case comes first.
  if (lengths > 0) return volumeOf(cell) > FLATTEST * lengths ? undefined : "the cell is flat";
  const sides = cell.filter((v) => norm(v) > 0);
  if (sides.length < 2) return undefined;
  return areaOf(sides[0], sides[1]) > FLATTEST * norm(sides[0]) * norm(sides[1]) ? undefined : "the cell is flat";
}
