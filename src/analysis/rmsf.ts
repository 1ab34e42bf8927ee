import type { Chart } from "../display/chart.js";
import { lineChart } from "../display/line-chart.js";
import { applyFit, bestFit, type FitTarget } from "../geometry/superposition.js";
import type { AtomGroup } from "../model/atom-group.js";
import { isAscending } from "../model/index-sets.js";
import type { Frame } from "../model/trajectory.js";
import { isSplitReference } from "../model/whole/split.js";
import { checkOptions } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { makeTable, type Table } from "../support/table.js";
import { needFixedGroup, referenceFor, type Weights } from "../model/fit-reference.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";
import { watchForSplit } from "./split-watch.js";

export interface RMSFOptions {
  /** Superpose each frame first: on the group itself (`true`) or on another. Default: false. */
  readonly fit?: boolean | AtomGroup;
  /** What to fit to. Default: the fitted atoms' positions at construction. */
  readonly reference?: AtomGroup | ArrayLike<number>;
  /** Of the fit. */
  readonly weights?: Weights | null;
}

/** Sums over frames, for each coordinate. */
export interface RMSFSums {
  frames: number;
  /** Of the distances from `origin`, which is the first of the frames: they stay small wherever the atoms are. */
  sums: Float64Array;
  origin: Float64Array;
  /** Of the squared deviations from the mean. */
  squares: Float64Array;
}

/**
 * The root-mean-square fluctuation of each atom about its mean position, in Å, as the table `index, resid, name, rmsf`:
 *
 *     RMSFᵢ = sqrt( ⟨ |rᵢ(t) - ⟨rᵢ⟩|² ⟩ )
 *
 * Frames and blocks are merged by Chan's update of the squared deviations. There is no fit unless one is asked for.
 */
export class RMSF extends ParallelAnalysisBase<Float32Array | Float64Array, RMSFSums> {
  private readonly fitting?: { group: AtomGroup; target: FitTarget; isReferenceSplit: boolean };

  constructor(group: AtomGroup, options: RMSFOptions = {}) {
    super([group]);
    checkOptions("RMSF", options, ["fit", "reference", "weights"]);
    needFixedGroup("RMSF", "group", group);
    const { fit = false, weights } = options;
    if (fit === false) {
      if (options.reference || weights)
        throw new ArgumentError("RMSF's reference and weights are those of its fit. Add fit: true, or fit: group.");
      return;
    }
    const fitted = fit === true ? group : group.needSibling("RMSF's fit, if not true or false,", fit);
    const { reference = fitted } = options;
    const target = referenceFor("RMSF", fitted, reference, weights);
    this.fitting = { group: fitted, target, isReferenceSplit: isSplitReference(fitted, reference) };
  }

  singleFrame(_frame: Frame, [group]: AtomGroup[]): Float32Array | Float64Array {
    const { fitting } = this;
    const xyz = group.readPositions();
    watchForSplit("RMSF", group, xyz, fitting?.isReferenceSplit);
    if (!fitting) return xyz;
    const fitted = fitting.group === group ? xyz : fitting.group.readPositions();
    if (fitted !== xyz) watchForSplit("RMSF", fitting.group, fitted);
    const moved = this.scratch("pmda.moved", () => new Float64Array(xyz.length));
    return applyFit(bestFit(fitted, fitting.target), xyz, moved);
  }

  override initial(): RMSFSums {
    const [sums, origin, squares] = [0, 1, 2].map(() => new Float64Array(3 * this.atomGroups[0].length));
    return { frames: 0, sums, origin, squares };
  }

  override reduce(partial: RMSFSums, xyz: Float32Array | Float64Array): RMSFSums {
    const { sums, origin, squares } = partial;
    const before = partial.frames++;
    if (before === 0) origin.set(xyz);
    const [perFrame, weight] = [before && 1 / before, before / (before + 1)];
    for (let i = 0; i < xyz.length; i++) {
      const offset = xyz[i] - origin[i];
      const gap = offset - sums[i] * perFrame;
      squares[i] += gap * gap * weight;
      sums[i] += offset;
    }
    return partial;
  }

  override combine(left: RMSFSums, right: RMSFSums): RMSFSums {
    const weight = (left.frames * right.frames) / (left.frames + right.frames);
    for (let i = 0; i < left.sums.length; i++) {
      const sum = right.sums[i] + right.frames * (right.origin[i] - left.origin[i]);
      const gap = sum / right.frames - left.sums[i] / left.frames;
      left.squares[i] += right.squares[i] + gap * gap * weight;
      left.sums[i] += sum;
    }
    left.frames += right.frames;
    return left;
  }

  override conclude({ frames, squares }: RMSFSums): Table {
    const [group] = this.atomGroups;
    return makeTable({
      index: Array.from(group.members.indices),
      resid: Array.from(group.resids),
      name: group.topology.data.names ? [...group.names] : Array<string>(group.length).fill(""),
      rmsf: new Float64Array(group.length).map((_, atom) =>
        Math.sqrt((squares[3 * atom] + squares[3 * atom + 1] + squares[3 * atom + 2]) / frames),
      ),
    });
  }

  /** The average structure, after any fit: x y z by atom, in Å. */
  get meanPositions(): Float64Array {
    const { frames, sums, origin } = this.results;
    return sums.map((sum, i) => origin[i] + sum / frames);
  }

  /** Against the residue number if the group has an atom a residue, or else against the atom's index. */
  override plot(): Chart {
    const axis = isAscending(this.atomGroups[0].resids)
      ? { x: "resid", xTitle: "Residue" }
      : { x: "index", xTitle: "Atom index" };
    return lineChart(this.table, { ...axis, y: "rmsf", yTitle: "RMSF (Å)" });
  }
}
