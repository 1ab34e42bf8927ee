import { barChart } from "../display/bar-chart.js";
import { Chart } from "../display/chart.js";
import { grouped } from "../display/format.js";
import { lineChart } from "../display/line-chart.js";
import { COMPONENTS_WORK, mergeComponents } from "../geometry/components.js";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { inShares } from "../parallel/team/team.js";
import { checkOptions, flag, positiveNumber } from "../support/arguments.js";
import { groupRows, largestFirst, type RowGroups, take } from "./group-rows.js";
import { onFrame } from "./on-frame.js";
import { RowsByFrame } from "./rows-by-frame.js";
import { timeAxis } from "./series.js";

export interface LeafletFinderOptions {
  /** In Å. Default: 15. */
  readonly cutoff?: number;
  /** Join atoms across the cell's faces. Default: true. */
  readonly periodic?: boolean;
}

export interface LeafletColumns {
  readonly leaflet: Int32Array;
  readonly size: Int32Array;
}

const MOST_BARS = 12;

/**
 * The leaflets of membranes, from an atom of each lipid's head, as the table `frame, time, leaflet, size`. They are the
 * connected components of the graph with
 *
 *     an edge between i and j  ⇔  |rⱼ - rᵢ| < cutoff
 *
 * Leaflet 0 is the largest; of two equally large, the one whose first atom comes first in the group. With `nThreads`,
 * each thread finds the partial components of a share of the edges, and those are merged.
 */
export class LeafletFinder extends RowsByFrame<LeafletColumns> {
  private readonly cutoff: number;
  private readonly periodic: boolean;

  constructor(group: AtomGroup, options: LeafletFinderOptions = {}) {
    super([group]);
    checkOptions("LeafletFinder", options, ["cutoff", "periodic"]);
    this.cutoff = positiveNumber("cutoff", options.cutoff ?? 15);
    this.periodic = flag("periodic", options.periodic ?? true);
  }

  singleFrame(frame: Frame, [group]: AtomGroup[]): LeafletColumns {
    const { sizes } = this.components(frame, group);
    const order = largestFirst(sizes);
    return { leaflet: order.map((_, leaflet) => leaflet), size: take(sizes, order) };
  }

  /** The leaflets of a frame (by default the current one), numbered as in the table. It needs no run. */
  groups(frame?: number): AtomGroup[] {
    const [group] = this.atomGroups;
    return onFrame(group.universe, frame ?? group.universe.trajectory.position, (current) => {
      const { order, starts, sizes } = this.components(current, group);
      const { indices } = group.members;
      return Array.from(largestFirst(sizes), (leaflet) =>
        group.universe.groupOf(take(indices, order.subarray(starts[leaflet], starts[leaflet + 1]))),
      );
    });
  }

  /** The sizes of the two largest leaflets, and of the rest together, against time. Of one frame, a bar for each. */
  override plot(): Chart {
    const { counts, chunks } = this.results;
    const [{ size }] = chunks;
    if (counts.length === 1) {
      const bars = Array.from(size.subarray(0, MOST_BARS), (value, leaflet) => ({ label: String(leaflet), value }));
      const title = size.length > MOST_BARS ? `The largest ${MOST_BARS} of ${grouped(size.length)}` : undefined;
      return barChart(bars, { labelTitle: "Leaflet", valueTitle: "Size (atoms)", title });
    }
    const total = (from: number, to: number) => (start: number, end: number) =>
      size
        .subarray(start, end)
        .subarray(from, to)
        .reduce((sum, atoms) => sum + atoms, 0);
    const lines = {
      "leaflet 0": total(0, 1),
      "leaflet 1": total(1, 2),
      ...(counts.some((count) => count > 2) && { "all others": total(2, Infinity) }),
    };
    const chart = lineChart(this.byFrame(lines), {
      ...timeAxis(this.atomGroups[0].universe),
      y: Object.keys(lines),
      yTitle: "Size (atoms)",
    });
    // The leaflets of a bilayer are often equal, and one solid line would hide the other.
    const strokeDash = { field: "series", type: "nominal", title: null, scale: { domain: Object.keys(lines) } };
    return new Chart({ ...chart.spec, encoding: { ...(chart.spec.encoding as object), strokeDash } }, String(chart));
  }

  private components({ cell }: Frame, group: AtomGroup): RowGroups {
    const input = { xyz: group.readPositions(), cutoff: this.cutoff, cell: this.periodic ? cell : null };
    return groupRows([mergeComponents(inShares(COMPONENTS_WORK, input))]);
  }
}
