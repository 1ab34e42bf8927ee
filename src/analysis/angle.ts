import { angleBetween } from "../geometry/angles.js";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { BetweenCentres, type PeriodicOptions } from "./between-centres.js";

/**
 * The angle at `b` between the centres of mass of three groups, from 0° to 180°, as the series `frame, time, angle`:
 *
 *     θ = atan2( |u × v|, u · v ),   u = c(a) - c(b),   v = c(c) - c(b)
 */
export class Angle<Partial = number[]> extends BetweenCentres<Partial> {
  /** @internal */
  override readonly quantity = { column: "angle", title: "Angle (°)" };

  constructor(a: AtomGroup, b: AtomGroup, c: AtomGroup, options: PeriodicOptions = {}) {
    super([a, b, c], options);
  }

  singleFrame(frame: Frame, groups: AtomGroup[]): number {
    const [[x, y, z], outward] = this.stepsIn(frame, groups);
    return angleBetween([-x, -y, -z], outward);
  }
}
