import type { Chart } from "../../display/chart.js";
import { shortNumber } from "../../display/format.js";
import type { AtomGroup } from "../../model/atom-group.js";
import type { Frame } from "../../model/trajectory.js";
import { checkOptions, oneOf } from "../../support/arguments.js";
import { makeTable, type Table } from "../../support/table.js";
import { warn } from "../../support/warn.js";
import { ParallelAnalysisBase } from "../parallel-analysis-base.js";
import { stateOf } from "../run-state.js";
import { densityMap, type DensityPlotOptions } from "./density-map.js";
import { type DensityGrid, type DensityUnits, UNITS } from "./grid.js";
import { writeOpenDX } from "./open-dx.js";
import { locate, voxelCount, type VoxelOptions, type Voxels, voxelsFor } from "./voxels.js";

export interface DensityOptions extends VoxelOptions {
  /** "water" and the water models mean relative to their bulk density. Default: "A^-3". */
  readonly units?: DensityUnits;
}

/** Sums over frames. */
export interface DensityCounts {
  /** Atoms in each voxel. */
  counts: Uint32Array | Float64Array;
  /** Atoms in none. */
  outside: number;
  frames: number;
}

const grids = new WeakMap<DensityCounts, DensityGrid>();

/**
 * The number density of a group on a grid that is fixed in space, as the table `x, y, z, density` of voxel centres:
 *
 *     ρ(voxel) = atoms in the voxel, over all frames / (frames × delta³)
 *
 * Positions are taken as they are, so centre and fit the trajectory first. A frame's value is the voxel of each atom.
 */
export class Density extends ParallelAnalysisBase<Int32Array, DensityCounts> {
  private readonly voxels: Voxels;
  private readonly densityUnits: DensityUnits;
  private readonly hasOwnSize: boolean;
  /** Whether no count can pass 32 bits. Counting waits on memory, so a grid of half the size is faster. */
  private hasSmallCounts = false;

  constructor(group: AtomGroup, options: DensityOptions = {}) {
    super([group]);
    checkOptions("Density", options, ["delta", "center", "size", "padding", "units"]);
    this.densityUnits = oneOf("units", options.units ?? "A^-3", Object.keys(UNITS) as DensityUnits[]);
    this.voxels = voxelsFor(group, options);
    this.hasOwnSize = options.size !== undefined;
  }

  override prepare(): void {
    const [group] = this.atomGroups;
    this.hasSmallCounts = this.frames.length * (group.updating ? group.topology.nAtoms : group.length) < 2 ** 32;
  }

  singleFrame(_frame: Frame, [group]: AtomGroup[]): Int32Array {
    const make = (): Int32Array => new Int32Array(group.length);
    return locate(group.readPositions(), this.voxels, group.updating ? make() : this.scratch("pmda.voxels", make));
  }

  override initial(): DensityCounts {
    const counts = new (this.hasSmallCounts ? Uint32Array : Float64Array)(voxelCount(this.voxels));
    return { counts, outside: 0, frames: 0 };
  }

  override reduce(partial: DensityCounts, voxels: Int32Array): DensityCounts {
    const { counts } = partial;
    for (let atom = 0; atom < voxels.length; atom++) {
      if (voxels[atom] < 0) partial.outside++;
      else counts[voxels[atom]]++;
    }
    partial.frames++;
    return partial;
  }

  override combine({ counts, outside, frames }: DensityCounts, right: DensityCounts): DensityCounts {
    for (let voxel = 0; voxel < counts.length; voxel++) counts[voxel] += right.counts[voxel];
    return { counts, outside: outside + right.outside, frames: frames + right.frames };
  }

  override conclude({ counts, outside }: DensityCounts): void {
    stateOf(this).table = () => voxelTable(this.grid);
    // Whoever gives a size means to leave atoms out, though not all of them.
    let all = outside;
    for (let voxel = 0; voxel < counts.length; voxel++) all += counts[voxel];
    if (!outside || (this.hasOwnSize && outside < all)) return;
    const advice = this.hasOwnSize ? "Check its center and size." : "Give more padding, or a center and a size.";
    warn(
      `Density: ${outside} of ${all} positions (${shortNumber((100 * outside) / all, 2)}%) fell outside the grid and were not counted. ${advice}`,
    );
  }

  /** The densities as one array, in the chosen units. */
  get grid(): DensityGrid {
    const { results, voxels } = this;
    if (!grids.has(results)) {
      const divisor = results.frames * voxels.delta ** 3 * UNITS[this.densityUnits].size;
      grids.set(results, {
        ...structuredClone(voxels),
        values: new Float64Array(results.counts).map((count) => count / divisor),
      });
    }
    return grids.get(results) as DensityGrid;
  }

  /** Writes an OpenDX file, for VMD, PyMOL or ChimeraX. */
  async save(path: string): Promise<void> {
    await writeOpenDX(path, this.grid, this.densityUnits);
  }

  /** A map of the mean along an axis, or of one layer. */
  override plot(options: DensityPlotOptions = {}): Chart {
    return densityMap(this.grid, UNITS[this.densityUnits].label, options);
  }
}

function voxelTable({ corner, shape, delta, values }: DensityGrid): Table {
  const centres = (axis: number, stride: number): Float64Array =>
    values.map((_, voxel) => corner[axis] + ((Math.floor(voxel / stride) % shape[axis]) + 0.5) * delta);
  return makeTable({ x: centres(0, shape[1] * shape[2]), y: centres(1, shape[2]), z: centres(2, 1), density: values });
}
