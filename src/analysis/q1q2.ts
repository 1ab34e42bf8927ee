import { Chart } from "../display/chart.js";
import { numericColumn } from "../display/columns.js";
import { thin } from "../display/thin.js";
import type { AtomGroup } from "../model/atom-group.js";
import { checkOptions } from "../support/arguments.js";
import { Contacts, type ContactsOptions } from "./contacts.js";
import { timeAxis } from "./series.js";

export type Q1Q2Options = Pick<ContactsOptions, "radius" | "periodic">;

const POINTS_AN_AXIS = 1000;

/** Contacts whose plot is the path through the plane of its two fractions. */
export class Q1Q2 extends Contacts {
  override plot(): Chart {
    const { x: clock, xTitle: clockTitle } = timeAxis(this.atomGroups[0].universe);
    const [q1, q2, time] = ["q1", "q2", clock].map((name) => numericColumn(this.table, name));
    const rows = Array.from(time.keys());
    const kept = [...new Set([q1, q2].flatMap((q) => thin(rows, q, POINTS_AN_AXIS)))].sort((a, b) => a - b);
    const axis = (field: string, title: string): object => ({
      field,
      type: "quantitative",
      title,
      scale: { zero: false },
    });
    const spec = {
      width: 320,
      height: 320,
      data: { values: kept.map((row) => ({ q1: q1[row], q2: q2[row], time: time[row], row })) },
      encoding: {
        x: axis("q1", "Fraction of the first frame's contacts, q1"),
        y: axis("q2", "Fraction of the last frame's contacts, q2"),
      },
      layer: [
        {
          mark: { type: "line", color: "#bbb", strokeWidth: 1, aria: false },
          encoding: { order: { field: "row", type: "quantitative" } },
        },
        {
          mark: { type: "circle", opacity: 1, aria: false },
          encoding: { color: { field: "time", type: "quantitative", title: clockTitle, scale: { scheme: "viridis" } } },
        },
      ],
    };
    return new Chart(spec, String(super.plot()));
  }
}

/**
 * The progress of a transition, as the series `frame, time, q1, q2`: the fractions of the group's contacts in the
 * trajectory's first frame and in its last that are within the radius. See {@link Contacts}.
 */
export function q1q2(group: AtomGroup, options: Q1Q2Options = {}): Contacts {
  checkOptions("q1q2", options, ["radius", "periodic"]);
  return new Q1Q2(group, group, { ...options, method: "radius", references: [0, -1] });
}
