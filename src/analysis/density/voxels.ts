// The box of cubic voxels that a density is counted in.
import type { AtomGroup } from "../../model/atom-group.js";
import { finiteNumber, positiveNumber, refuse } from "../../support/arguments.js";
import type { Vector } from "../../support/cell.js";
import { ArgumentError } from "../../support/errors.js";

export interface VoxelOptions {
  /** A voxel's side, in Å. Default: 1. */
  readonly delta?: number;
  /** In Å. Default: the middle of the group at construction. */
  readonly center?: ArrayLike<number>;
  /** The side, or the three sides, in Å, rounded up to whole voxels. Default: enough for the group at construction. */
  readonly size?: number | ArrayLike<number>;
  /** Room around the group where no `size` is given, in Å. Default: 2. */
  readonly padding?: number;
}

export interface Voxels {
  /** The lowest corner of the first voxel, in Å. */
  readonly corner: Vector;
  /** The number of voxels along x, y and z. */
  readonly shape: Vector;
  readonly delta: number;
}

const MOST_VOXELS = 2 ** 27;
/** So that 2.1 / 0.3 is 7 voxels. */
const ROUNDING = 1e-9;

const byAxis = (of: (axis: number) => number): Vector => [of(0), of(1), of(2)];

export const voxelCount = ({ shape }: Voxels): number => shape[0] * shape[1] * shape[2];

function triple(name: string, given: ArrayLike<number>, check: (name: string, value: unknown) => number): Vector {
  if (given?.length !== 3) refuse(name, "three numbers, for x, y and z", given);
  return byAxis((axis) => check(`${name}[${axis}]`, given[axis]));
}

function boundsOf(group: AtomGroup): { low: Vector; high: Vector } {
  const xyz = group.readPositions();
  const extreme = (pick: (a: number, b: number) => number): Vector =>
    byAxis((axis) => xyz.reduce((best, value, i) => (i % 3 === axis ? pick(best, value) : best), xyz[axis]));
  const [low, high] = [extreme(Math.min), extreme(Math.max)];
  if ([...low, ...high].every(Number.isFinite)) return { low, high };
  throw new ArgumentError(
    `Density cannot fit a grid around the group, which ${xyz.length ? "has positions that are not finite" : "is empty"} in this frame. Give center and size.`,
  );
}

export function voxelsFor(group: AtomGroup, options: VoxelOptions): Voxels {
  const { size, center, padding = 2 } = options;
  const delta = positiveNumber("delta", options.delta ?? 1);
  if (finiteNumber("padding", padding) < 0) refuse("padding", "at least 0", padding);
  if (size !== undefined && options.padding !== undefined)
    throw new ArgumentError("Give either size or padding, not both.");
  let bounds: { low: Vector; high: Vector } | undefined;
  const low = (axis: number): number => (bounds ??= boundsOf(group)).low[axis];
  const high = (axis: number): number => (bounds ??= boundsOf(group)).high[axis];
  const middle =
    center === undefined ? byAxis((axis) => (low(axis) + high(axis)) / 2) : triple("center", center, finiteNumber);
  const sides =
    size === undefined
      ? byAxis((axis) => 2 * (Math.max(high(axis) - middle[axis], middle[axis] - low(axis)) + padding))
      : triple("size", typeof size === "number" ? byAxis(() => positiveNumber("size", size)) : size, positiveNumber);
  const shape = byAxis((axis) => Math.max(1, Math.ceil(sides[axis] / delta - ROUNDING)));
  const voxels = { corner: byAxis((axis) => middle[axis] - (shape[axis] * delta) / 2), shape, delta };
  if (voxelCount(voxels) <= MOST_VOXELS) return voxels;
  throw new ArgumentError(
    `A grid of ${shape.join(" × ")} voxels is more than the ${MOST_VOXELS} allowed. Give a larger delta or a smaller size.`,
  );
}

/** Writes the voxel of each atom, z varying fastest, or -1 outside. As in NumPy, the far faces belong to the grid. */
export function locate(xyz: Float32Array, { corner, shape, delta }: Voxels, out: Int32Array): Int32Array {
  const [x0, y0, z0] = corner;
  const [nx, ny, nz] = [shape[0] | 0, shape[1] | 0, shape[2] | 0];
  for (let atom = 0, at = 0; at < xyz.length; atom++, at += 3) {
    const x = (xyz[at] - x0) / delta;
    const y = (xyz[at + 1] - y0) / delta;
    const z = (xyz[at + 2] - z0) / delta;
    out[atom] =
      x >= 0 && x <= nx && y >= 0 && y <= ny && z >= 0 && z <= nz
        ? (Math.min(x | 0, nx - 1) * ny + Math.min(y | 0, ny - 1)) * nz + Math.min(z | 0, nz - 1)
        : -1;
  }
  return out;
}
