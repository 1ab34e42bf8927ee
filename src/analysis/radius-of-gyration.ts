import { gyrationRadiusOf } from "../geometry/moments.js";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { checkOptions } from "../support/arguments.js";
import { needFixedGroup, type Weights, weightsFor } from "../model/fit-reference.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";
import { watchForSplit } from "./split-watch.js";

export interface RadiusOfGyrationOptions {
  /** With null, all atoms count equally. Default: "mass". */
  readonly weights?: Weights | null;
}

const NAME = "RadiusOfGyration";

/**
 * The radius of gyration, in Å, as the series `frame, time, rgyr`:
 *
 *     Rg = sqrt( Σ mᵢ |rᵢ - c|² / Σ mᵢ ),   c = Σ mᵢ rᵢ / Σ mᵢ
 *
 * It is NaN in a frame where an updating group is empty.
 */
export class RadiusOfGyration<Partial = number[]> extends ParallelAnalysisBase<number, Partial> {
  /** @internal */
  override readonly quantity = { column: "rgyr", title: "Radius of gyration (Å)" };
  /** "mass" where the atoms change from frame to frame. */
  private readonly atomWeights: Float64Array | "mass" | undefined;

  constructor(group: AtomGroup, options: RadiusOfGyrationOptions = {}) {
    super([group]);
    checkOptions(NAME, options, ["weights"]);
    const { weights = "mass" } = options;
    if (typeof weights === "object" && weights !== null)
      needFixedGroup(`${NAME} with a weight an atom`, "group", group);
    this.atomWeights = group.updating && weights === "mass" ? weights : weightsFor(NAME, group, weights);
  }

  singleFrame(_frame: Frame, [group]: AtomGroup[]): number {
    if (!group.length) return NaN;
    const xyz = group.readPositions();
    watchForSplit(NAME, group, xyz);
    return gyrationRadiusOf(xyz, this.atomWeights === "mass" ? group.massWeights(NAME) : this.atomWeights);
  }
}
