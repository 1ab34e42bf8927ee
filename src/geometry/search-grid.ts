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

export interface WrappedPoints {
  readonly count: number;
  readonly wrapped: number;
  readonly exact: number;
  readonly tags: number;
  readonly bounds: number;
}

export interface SearchGrid {
  readonly grid: WrappedPoints;
  /** The same object as `grid` in a search within one group. */
  readonly queries: WrappedPoints;
  readonly hits: number;
  readonly tasks: number;
  readonly owners: number;
  /** The most that float32 rounding can move a distance. */
  readonly slack: number;
}

/** Atoms in a row of cells over one cutoff's length. Fewer waste time on rows, more on atoms out of reach. */
const ATOMS_PER_RUN = 16;
const ATOMS_PER_CELL = 1;
/** The kernel counts cells along an axis in float32. */
const MOST_CELLS = 2 ** 20;
/** For the hits of a batch of tasks: see simd/assembly/scan.ts. */
const BATCH_BYTES = 8192;

/** Near the atoms, so that wrapping leaves a compact group where it is, however large the cell. */
function roughCentre(xyz: Float32Array): number[] {
  const count = xyz.length / 3;
  const samples = Math.min(count, 32);
  const centre = [0, 0, 0];
  for (let sample = 0; sample < samples; sample++) {
    const at = 3 * Math.floor((sample * count) / samples);
    for (let axis = 0; axis < 3; axis++) if (Number.isFinite(xyz[at + axis])) centre[axis] += xyz[at + axis] / samples;
  }
  return centre;
}

function wrap(kernel: PairKernel, { xyz, tags }: Points, withExact: boolean): WrappedPoints {
  const count = xyz.length / 3;
  const points = {
    count,
    wrapped: kernel.allocate(16 * count),
    exact: withExact ? kernel.allocate(24 * count) : 0,
    tags: tags ? kernel.store(tags) : 0,
    bounds: kernel.allocate(32),
  };
  const bad = kernel.exports.wrap(kernel.store(xyz), count, points.wrapped, points.exact, points.bounds);
  if (bad >= 0)
    throw new ArgumentError(
      `Atom ${bad} of the group is at (${xyz.subarray(3 * bad, 3 * bad + 3).join(", ")}), so it has no distances.`,
    );
  return points;
}

function gridShape(bounds: Float32Array, count: number, cutoff: number, shares: number): [number, number, number] {
  const extents = [0, 1, 2].map((axis) => bounds[4 + axis] - bounds[axis]);
  const length = Math.max(cutoff, 1e-3);
  const density = extents.reduce((value, extent) => value / Math.max(extent, length), count);
  const idealWidth = Math.sqrt(ATOMS_PER_RUN / (density * length));
  // A whole number of rows just spans the cutoff, so every atom visits the same number of them.
  const rowWidth = Math.max(idealWidth / 2, (1.001 * length) / Math.max(1, Math.round(length / idealWidth)));
  const cells = (wanted: number, most: number): number =>
    Math.max(1, Math.min(Math.floor(wanted) || 1, Math.floor(most), MOST_CELLS));
  const ny = cells(Math.max(extents[1] / rowWidth, shares), count);
  const nz = cells(extents[2] / rowWidth, count / ny);
  return [cells(count / (ATOMS_PER_CELL * ny * nz), count), ny, nz];
}

/** `queries` is null for pairs within one group. `exact` keeps float64 positions, for confirming pairs. */
export function buildGrid(
  kernel: PairKernel,
  lattice: Lattice,
  gridPoints: Points,
  queryPoints: Points | null,
  cutoff: number,
  exact: boolean,
  share: Share,
): SearchGrid {
  kernel.exports.setBrick(kernel.store(Float64Array.of(...lattice.brick, ...roughCentre(gridPoints.xyz))));
  const grid = wrap(kernel, gridPoints, exact);
  const bounds = new Float32Array(kernel.buffer, grid.bounds, 8).slice();
  const [nx, ny, nz] = gridShape(bounds, grid.count, cutoff, share.count);
  kernel.exports.setGrid(grid.bounds, nx, ny, nz, share.index, share.count);
  const stride = 64 * Math.ceil(grid.count / 16) + 64;
  kernel.exports.fillGrid(
    grid.wrapped,
    grid.count,
    grid.tags,
    kernel.allocate(6 * stride),
    stride,
    kernel.allocate(4 * (nx * ny * nz + 2)),
  );

  let queries = grid;
  if (queryPoints) {
    const unsorted = wrap(kernel, queryPoints, exact);
    queries = { ...unsorted, wrapped: kernel.allocate(16 * unsorted.count) };
    kernel.exports.sortByRow(unsorted.wrapped, unsorted.count, queries.wrapped, kernel.allocate(4 * (ny * nz + 2)));
  }
  // An image near the grid may come from anywhere in the brick, and carries the rounding of where it was.
  const farthest = Math.max(
    ...bounds.map(Math.abs),
    ...new Float32Array(kernel.buffer, queries.bounds, 8).map(Math.abs),
  );
  const listBytes = BATCH_BYTES + 4 * grid.count;
  return {
    grid,
    queries,
    tasks: kernel.allocate(listBytes),
    owners: kernel.allocate(listBytes),
    hits: kernel.allocate(listBytes),
    slack: 1e-6 * (farthest + cutoff + 1),
  };
}
