import { addScaled, type Cell, cellFault, cross, dot, norm, perCell, type Vector, vectorAt } from "../support/cell.js";
import { ArgumentError } from "../support/errors.js";

const AXES: readonly Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const ZERO: Vector = [0, 0, 0];

const squareOf = (v: Vector): number => dot(v, v);

/** Replaces a vector by `candidate` if that is shorter. */
function shorten(vectors: Vector[], i: number, candidate: Vector): boolean {
  if (squareOf(candidate) >= squareOf(vectors[i]) * (1 - 1e-12)) return false;
  vectors[i] = candidate;
  return true;
}

/** Returns whether a vector could be shortened by those before it. */
function shortenOne(vectors: Vector[]): boolean {
  for (let i = 1; i < vectors.length; i++) {
    for (let j = 0; j < i; j++) {
      const steps = Math.round(dot(vectors[j], vectors[i]) / squareOf(vectors[j]));
      if (steps && shorten(vectors, i, addScaled(vectors[i], -steps, vectors[j]))) return true;
    }
  }
  for (let signs = 0; signs < 4 && vectors.length === 3; signs++) {
    const stepped = addScaled(vectors[2], signs & 1 ? 1 : -1, vectors[0]);
    if (shorten(vectors, 2, addScaled(stepped, signs & 2 ? 1 : -1, vectors[1]))) return true;
  }
  return false;
}

const byLength = (u: Vector, v: Vector): number => squareOf(u) - squareOf(v);

/** The shortest basis of the same lattice (Minkowski's), shortest vector first. */
function reduceBasis(basis: readonly Vector[]): Vector[] {
  const vectors = basis.slice();
  do vectors.sort(byLength);
  while (shortenOne(vectors));
  return vectors;
}

/** Perpendicular unit vectors, the first along the basis's first and the second in the plane of its first two. */
function axesAlong(basis: readonly Vector[]): Vector[] {
  const axes: Vector[] = [];
  const across = (v: Vector): Vector => axes.reduce((rest, axis) => addScaled(rest, -dot(rest, axis), axis), v);
  const add = ([x, y, z]: Vector, length = norm([x, y, z])): number => axes.push([x / length, y / length, z / length]);
  for (const v of basis) add(across(v));
  while (axes.length < 2) add(AXES.map(across).reduce((best, v) => (norm(v) > norm(best) ? v : best)));
  if (axes.length < 3) add(cross(axes[0], axes[1]));
  return axes;
}

/** For the usual cell, which has a along x and b in the xy plane, and is not flat. */
function uprightBrick(a: Vector, b: Vector, c: Vector, shortest: number): number[] | undefined {
  if (a[1] || a[2] || b[2] || Math.min(a[0], b[1], c[2]) <= shortest / 2) return undefined;
  return [1, 0, 0, 0, 1, 0, 0, 0, 1, a[0], b[0], b[1], c[0], c[1], c[2]];
}

function brickOf(given: readonly Vector[], reduced: readonly Vector[], shortest: number): number[] {
  const upright = given.length === 3 && uprightBrick(given[0], given[1], given[2], shortest);
  if (upright) return upright;
  // The file's own vectors usually need no turning, which keeps coordinates exact.
  const ownAxes = axesAlong(given);
  const isChunky = given.every((v, i) => dot(ownAxes[i], v) > shortest / 2);
  const [a = ZERO, b = ZERO, c = ZERO] = isChunky ? given : reduced;
  const [x, y, z] = isChunky ? ownAxes : axesAlong(reduced);
  return [...x, ...y, ...z, dot(a, x), dot(b, x), dot(b, y), dot(c, x), dot(c, y), dot(c, z)];
}

/** The basis, filled up to three vectors, then the rows that give a point's coefficients along its periodic ones. */
function withDuals(basis: readonly Vector[]): Float64Array {
  const [u, v, w] = basis.length === 3 ? basis : axesAlong(basis).map((axis, i) => basis[i] ?? axis);
  const dual = (normal: Vector, i: number): Vector =>
    addScaled(ZERO, i < basis.length ? 1 / dot(u, cross(v, w)) : 0, normal);
  return Float64Array.of(...u, ...v, ...w, ...dual(cross(v, w), 0), ...dual(cross(w, u), 1), ...dual(cross(u, v), 2));
}

/** One of each opposite pair of lattice vectors that can bring a point in the reduced cell nearer. */
function neighboursOf(reduced: readonly Vector[]): Float64Array {
  const isRightAngled = reduced.every((p, i) => reduced.every((q, j) => i === j || dot(p, q) === 0));
  const neighbours = new Float64Array(isRightAngled ? 0 : 3 * Math.floor(3 ** reduced.length / 2));
  for (let at = 0; at < neighbours.length; at++) {
    // The neighbour's number, in base 3, gives its steps of -1, 0 or 1 along each vector.
    for (let side = 0, digits = Math.floor(at / 3); side < reduced.length; side++, digits = Math.floor(digits / 3)) {
      neighbours[at] += ((digits % 3) - 1) * reduced[side][at % 3];
    }
  }
  return neighbours;
}

/**
 * The periodic images that a cell defines, along three, two, one or none of its vectors. At constant pressure every
 * frame has its own, so each part is worked out only when it is needed.
 */
export class Lattice {
  /** From any point to its own nearest image; Infinity without periodicity. */
  readonly shortest: number;
  private readonly given: readonly Vector[];
  private readonly reduced: readonly Vector[];
  private knownBrick: readonly number[] | undefined;
  private rounding: Float64Array | undefined;
  private neighbours: Float64Array | undefined;

  private constructor(cell: Cell | null) {
    const fault = cell && cellFault(cell);
    if (fault) throw new ArgumentError(`Periodic images are undefined: ${fault}.`);
    this.given = cell?.map((v) => vectorAt(v, 0, 1)).filter(norm) ?? [];
    this.reduced = reduceBasis(this.given);
    this.shortest = this.reduced.length ? norm(this.reduced[0]) : Infinity;
  }

  /** Axes in which the lattice is lower triangular, then ax, bx, by, cx, cy, cz in them: see simd/assembly/brick.ts. */
  get brick(): readonly number[] {
    return (this.knownBrick ??= brickOf(this.given, this.reduced, this.shortest));
  }

  private static readonly none = new Lattice(null);
  private static readonly ofCell = perCell((cell) => new Lattice(cell));

  /** Cheap for the cell that was last asked for. */
  static of(cell: Cell | null): Lattice {
    return cell ? Lattice.ofCell(cell) : Lattice.none;
  }

  /** Writes the shortest image of a displacement to `out`, and returns its squared length. */
  minimumImage(dx: number, dy: number, dz: number, out: Float64Array): number {
    let squared = dx * dx + dy * dy + dz * dz;
    const certain = (this.shortest * this.shortest) / 4;
    if (squared > certain) {
      const m = (this.rounding ??= withDuals(this.reduced));
      const neighbours = (this.neighbours ??= neighboursOf(this.reduced));
      const i = Math.round(m[9] * dx + m[10] * dy + m[11] * dz);
      const j = Math.round(m[12] * dx + m[13] * dy + m[14] * dz);
      const k = Math.round(m[15] * dx + m[16] * dy + m[17] * dz);
      dx -= i * m[0] + j * m[3] + k * m[6];
      dy -= i * m[1] + j * m[4] + k * m[7];
      dz -= i * m[2] + j * m[5] + k * m[8];
      squared = dx * dx + dy * dy + dz * dz;
      // Rounding is not enough in a skewed cell: step to a nearer image until there is none.
      for (let n = 0; n < neighbours.length && squared > certain; n += 3) {
        const side = dx * neighbours[n] + dy * neighbours[n + 1] + dz * neighbours[n + 2] > 0 ? 1 : -1;
        const x = dx - side * neighbours[n];
        const y = dy - side * neighbours[n + 1];
        const z = dz - side * neighbours[n + 2];
        if (!(x * x + y * y + z * z < squared)) continue;
        dx = x;
        dy = y;
        dz = z;
        squared = x * x + y * y + z * z;
        n = -3;
      }
    }
    out[0] = dx;
    out[1] = dy;
    out[2] = dz;
    return squared;
  }
}
