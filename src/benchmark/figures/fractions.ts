import type { Chart } from "../../display/chart.js";
import type { Start, StudyRecord } from "../record.js";
import { sum } from "../statistics.js";
import { type Case, timeIn } from "../summary.js";
import * as draw from "./panel.js";
import { LABELLED_PHASES } from "./phases.js";

const PARTS = [...LABELLED_PHASES, { label: "other", color: "#dddddd" }];
const BAR_STEP = 30;
const NARROWEST = 90;

/** Maxima from different blocks can add up to more than the total, and are then fractions of their sum. */
function fractionsOf({ runs, total }: Case): number[] {
  const times = LABELLED_PHASES.map(({ column }) => timeIn(runs, column).value);
  const whole = Math.max(total.value, sum(times));
  return [...times, whole - sum(times)].map((time) => time / whole);
}

function barsOf(cases: readonly Case[]): object {
  const values = cases.flatMap((each) =>
    fractionsOf(each).map((fraction, order) => ({
      workers: `${each.workers}${each.oversubscribed ? "*" : ""}`,
      phase: PARTS[order].label,
      order,
      fraction: draw.rounded(fraction),
    })),
  );
  const fraction = { ...draw.valueAt("fraction"), title: "Fraction of time" };
  const scale = { domain: PARTS.map(({ label }) => label), range: PARTS.map(({ color }) => color) };
  return {
    title: cases[0].planned.name,
    width: Math.max(NARROWEST, BAR_STEP * Math.min(cases.length, 8)),
    height: 180,
    data: { values },
    mark: { type: "bar", aria: false, clip: true },
    encoding: {
      x: {
        field: "workers",
        type: "ordinal",
        title: "Workers",
        sort: null,
        axis: { labelAngle: 0, labelOverlap: true },
      },
      y: { ...fraction, stack: "zero", scale: { domain: [0, 1] }, axis: { format: "%", tickCount: 5 } },
      color: { field: "phase", type: "nominal", scale, legend: { title: null } },
      order: draw.valueAt("order"),
      tooltip: [{ field: "phase" }, { ...fraction, format: ".1%" }],
    },
  };
}

function lineOf(each: Case): string {
  const shares = fractionsOf(each).flatMap((fraction, i) =>
    fraction < 0.005 ? [] : `${PARTS[i].label} ${Math.round(100 * fraction)}%`,
  );
  return `${draw.caseText(each)}: ${shares.join(", ")}`;
}

export function fractionsFigure(record: StudyRecord, start: Start): Chart {
  const cases = draw.casesToDraw(record, start);
  const groups = record.configurations.map((planned) => cases.filter((each) => each.planned === planned));
  return draw.figureOf(
    `${record.title}: fractions of time, ${start} starts`,
    [
      "A phase that runs in blocks is the maximum over them.",
      ...draw.cautionsOf(cases, "*: more workers than cores.", true),
    ],
    {
      columns: groups.some(({ length }) => length > 4) ? 3 : 4,
      concat: groups.filter(({ length }) => length).map(barsOf),
    },
    cases.map(lineOf),
  );
}
