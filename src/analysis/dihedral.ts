import { Chart } from "../display/chart.js";
import { dihedralOf } from "../geometry/angles.js";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { BetweenCentres, type PeriodicOptions } from "./between-centres.js";

/**
 * The dihedral of the centres of mass of four groups, from -180° to 180°, as the series `frame, time, dihedral`:
 *
 *     φ = atan2( |v| u · (v × w), (u × v) · (v × w) )
 *
 * u, v and w lead from each centre to the next. Cis is 0°, and the sign is IUPAC's.
 */
export class Dihedral<Partial = number[]> extends BetweenCentres<Partial> {
  /** @internal */
  override readonly quantity = { column: "dihedral", title: "Dihedral (°)" };

  constructor(a: AtomGroup, b: AtomGroup, c: AtomGroup, d: AtomGroup, options: PeriodicOptions = {}) {
    super([a, b, c, d], options);
  }

  singleFrame(frame: Frame, groups: AtomGroup[]): number {
    const [u, v, w] = this.stepsIn(frame, groups);
    return dihedralOf(u, v, w);
  }

  /** As dots, since a line would cross the whole plot wherever the angle passes ±180°. A thinned series stays a line. */
  override plot(): Chart {
    const line = super.plot();
    const { values } = line.spec.data as { values: unknown[] };
    if (values.length < this.table.numRows()) return line;
    return new Chart({ ...line.spec, mark: { type: "circle", size: 18, aria: false } }, line.toString());
  }
}
