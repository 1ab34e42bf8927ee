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
  return Math.sqrt(dot(v, v));
}

/** u + factor v */
export function addScaled(u: Vector, factor: number, v: Vector): Vector {
  return [u[0] + factor * v[0], u[1] + factor * v[1], u[2] + factor * v[2]];
}

/** Nine numbers, a vector after another, times `scale`. Null if all are zero. */
export function cellFromVectors(values: ArrayLike<number>, scale = 1): Cell | null {
  const vector = (at: number): Vector => [values[at] * scale, values[at + 1] * scale, values[at + 2] * scale];
  const cell: Cell = [vector(0), vector(3), vector(6)];
  return cell.some((v) => norm(v) !== 0) ? cell : null;
}

/** Puts a along x and b in the xy plane. Null if all lengths are zero; holds NaN if the angles make no cell. */
export function cellFromDimensions(dimensions: ArrayLike<number>): Cell | null {
  const [a, b, c, alpha, beta, gamma] = Array.from(dimensions);
  // Exactly zero at a right angle, and where a missing side leaves the angle without meaning.
  const cosine = (angle: number, side: number, other: number): number =>
    angle === 90 || side * other === 0 ? 0 : Math.cos(angle * DEGREE);
  const [cosAlpha, cosBeta, cosGamma] = [cosine(alpha, b, c), cosine(beta, a, c), cosine(gamma, a, b)];
  const sinGamma = Math.sqrt(1 - cosGamma ** 2);
  const cy = (cosAlpha - cosBeta * cosGamma) / sinGamma;
  return cellFromVectors([
    a,
    0,
    0,
    b * cosGamma,
    b * sinGamma,
    0,
    c * cosBeta,
    c * cy,
    c * Math.sqrt(1 - cosBeta ** 2 - cy ** 2),
  ]);
}

export function dimensionsOf([a, b, c]: Cell): Dimensions {
  const angle = (u: Vector, v: Vector): number =>
    dot(u, v) === 0 ? 90 : Math.atan2(norm(cross(u, v)), dot(u, v)) / DEGREE;
  return [norm(a), norm(b), norm(c), angle(b, c), angle(a, c), angle(a, b)];
}

/** In Å³; zero unless the cell is periodic along all three vectors. */
export function volumeOf(cell: Cell | null): number {
  return cell ? Math.abs(dot(cell[0], cross(cell[1], cell[2]))) : 0;
}

/** For work on every frame's cell: does it again only when the numbers have changed. */
export function perCell<T>(work: (cell: Cell) => T): (cell: Cell) => T {
  const numbers = new Float64Array(9).fill(NaN);
  let result: T;
  return (cell) => {
    let isSame = true;
    for (let i = 0, at = 0; i < 3; i++) {
      const side = cell[i];
      for (let axis = 0; axis < 3; axis++, at++) {
        isSame &&= numbers[at] === side[axis];
        numbers[at] = side[axis];
      }
    }
    return isSame ? result : (result = work(cell));
  };
}

/** Why the numbers describe no cell, or undefined if they do. */
export const cellFault = perCell(findFault);

function findFault(cell: Cell): string | undefined {
  const lengths = norm(cell[0]) * norm(cell[1]) * norm(cell[2]);
  if (!Number.isFinite(lengths)) return "the cell's lengths or angles are impossible";
  // Every frame is checked, so the usual case comes first.
  if (lengths > 0) return volumeOf(cell) > FLATTEST * lengths ? undefined : "the cell is flat";
  const sides = cell.filter((v) => norm(v) > 0);
  if (sides.length < 2) return undefined;
  return norm(cross(sides[0], sides[1])) > FLATTEST * norm(sides[0]) * norm(sides[1]) ? undefined : "the cell is flat";
}
