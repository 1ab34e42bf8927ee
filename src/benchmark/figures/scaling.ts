import type { Chart } from "../../display/chart.js";
import { isBaseline, type Start, type StudyRecord } from "../record.js";
import type { Case } from "../summary.js";
import * as draw from "./panel.js";

const CURVE_STEPS = 12;

/** Dashed lines of perfect scaling, one for each of `curves`. A straight one needs just one step. */
function ideal(most: number, curves: readonly ((cores: number) => number)[], steps = 1): object[] {
  const counts = Array.from({ length: steps + 1 }, (_, step) => most ** (step / steps));
  const values = curves.flatMap((curve, line) =>
    counts.map((cores) => ({ line, cores: draw.rounded(cores), value: draw.rounded(curve(cores)) })),
  );
  const mark = { type: "line", color: "#888888", strokeDash: [4, 3], strokeWidth: 1, aria: false };
  return [{ data: { values }, mark, encoding: { y: draw.valueAt("value"), detail: { field: "line" } } }];
}

const lineOf = (each: Case): string =>
  `${draw.caseText(each)}: ${draw.estimateText(each.total)} s, speed-up ${draw.estimateText(each.speedup)}`;

export function scalingFigure(record: StudyRecord, start: Start): Chart {
  const cases = draw.casesToDraw(record, start);
  const scene = draw.sceneOf(record, cases);
  const { isLogarithmic } = scene;
  const most = Math.max(2, ...cases.map(({ cores }) => cores));
  const baselines = cases.filter(({ planned }) => isBaseline(planned));
  const idealTotals = baselines.map(
    ({ total }) =>
      (cores: number) =>
        total.value / cores,
  );
  const panels: draw.Panel[] = [
    {
      title: "Total time (s)",
      estimate: ({ total }) => total,
      isLogarithmic,
      behind: ideal(most, idealTotals, CURVE_STEPS),
    },
    { title: "Efficiency", estimate: ({ efficiency }) => efficiency, behind: ideal(most, [() => 1]) },
    { title: "Speed-up", estimate: ({ speedup }) => speedup, isLogarithmic, behind: ideal(most, [(cores) => cores]) },
  ];
  return draw.figureOf(
    `${record.title}: scaling, ${start} starts`,
    ["Mean ± standard deviation. Dashed: ideal.", ...draw.cautionsOf(cases, draw.CROWDED_POINTS)],
    { hconcat: panels.map((panel) => draw.panelOf(scene, panel, 190, 190)) },
    cases.map(lineOf),
  );
}
