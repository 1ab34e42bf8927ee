// The fast geometry that users' own analyses need, with their arguments checked.
import { addToHistogram, binCentres, type Bins, checkBins } from "../geometry/bins.js";
import { Lattice } from "../geometry/lattice.js";
import type { Pairs } from "../geometry/pair-search.js";
import { applyFit, bestFit, fitTarget } from "../geometry/superposition.js";
import { AtomGroup } from "../model/atom-group.js";
import { type CellLike, toCell } from "../model/from-arrays.js";
import { threadedPairs } from "../parallel/team/shared-searches.js";
import { checkOptions, refuse } from "../support/arguments.js";
import type { Cell } from "../support/cell.js";
import { ArgumentError } from "../support/errors.js";
import { checkWeights } from "../model/fit-reference.js";
import { sortRows, take } from "./group-rows.js";
import type { Histogram } from "./reducers.js";

/** A group on its current frame, or a flat array of x y z by point, in Å. */
export type Positions = AtomGroup | ArrayLike<number>;

function xyzOf(name: string, points: Positions): ArrayLike<number> {
  if (points instanceof AtomGroup) return points.readPositions();
  if (typeof points === "object" && points?.length % 3 === 0 && (!points.length || typeof points[0] === "number"))
    return points;
  return refuse(name, "an AtomGroup or a flat array of x y z", points);
}

function cellFor(given: CellLike | undefined, ...points: (Positions | null)[]): Cell | null {
  if (given !== undefined) return toCell("cell", given);
  return points.find((group) => group instanceof AtomGroup)?.universe.trajectory.current.cell ?? null;
}

function needSameLength(user: string, a: ArrayLike<number>, b: ArrayLike<number>): void {
  if (a.length !== b.length)
    throw new ArgumentError(`${user} pairs points one to one, but got ${a.length / 3} and ${b.length / 3}.`);
}

const image = new Float64Array(3);

/** The shortest image of each of some flat x y z displacements, exact in any cell. */
export function minimumImage(vectors: ArrayLike<number>, cell: CellLike): Float64Array {
  if (cell === undefined) refuse("minimumImage's cell", "a cell, or null", cell);
  const [xyz, lattice] = [xyzOf("vectors", vectors), Lattice.of(toCell("cell", cell))];
  const shortest = new Float64Array(xyz.length);
  for (let at = 0; at < xyz.length; at += 3) {
    lattice.minimumImage(xyz[at], xyz[at + 1], xyz[at + 2], image);
    for (let axis = 0; axis < 3; axis++) shortest[at + axis] = image[axis];
  }
  return shortest;
}

/** From each point of `a` to the matching one of `b`. `cell` defaults to that of a group's frame; null is not periodic. */
export function distances(a: Positions, b: Positions, cell?: CellLike): Float64Array {
  const [p, q, lattice] = [xyzOf("a", a), xyzOf("b", b), Lattice.of(cellFor(cell, a, b))];
  needSameLength("distances", p, q);
  const result = new Float64Array(p.length / 3);
  for (let i = 0, at = 0; at < p.length; i++, at += 3)
    result[i] = Math.sqrt(lattice.minimumImage(p[at] - q[at], p[at + 1] - q[at + 1], p[at + 2] - q[at + 2], image));
  return result;
}

const MOST_MATRIX_ENTRIES = 2 ** 28;

/** From every point of `a` to every point of `b`, a row for each of `a`. `cell` is as for {@link distances}. */
export function distanceMatrix(a: Positions, b: Positions, cell?: CellLike): Float64Array {
  const [p, q, lattice] = [xyzOf("a", a), xyzOf("b", b), Lattice.of(cellFor(cell, a, b))];
  const size = (p.length / 3) * (q.length / 3);
  if (size > MOST_MATRIX_ENTRIES)
    throw new ArgumentError(`A matrix of ${p.length / 3} × ${q.length / 3} distances is too large. Use pairsWithin.`);
  const result = new Float64Array(size);
  for (let i = 0, to = 0; i < p.length; i += 3) {
    for (let j = 0; j < q.length; j += 3)
      result[to++] = Math.sqrt(lattice.minimumImage(p[i] - q[j], p[i + 1] - q[j + 1], p[i + 2] - q[j + 2], image));
  }
  return result;
}

function inOrder({ first, second, distances }: Pairs): Pairs {
  const order = sortRows([first, second]);
  return { first: take(first, order), second: take(second, order), distances: take(distances, order) };
}

/**
 * The pairs at most `cutoff` apart, as places in `a` and `b`, sorted; with `b` null, each pair within `a` once. It
 * uses the SIMD grid search, and the run's `nThreads`. `cell` is as for {@link distances}.
 */
export function pairsWithin(a: Positions, b: Positions | null, cutoff: number, cell?: CellLike): Pairs {
  if (typeof cutoff !== "number" || !(cutoff >= 0)) refuse("cutoff", "a distance of at least 0", cutoff);
  const single = (xyz: ArrayLike<number>): Float32Array => (xyz instanceof Float32Array ? xyz : new Float32Array(xyz));
  const [p, q] = [single(xyzOf("a", a)), b === null ? null : single(xyzOf("b", b))];
  return inOrder(threadedPairs({ a: p, b: q, cutoff, cell: cellFor(cell, a, b) }));
}

/** The move that lays one set of points best on another: r becomes `rotation` · r + `translation`. */
export interface Superposition {
  /** After the move, in Å. */
  readonly rmsd: number;
  /** 3 × 3, by rows. */
  readonly rotation: Float64Array;
  readonly translation: Float64Array;
  /** A moved copy of any points. */
  apply(points: Positions): Float32Array;
}

/** The proper rotation and the translation of least RMSD. */
export function superpose(
  mobile: Positions,
  reference: Positions,
  options: { weights?: ArrayLike<number> } = {},
): Superposition {
  checkOptions("superpose", options, ["weights"]);
  const [p, q] = [xyzOf("mobile", mobile), xyzOf("reference", reference)];
  needSameLength("superpose", p, q);
  if (!p.length) throw new ArgumentError("superpose got no points.");
  const fit = bestFit(p, fitTarget(q, options.weights && checkWeights(options.weights, p.length / 3)));
  return {
    rmsd: fit.rmsd,
    rotation: fit.rotation.slice(),
    translation: applyFit(fit, [0, 0, 0], new Float64Array(3)),
    apply(points) {
      const xyz = xyzOf("points", points);
      return applyFit(fit, xyz, new Float32Array(xyz.length));
    },
  };
}

/** Counts values in equal bins. As in NumPy, the last bin includes the end of the range. */
export function histogram(values: ArrayLike<number>, options: Bins): Histogram {
  checkOptions("histogram", options, ["nBins", "range"]);
  if (typeof values !== "object" || typeof values?.length !== "number")
    refuse("histogram's values", "an array of numbers", values);
  const bins = checkBins(options);
  const counts = new Float64Array(bins.nBins);
  return { centers: binCentres(bins), counts, outside: addToHistogram(counts, values, bins) };
}
