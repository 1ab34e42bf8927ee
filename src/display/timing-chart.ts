import { checkOptions, flag } from "../support/arguments.js";
import type { Table } from "../support/table.js";
import { Chart } from "./chart.js";
import { column, numericColumn } from "./columns.js";
import { counted, duration } from "./format.js";

/** What a block spends its time on, in order. The colours are Okabe and Ito's, apart for colour-blind readers. */
export const PHASES = [
  { column: "wait", label: "wait", color: "#999999", glyph: "·" },
  { column: "universe", label: "Universe", color: "#e69f00", glyph: "░" },
  { column: "io", label: "I/O", color: "#56b4e9", glyph: "▒" },
  { column: "compute", label: "compute", color: "#009e73", glyph: "█" },
  { column: "write", label: "write", color: "#cc79a7", glyph: "▓" },
] as const;

export interface TimingChartOptions {
  /** Fractions of each block's time (the default), or seconds. */
  readonly fractional?: boolean;
}

type Phase = (typeof PHASES)[number];

interface Bar {
  readonly label: string;
  /** By phase. */
  readonly seconds: readonly number[];
}

const BAR_HEIGHT = 22;
const TALLEST = 440;
const MOST_LABELS = 25;
const TEXT_WIDTH = 48;
const TEXT_BARS = 32;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** A stacked bar for each row of a run's `timing.blocks`. */
export function timingChart(blocks: Table, options: TimingChartOptions = {}): Chart {
  checkOptions("timing.plot", options, ["fractional"]);
  const fractional = flag("fractional", options.fractional ?? true);
  const has = (name: string): boolean => blocks.columnNames().includes(name);
  const writes = has("write") && numericColumn(blocks, "write").some((seconds) => seconds > 0);
  const phases = PHASES.filter((phase) => writes || phase.column !== "write");
  const times = phases.map((phase) => numericColumn(blocks, phase.column));
  const members = has("member") ? column(blocks, "member") : undefined;
  const bars = Array.from(column(blocks, "block"), (block, row) => ({
    label: members ? `${members[row]}:${block}` : String(block),
    seconds: times.map((time) => time[row]),
  }));
  const [hosts, workers, frames] = ["host", "worker", "frames"].map((name) => column(blocks, name));
  const values = bars.flatMap(({ label, seconds }, row) =>
    phases.map((phase, order) => ({
      block: label,
      phase: phase.label,
      order,
      seconds: seconds[order],
      fraction: seconds[order] / (sum(seconds) || 1),
      host: hosts[row],
      worker: workers[row],
      frames: frames[row],
    })),
  );
  const blockTitle = members ? "member:block" : "block";
  const spec = { ...barLayout(bars, phases, fractional, blockTitle), data: { values } };
  return new Chart(spec, barsText(bars, phases, fractional, blockTitle));
}

function barLayout(bars: readonly Bar[], phases: readonly Phase[], fractional: boolean, blockTitle: string): object {
  const height = Math.min(TALLEST, BAR_HEIGHT * Math.max(1, bars.length));
  const labelEvery = Math.ceil(bars.length / MOST_LABELS);
  const fractions = { field: "fraction", title: "Fraction of time", scale: { domain: [0, 1] }, axis: { format: "%" } };
  return {
    width: 560,
    height,
    mark: { type: "bar", aria: false },
    encoding: {
      x: { type: "quantitative", stack: "zero", ...(fractional ? fractions : { field: "seconds", title: "Time (s)" }) },
      y: {
        field: "block",
        type: "ordinal",
        title: blockTitle,
        sort: null,
        scale: { paddingInner: height / bars.length < 6 ? 0 : 0.15 },
        axis: { values: bars.filter((_, i) => i % labelEvery === 0).map(({ label }) => label) },
      },
      color: {
        field: "phase",
        type: "nominal",
        scale: { domain: phases.map(({ label }) => label), range: phases.map(({ color }) => color) },
        legend: { title: null, orient: "top" },
      },
      order: { field: "order", type: "quantitative" },
      tooltip: [
        ...["block", "host", "worker", "frames", "phase"].map((field) => ({ field, type: "nominal" })),
        { field: "seconds", type: "quantitative", format: ".3~r" },
        { field: "fraction", type: "quantitative", format: ".1%" },
      ],
    },
    // Bars thinner than a pixel would fade if their edges were smoothed.
    ...(height / bars.length < 2 && { config: { bar: { minBandSize: 1 } } }),
  };
}

function barsText(all: readonly Bar[], phases: readonly Phase[], fractional: boolean, blockTitle: string): string {
  const bars = all.slice(0, TEXT_BARS);
  const longest = Math.max(0, ...bars.map(({ seconds }) => sum(seconds)));
  const labelWidth = Math.max(0, ...bars.map(({ label }) => label.length));
  const rows = bars.map(({ label, seconds }) => {
    const scale = TEXT_WIDTH / ((fractional ? sum(seconds) : longest) || 1);
    const edge = (phase: number): number => Math.round(sum(seconds.slice(0, phase)) * scale);
    const bar = phases.map(({ glyph }, phase) => glyph.repeat(Math.max(0, edge(phase + 1) - edge(phase)))).join("");
    return `${blockTitle} ${label.padStart(labelWidth)}  ${bar.padEnd(TEXT_WIDTH)}  ${duration(sum(seconds))}`;
  });
  if (all.length > bars.length) rows.push(`… of ${counted(all.length, "block")}`);
  const total = sum(all.map(({ seconds }) => sum(seconds))) || 1;
  const share = (phase: number): number => Math.round((100 * sum(all.map(({ seconds }) => seconds[phase]))) / total);
  return [...rows, phases.map(({ glyph, label }, phase) => `${glyph} ${label} ${share(phase)}%`).join("   ")].join(
    "\n",
  );
}
