import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { norm } from "../support/cell.js";
import { BetweenCentres, type PeriodicOptions } from "./between-centres.js";

/**
 * The distance between the centres of mass of two groups, in Å, as the series `frame, time, distance`:
 *
 *     d = min over lattice vectors L of |c(b) - c(a) + L|
 */
export class Distance<Partial = number[]> extends BetweenCentres<Partial> {
  /** @internal */
  override readonly quantity = { column: "distance", title: "Distance (Å)" };

  constructor(a: AtomGroup, b: AtomGroup, options: PeriodicOptions = {}) {
    super([a, b], options);
  }

  singleFrame(frame: Frame, groups: AtomGroup[]): number {
    return norm(this.stepsIn(frame, groups)[0]);
  }
}
