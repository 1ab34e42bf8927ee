import { applyFit, bestFit, type FitTarget, fittedRmsd, plainRmsd } from "../geometry/superposition.js";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { isSplitReference } from "../model/whole/split.js";
import { checkOptions, flag } from "../support/arguments.js";
import { referenceFor, type Weights } from "../model/fit-reference.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";
import { type MeasuredColumn, measuredColumns, type MeasuredGroup } from "./rmsd-groups.js";
import { watchForSplit } from "./split-watch.js";

export interface RMSDOptions<Name extends string = never> {
  /** Fit each frame to the reference first. Default: true. */
  readonly superposition?: boolean;
  readonly weights?: Weights | null;
  /** More groups to measure after that fit, without one of their own. Each key becomes a column. */
  readonly groups?: Readonly<Record<Name, MeasuredGroup>>;
}

/** A frame's value: the RMSD, or with `groups` an object that has one for each column. */
export type RMSDValue<Name extends string> = [Name] extends [never] ? number : Record<Name | "rmsd", number>;

/**
 * The root-mean-square deviation from a reference, in Å, as the series `frame, time, rmsd`:
 *
 *     RMSD(t) = min over R, T of sqrt( Σ wᵢ |R rᵢ(t) + T - rᵢ(ref)|² / Σ wᵢ )
 *
 * The best rotation R and translation T are found by QCP. Each of `groups` is moved by the same R and T. The
 * reference's positions are taken at construction. A subclass with its own `reduce` names its type as `Partial`.
 */
export class RMSD<Partial = never, Name extends string = never> extends ParallelAnalysisBase<
  RMSDValue<Name>,
  [Partial] extends [never] ? RMSDValue<Name>[] : Partial
> {
  /** @internal */
  override readonly quantity = { column: "rmsd", title: "RMSD (Å)" };
  private readonly fitTarget: FitTarget;
  private readonly superposition: boolean;
  private readonly measuredColumns: readonly MeasuredColumn[];
  private readonly isReferenceSplit: boolean;

  constructor(mobile: AtomGroup, reference: AtomGroup | ArrayLike<number> = mobile, options: RMSDOptions<Name> = {}) {
    super([mobile]);
    checkOptions("RMSD", options, ["superposition", "weights", "groups"]);
    this.superposition = flag("superposition", options.superposition ?? true);
    this.fitTarget = referenceFor("RMSD", mobile, reference, options.weights);
    this.measuredColumns = measuredColumns(mobile, reference, options.groups ?? {}, options.weights);
    this.isReferenceSplit =
      isSplitReference(mobile, reference) || this.measuredColumns.some((column) => column.isReferenceSplit);
  }

  singleFrame(_frame: Frame, [mobile]: AtomGroup[]): RMSDValue<Name> {
    const xyz = mobile.readPositions();
    watchForSplit("RMSD", mobile, xyz, this.isReferenceSplit);
    const rmsd = (this.superposition ? fittedRmsd : plainRmsd)(xyz, this.fitTarget);
    if (!this.measuredColumns.length) return rmsd as RMSDValue<Name>;
    const fit = this.superposition && bestFit(xyz, this.fitTarget);
    const others = this.measuredColumns.map(({ name, group, target }) => {
      const own = group.readPositions();
      watchForSplit("RMSD", group, own);
      const buffer = this.scratch(`pmda.moved.${name}`, () => new Float64Array(own.length));
      return [name, plainRmsd(fit ? applyFit(fit, own, buffer) : own, target)];
    });
    return { rmsd, ...Object.fromEntries(others) };
  }
}
