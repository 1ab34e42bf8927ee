import { type FitTarget, fittedRmsd, plainRmsd } from "../geometry/superposition.js";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { checkOptions, flag } from "../support/arguments.js";
import { referenceFor, type Weights } from "./fit-reference.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";

export interface RMSDOptions {
  /** Fit each frame to the reference first. Default: true. */
  readonly superposition?: boolean;
  readonly weights?: Weights | null;
}

/**
 * The root-mean-square deviation from a reference, in Å, as the series `frame, time, rmsd`:
 *
 *     RMSD(t) = min over R, T of sqrt( Σ wᵢ |R rᵢ(t) + T - rᵢ(ref)|² / Σ wᵢ )
 *
 * The best rotation R and translation T are found by QCP. The reference's positions are taken at construction.
 */
export class RMSD<Partial = number[]> extends ParallelAnalysisBase<number, Partial> {
  /** @internal */
  override readonly quantity = { column: "rmsd", title: "RMSD (Å)" };
  private readonly fitTarget: FitTarget;
  private readonly superposition: boolean;

  constructor(mobile: AtomGroup, reference: AtomGroup | ArrayLike<number> = mobile, options: RMSDOptions = {}) {
    super([mobile]);
    checkOptions("RMSD", options, ["superposition", "weights"]);
    this.superposition = flag("superposition", options.superposition ?? true);
    this.fitTarget = referenceFor("RMSD", mobile, reference, options.weights);
  }

  singleFrame(_frame: Frame, [mobile]: AtomGroup[]): number {
    return (this.superposition ? fittedRmsd : plainRmsd)(mobile.readPositions(), this.fitTarget);
  }
}
