// Lays out one pair search in the kernel's memory: wraps the atoms, sizes the grid and fills it.
import type { PairKernel } from "../simd/pair-kernel.js";
import { ArgumentError } from "../support/errors.js";
import type { Lattice } from "./lattice.js";

/** One of `count` shares of a search. Every pair belongs to exactly one share. */
export interface Share {
  readonly index: number;
  readonly count: number;
}

export const WHOLE: Share = { index: 0, count: 1 };

export interface Points {
  readonly xyz: Float32Array;
  readonly tags?: Int32Array;
}

/** Addresses in the kernel's memory. */
interface WrappedPoints {
  readonly count: number;
  readonly wrapped: number;
  readonly exact: number;
  readonly bounds: number;
}

interface SortedPoints {
  readonly points: WrappedPoints;
  readonly columns: number;
  readonly end: number;
  readonly apart: number;
}

export interface SearchGrid {
  readonly grid: SortedPoints;
  /** The same object as `grid` in a search within one group. */
  readonly queries: SortedPoints;
  /** The most that float32 rounding can move a distance. */
  readonly slack: number;
}

/** Atoms in a row of cells over one cutoff's length. Fewer waste time on rows, more on atoms out of reach. */
const ATOMS_PER_RUN = 16;
const ATOMS_PER_CELL = 0.5;
/** The kernel counts quarters of cells along an axis in float32. */
const MOST_CELLS = 2 ** 20;
/** Atoms that are copied in and wrapped at a time, while they are in the processor's cache. */
const CHUNK_ATOMS = 8192;
const NO_BOUNDS = Float32Array.of(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);

const brickAndCentre = new Float64Array(18);
const samples = new Float32Array(15);

/**
 * The brick's centre is near the atoms, so that wrapping leaves a compact group where it is, however large the cell. It
 * is a median, since a mean would follow one stray atom to where float32 has no digits left for the others.
 */
function setBrick(kernel: PairKernel, lattice: Lattice, xyz: Float32Array): void {
  brickAndCentre.set(lattice.brick);
  for (let axis = 0; axis < 3; axis++) {
    for (let i = 0; i < samples.length; i++)
      samples[i] = xyz[3 * Math.floor((i * xyz.length) / 3 / samples.length) + axis];
    brickAndCentre[15 + axis] = samples.sort()[samples.length >> 1];
  }
  kernel.exports.setBrick(kernel.store(brickAndCentre));
}

function refuseNotFinite(xyz: Float32Array): never {
  const atom = Math.floor(xyz.findIndex((value) => !Number.isFinite(value)) / 3);
  throw new ArgumentError(
    `Atom ${atom} of the group is at (${xyz.subarray(3 * atom, 3 * atom + 3).join(", ")}), so it has no distances.`,
  );
}

function wrap(kernel: PairKernel, { xyz, tags }: Points, withExact: boolean): WrappedPoints {
  const count = xyz.length / 3;
  const wrapped = kernel.allocate(16 * count);
  const exact = withExact ? kernel.allocate(24 * count) : 0;
  const ids = tags ? kernel.store(tags) : 0;
  const bounds = kernel.store(NO_BOUNDS);
  const source = kernel.allocate(12 * Math.min(count, CHUNK_ATOMS));
  for (let first = 0; first < count; first += CHUNK_ATOMS) {
    const size = Math.min(CHUNK_ATOMS, count - first);
    kernel.floats.set(size === count ? xyz : xyz.subarray(3 * first, 3 * (first + size)), source / 4);
    if (
      !kernel.exports.wrap(
        source,
        size,
        first,
        ids && ids + 4 * first,
        wrapped + 16 * first,
        exact && exact + 24 * first,
        bounds,
      )
    )
      refuseNotFinite(xyz);
  }
  return { count, wrapped, exact, bounds };
}

function farthestOf({ floats }: PairKernel, { bounds }: WrappedPoints): number {
  let farthest = 0;
  for (let at = bounds / 4; at < bounds / 4 + 6; at++) farthest = Math.max(farthest, Math.abs(floats[at]));
  return farthest;
}

function cells(wanted: number, most: number): number {
  return Math.max(1, Math.min(Math.floor(wanted) || 1, Math.floor(most), MOST_CELLS));
}

interface Shape {
  readonly nx: number;
  readonly ny: number;
  readonly nz: number;
}

function gridShape({ floats }: PairKernel, { bounds, count }: WrappedPoints, reach: number, shares: number): Shape {
  const at = bounds / 4;
  const alongX = floats[at + 3] - floats[at];
  const alongY = floats[at + 4] - floats[at + 1];
  const alongZ = floats[at + 5] - floats[at + 2];
  const length = Math.max(reach, 1e-3);
  const density = count / Math.max(alongX, length) / Math.max(alongY, length) / Math.max(alongZ, length);
  const idealWidth = Math.sqrt(ATOMS_PER_RUN / (density * length));
  // A whole number of rows just spans the cutoff, so every atom visits the same number of them.
  const rowWidth = Math.max(idealWidth / 2, (1.001 * length) / Math.max(1, Math.round(length / idealWidth)));
  const ny = cells(Math.max(alongY / rowWidth, shares), count);
  const nz = cells(alongZ / rowWidth, count / ny);
  return { nx: cells(count / (ATOMS_PER_CELL * ny * nz), 4 * count), ny, nz };
}

function sort(kernel: PairKernel, points: WrappedPoints, { nx, ny, nz }: Shape, isGrid: boolean): SortedPoints {
  const apart = 64 * Math.ceil((points.count + (isGrid ? 3 * ny * nz : 0)) / 16) + 64;
  const columns = kernel.allocate(6 * apart);
  const table = kernel.allocate(4 * (isGrid ? nx + 1 : 1) * ny * nz);
  const end = kernel.exports.sortAtoms(points.wrapped, points.count, columns, apart, table, isGrid);
  return { points, columns, end, apart };
}

/** `queryPoints` is null for pairs within one group. `exact` keeps float64 positions, for confirming pairs. */
export function buildGrid(
  kernel: PairKernel,
  lattice: Lattice,
  gridPoints: Points,
  queryPoints: Points | null,
  cutoff: number,
  exact: boolean,
  share: Share,
): SearchGrid {
  setBrick(kernel, lattice, gridPoints.xyz);
  const inGrid = wrap(kernel, gridPoints, exact);
  const asking = queryPoints ? wrap(kernel, queryPoints, exact) : inGrid;
  // An image near the grid may come from anywhere in the brick, and carries the rounding of where it was.
  const slack = 1e-6 * (Math.max(farthestOf(kernel, inGrid), farthestOf(kernel, asking)) + cutoff + 1);
  const reach = cutoff + 3 * slack;
  const shape = gridShape(kernel, inGrid, reach, share.count);
  kernel.exports.setGrid(inGrid.bounds, shape.nx, shape.ny, shape.nz, reach, share.index, share.count);
  const grid = sort(kernel, inGrid, shape, true);
  return { grid, queries: queryPoints ? sort(kernel, asking, shape, false) : grid, slack };
}
