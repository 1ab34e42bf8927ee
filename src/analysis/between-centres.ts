import { stepBetween } from "../geometry/angles.js";
import { Lattice } from "../geometry/lattice.js";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { centreIn } from "../model/whole/periodic-centre.js";
import { checkOptions, flag } from "../support/arguments.js";
import type { Vector } from "../support/cell.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";

export interface PeriodicOptions {
  /** Join what the cell's faces have split, and measure to nearest images. Default: true. */
  readonly periodic?: boolean;
}

/** A measure of the path through the centres of mass of some groups. */
export abstract class BetweenCentres<Partial> extends ParallelAnalysisBase<number, Partial> {
  private readonly isPeriodic: boolean;

  protected constructor(groups: readonly AtomGroup[], options: PeriodicOptions) {
    super(groups);
    const { name } = new.target;
    checkOptions(name, options, ["periodic"]);
    this.isPeriodic = flag("periodic", options.periodic ?? true);
    groups.forEach((group, i) => {
      groups[0].needSibling(`Group ${i + 1} of ${name}`, group);
      if (group.length > 1) group.massWeights(name);
    });
  }

  /** The vectors from each group's centre to the next one's. */
  protected stepsIn(frame: Frame, groups: readonly AtomGroup[]): Vector[] {
    const cell = this.isPeriodic ? frame.cell : null;
    const centres = groups.map((group) => centreIn(cell, group, this.constructor.name));
    return centres.slice(1).map((centre, i) => stepBetween(centres[i], centre, Lattice.of(cell)));
  }
}
