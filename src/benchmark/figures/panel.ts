// What the figures of a study share: a panel of estimates against workers, and the captions.
import { Chart } from "../../display/chart.js";
import { printable, shortNumber } from "../../display/format.js";
import { MissingDataError } from "../../support/errors.js";
import { isBaseline, type Start, type StudyRecord } from "../record.js";
import type { Estimate } from "../statistics.js";
import { type Case, casesOf } from "../summary.js";

const COLORS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8c564b", "#bcbd22", "#7b4fc9"];
const GREYS = ["#555555", "#999999", "#222222", "#bbbbbb"];
/** From this many cores, the small counts would crowd a linear axis. */
const LOGARITHMIC_FROM = 16;

/** The cases of a figure, and how it places and colours them. */
export interface Scene {
  readonly cases: readonly Case[];
  readonly isLogarithmic: boolean;
  /** Vega-Lite encodings of the fields `cores` and `configuration`. */
  readonly x: { readonly title: string };
  readonly color: object;
}

export interface Panel {
  readonly title: string;
  readonly estimate: (each: Case) => Estimate;
  readonly isLogarithmic?: boolean;
  /** Layers to draw behind the estimates. Their values are in the field `value`. */
  readonly behind?: readonly object[];
}

/** The cases of one start, and the baselines. */
export function casesToDraw(record: StudyRecord, start: Start): Case[] {
  const cases = casesOf(record).filter((each) => each.start === start || isBaseline(each.planned));
  if (cases.some((each) => each.start === start)) return cases;
  throw new MissingDataError("The study has no cold runs. They need coldRepeats, and a backend that the study starts.");
}

export function sceneOf(record: StudyRecord, cases: readonly Case[], ticks = cases.map(({ cores }) => cores)): Scene {
  const most = Math.max(...ticks);
  const isLogarithmic = most >= LOGARITHMIC_FROM;
  const hasThreads = cases.some(({ planned }) => planned.nThreads > 1);
  // By its place in the study, so that a configuration has one colour in all figures.
  const shown = [...new Set(cases.map(({ planned }) => planned))];
  const range = shown.map((planned) => {
    const palette = isBaseline(planned) ? GREYS : COLORS;
    const kin = record.configurations.filter((other) => isBaseline(other) === isBaseline(planned));
    return palette[kin.indexOf(planned) % palette.length];
  });
  const x = {
    field: "cores",
    type: "quantitative",
    title: hasThreads ? "Workers × threads" : "Workers",
    scale: { type: isLogarithmic ? "log" : "linear", domain: [1, Math.max(2, most)], nice: false, padding: 12 },
    axis: { values: [...new Set(ticks)].sort((a, b) => a - b), format: "d", labelOverlap: "greedy", labelFlush: false },
  };
  const color = {
    field: "configuration",
    type: "nominal",
    scale: { domain: shown.map(({ name }) => name), range },
    legend: { title: null, orient: "bottom", columns: 4, labelLimit: 260, symbolType: "circle", symbolOpacity: 1 },
  };
  return { cases, isLogarithmic, x, color };
}

/** Enough digits for a drawing, and null for what is not known. */
export const rounded = (value: number): number | null => (Number.isFinite(value) ? Number(value.toPrecision(4)) : null);

/** An estimate as the fields of a mark. Its error bar stays where the axis can show it. */
export function barOf({ value, sd }: Estimate, isLogarithmic = false): Record<string, number | null> {
  const low = Math.max(value - (sd || 0), isLogarithmic ? value / 10 : 0);
  return { value: rounded(value), sd: rounded(sd), low: rounded(low), high: rounded(value + (sd || 0)) };
}

export const valueAt = (field: string): object => ({ field, type: "quantitative" });

export function panelOf({ cases, x, color }: Scene, panel: Panel, width: number, height: number): object {
  const { title, estimate, isLogarithmic, behind = [] } = panel;
  const values = cases.map((each) => ({
    configuration: each.planned.name,
    cores: each.cores,
    ...barOf(estimate(each), isLogarithmic),
    ...(each.oversubscribed && { crowded: true }),
  }));
  const isEmpty = cases.every((each) => estimate(each).value === 0);
  const scale = isLogarithmic ? { type: "log", nice: false, padding: 8 } : isEmpty ? { domain: [0, 1] } : {};
  const y = { ...valueAt("value"), title, scale, axis: { format: ".4~r", tickCount: isEmpty ? 1 : 5 } };
  const tooltip = ["configuration", "cores", "value", "sd"].map((field) => ({ field }));
  const dot = { type: "point", size: 45, opacity: 1, aria: false };
  return {
    width,
    height,
    data: { values },
    encoding: { x },
    layer: [
      ...behind,
      { mark: { type: "line", strokeWidth: 1.5, aria: false }, encoding: { y, color } },
      { mark: { type: "rule", aria: false }, encoding: { y: { ...y, field: "low" }, y2: { field: "high" }, color } },
      { transform: [{ filter: "!datum.crowded" }], mark: { ...dot, filled: true }, encoding: { y, color, tooltip } },
      { transform: [{ filter: "datum.crowded" }], mark: { ...dot, fill: "white" }, encoding: { y, color, tooltip } },
    ],
  };
}

export const CROWDED_POINTS = "Hollow points: more workers than cores.";

/** What a reader must know of these cases. */
export function cautionsOf(cases: readonly Case[], crowded: string, isByPhase = false): string[] {
  const cautions = [
    cases.some(({ oversubscribed }) => oversubscribed) && crowded,
    cases.some(({ agrees }) => agrees === false) && "SOME RUNS DID NOT GIVE THE SERIAL ANSWER.",
    cases.some(({ start }) => start === "cold") && "The serial baseline is warm.",
    isByPhase &&
      cases.some(({ workers, runs }) => runs[0].blocks > workers) &&
      "With more blocks than workers, wait includes the blocks that ran before.",
  ];
  return cautions.filter((caution) => caution !== false);
}

export const estimateText = ({ value, sd }: Estimate): string =>
  `${shortNumber(value, 3)}${sd > 0 ? ` ± ${shortNumber(sd, 2)}` : ""}`;

export const caseText = ({ planned, workers, oversubscribed }: Case): string =>
  `${planned.name} × ${workers}${oversubscribed ? " (more than the cores)" : ""}`;

/** `lines` stand in for the drawing where only text can be shown. */
export function figureOf(title: string, subtitle: readonly string[], body: object, lines: readonly string[]): Chart {
  const spec = {
    title: { text: title, subtitle, anchor: "start", offset: 12 },
    ...body,
    config: { axis: { gridOpacity: 0.5, aria: false } },
  };
  return new Chart(spec, [title, ...lines.map((line) => `  ${line}`)].map(printable).join("\n"));
}
