import type { Chart } from "../../display/chart.js";
import { doublingsUpTo } from "../plan.js";
import type { StudyRecord } from "../record.js";
import { type Estimate, ratioOf } from "../statistics.js";
import { type Projection, projectionsOf } from "../summary.js";
import * as draw from "./panel.js";

const STEPS = 20;
const DEFAULT_REACH = 8;

const lineOf = ({ planned, fit }: Projection, upTo: number): string =>
  `${planned.name}: fixed ${draw.estimateText(fit.fixed)} s, divisible ${draw.estimateText(fit.divisible)} s; ` +
  `projected for ${upTo} workers: ${draw.estimateText(fit.at(upTo))} s`;

export function projectionFigure(record: StudyRecord, wanted: number | undefined): Chart {
  const projections = projectionsOf(record);
  const cases = projections.flatMap((projection) => projection.cases);
  const measured = Math.max(...cases.map(({ workers }) => workers));
  const upTo = Math.max(measured, wanted ?? DEFAULT_REACH * measured);
  const mostCores = upTo * Math.max(...projections.map(({ planned }) => planned.nThreads));
  const ticks = doublingsUpTo(mostCores).filter((count) => count === mostCores || 1.5 * count <= mostCores);
  const scene = draw.sceneOf(record, cases, ticks);
  const { isLogarithmic, color } = scene;

  const curves = (estimate: (projection: Projection, workers: number) => Estimate): object[] => {
    const counts = Array.from({ length: STEPS + 1 }, (_, step) => upTo ** (step / STEPS));
    const values = projections.flatMap((projection) =>
      counts.map((workers) => ({
        configuration: projection.planned.name,
        cores: draw.rounded(workers * projection.planned.nThreads),
        ...draw.barOf(estimate(projection, workers), isLogarithmic),
      })),
    );
    const band = { y: draw.valueAt("low"), y2: { field: "high" }, color };
    const layer = [
      { mark: { type: "area", opacity: 0.12, aria: false }, encoding: band },
      { mark: { type: "line", strokeDash: [5, 4], aria: false }, encoding: { y: draw.valueAt("value"), color } },
    ];
    return [{ data: { values }, layer }];
  };
  const totals = curves(({ fit }, workers) => fit.at(workers));
  const speedups = curves(({ fit, serial }, workers) => ratioOf(serial, fit.at(workers)));
  const panels: draw.Panel[] = [
    { title: "Total time (s)", estimate: ({ total }) => total, isLogarithmic, behind: totals },
    { title: "Speed-up", estimate: ({ speedup }) => speedup, isLogarithmic, behind: speedups },
  ];
  return draw.figureOf(
    `${record.title}: a projection, not a measurement`,
    [
      `Points: measured, up to ${measured} workers. Dashed: fixed + divisible / workers, with its standard error.`,
      "The projection knows nothing of the limits of memory, disk or network that more workers will meet.",
      ...draw.cautionsOf(cases, draw.CROWDED_POINTS),
    ],
    { hconcat: panels.map((panel) => draw.panelOf(scene, panel, 300, 220)) },
    projections.map((projection) => lineOf(projection, upTo)),
  );
}
