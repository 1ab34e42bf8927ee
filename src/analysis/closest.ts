import type { Chart } from "../display/chart.js";
import { lineChart } from "../display/line-chart.js";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { checkOptions, flag } from "../support/arguments.js";
import { checkClosest, closestMolecules, needApart } from "./closest-search.js";
import { RowsByFrame } from "./rows-by-frame.js";
import { timeAxis } from "./series.js";

export interface ClosestOptions {
  /** How many solvent molecules to find. */
  readonly n: number;
  /** Measure from the solute's centre of geometry, not from its nearest atom. Default: false. */
  readonly center?: boolean;
  /** Measure to the nearest image. Default: true. */
  readonly periodic?: boolean;
}

export interface ClosestColumns {
  readonly rank: Int32Array;
  readonly resindex: Int32Array;
  readonly resid: Int32Array;
  readonly distance: Float64Array;
}

/**
 * Each frame's `n` solvent molecules nearest to a solute, as CPPTRAJ's `closest` finds them, in the table
 * `frame, time, rank, resindex, resid, distance`:
 *
 *     distance(m) = min over i in the solute, j in molecule m of |rⱼ - rᵢ|
 *
 * A molecule is a residue, and only its atoms in `solvent` count: select the oxygens to measure to those alone.
 * Rank 0 is the nearest. Of two equally near, the lower `resindex` comes first.
 */
export class Closest extends RowsByFrame<ClosestColumns> {
  private readonly n: number;
  private readonly center: boolean;
  private readonly periodic: boolean;

  constructor(solute: AtomGroup, solvent: AtomGroup, options: ClosestOptions) {
    super([solute, solvent]);
    checkOptions("Closest", options ?? {}, ["n", "center", "periodic"]);
    this.n = checkClosest(solute, solvent, options?.n);
    this.center = flag("center", options.center ?? false);
    this.periodic = flag("periodic", options.periodic ?? true);
  }

  singleFrame({ cell }: Frame, [solute, solvent]: AtomGroup[]): ClosestColumns {
    if (solute.updating || solvent.updating) needApart(solute, solvent);
    const points = this.center && solute.length ? Float32Array.from(solute.centerOfGeometry()) : solute.readPositions();
    const { resindex, distance } = closestMolecules(points, solvent, this.n, this.periodic ? cell : null);
    const resids = this.scratch("pmda.resids", () => solvent.universe.residues.resids);
    return {
      rank: resindex.map((_, rank) => rank),
      resindex,
      resid: resindex.map((residue) => resids[residue]),
      distance,
    };
  }

  /** The distances of the nearest molecule, the middle one and the farthest. */
  override plot(): Chart {
    const [{ distance }] = this.results.chunks;
    const lines = Object.fromEntries(
      [0, this.n >> 1, this.n - 1].map((rank) => [
        `rank ${rank}`,
        (start: number, end: number) => (start + rank < end ? distance[start + rank] : NaN),
      ]),
    );
    return lineChart(this.byFrame(lines), {
      ...timeAxis(this.atomGroups[0].universe),
      y: Object.keys(lines),
      yTitle: "Distance from the solute (Å)",
    });
  }
}
