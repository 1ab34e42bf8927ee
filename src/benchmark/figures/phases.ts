import type { Chart } from "../../display/chart.js";
import { duration } from "../../display/format.js";
import { PHASES } from "../../display/timing-chart.js";
import type { Phase, Start, StudyRecord } from "../record.js";
import { type Case, timeIn } from "../summary.js";
import * as draw from "./panel.js";

/** The phases of a block as a run's own chart has them, then the caller's. */
export const LABELLED_PHASES: readonly { readonly column: Phase; readonly label: string; readonly color: string }[] = [
  ...PHASES,
  { column: "prepare", label: "prepare", color: "#f0e442" },
  { column: "combine", label: "combine", color: "#0072b2" },
  { column: "conclude", label: "conclude", color: "#d55e00" },
];

function lineOf(each: Case): string {
  const times = LABELLED_PHASES.map(({ column, label }) => `${label} ${duration(timeIn(each.runs, column).value)}`);
  return `${draw.caseText(each)}: ${times.join(", ")}`;
}

export function phasesFigure(record: StudyRecord, start: Start): Chart {
  const cases = draw.casesToDraw(record, start);
  const scene = draw.sceneOf(record, cases);
  const panels = LABELLED_PHASES.map(({ column, label }) => {
    const times = cases.map(({ runs }) => timeIn(runs, column).value);
    const [unit, factor] = Math.max(...times) < 1 ? ["ms", 1000] : ["s", 1];
    const panel: draw.Panel = {
      title: `Time (${unit})`,
      isLogarithmic: scene.isLogarithmic && Math.min(...times) > 0,
      estimate: ({ runs }) => {
        const { value, sd } = timeIn(runs, column);
        return { value: factor * value, sd: factor * sd };
      },
    };
    return { title: label, ...draw.panelOf(scene, panel, 130, 120) };
  });
  return draw.figureOf(
    `${record.title}: phases, ${start} starts`,
    [
      "Mean ± standard deviation. A phase that runs in blocks is the maximum over them.",
      ...draw.cautionsOf(cases, draw.CROWDED_POINTS, true),
    ],
    { columns: 4, concat: panels },
    cases.map(lineOf),
  );
}
