import type { Table } from "../support/table.js";
import { Chart } from "./chart.js";
import { column, numericColumn } from "./columns.js";
import { counted, printable, shortNumber } from "./format.js";
import { thin } from "./thin.js";

export interface LineChartOptions {
  readonly x: string;
  /** A line for each of these columns. */
  readonly y: string | readonly string[];
  readonly xTitle?: string;
  readonly yTitle?: string;
  /** A line for each value of this column. */
  readonly series?: string;
  readonly title?: string;
}

interface Point {
  readonly x: number;
  /** Null leaves a gap in the line. */
  readonly y: number | null;
}

interface Line {
  readonly name: string;
  readonly points: readonly Point[];
}

const WIDTH = 560;
/** Stands out on both a white and a dark ground. */
const LINE_COLOR = "#3d8fe0";
const POINTS_A_CHART = 12_000;
const MARKED_UP_TO = 30;
const SPARKS = "▁▂▃▄▅▆▇█";
const SPARK_WIDTH = 48;
const SPARK_LINES = 8;

/** Lines from a table of any length: long ones are thinned, and keep their extremes. */
export function lineChart(table: Table, options: LineChartOptions): Chart {
  const yNames = [options.y].flat();
  const { xTitle = options.x, yTitle = yNames.join(", "), series, title } = options;
  const lines = linesOf(table, options.x, yNames, series);
  const several = series !== undefined || yNames.length > 1;
  const values = lines.flatMap(({ name, points }) => (several ? points.map((p) => ({ ...p, series: name })) : points));
  const color = {
    field: "series",
    type: "nominal",
    title: series ?? null,
    scale: { domain: lines.map(({ name }) => name), scheme: lines.length > 10 ? "tableau20" : "tableau10" },
  };
  const spec = {
    ...(title !== undefined && { title }),
    width: WIDTH,
    height: 240,
    // Fields have fixed names, since Vega-Lite reads dots and brackets in a name as a path.
    data: { values },
    mark: { type: "line", strokeWidth: 1.5, strokeJoin: "round", point: lines.some(needsMarks), aria: false },
    encoding: {
      x: { field: "x", type: "quantitative", title: xTitle, scale: { zero: false, nice: false } },
      y: { field: "y", type: "quantitative", title: yTitle, scale: { zero: false } },
      ...(several && { color }),
    },
    // No aria: it would repeat the titles and values in a description of every point.
    config: { mark: { color: LINE_COLOR }, point: { aria: false }, axis: { gridOpacity: 0.5 } },
  };
  return new Chart(spec, linesText(`${title === undefined ? "" : `${title}: `}${yTitle} against ${xTitle}`, lines));
}

function linesOf(table: Table, xName: string, yNames: readonly string[], series: string | undefined): Line[] {
  const x = numericColumn(table, xName);
  const groups = rowsBySeries(x, series === undefined ? undefined : column(table, series));
  const limit = Math.max(16, Math.min(3 * WIDTH, POINTS_A_CHART / (groups.size * yNames.length)));
  return yNames.flatMap((yName) => {
    const y = numericColumn(table, yName);
    return Array.from(groups, ([key, rows]) => ({
      name: series === undefined ? yName : yNames.length > 1 ? `${key}: ${yName}` : key,
      points: thin(rows, y, limit).map((row) => ({ x: x[row], y: Number.isFinite(y[row]) ? y[row] : null })),
    }));
  });
}

/** The rows of each series, ordered along x. */
function rowsBySeries(x: Float64Array, keys: ArrayLike<unknown> | undefined): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (let row = 0; row < x.length; row++) {
    if (!Number.isFinite(x[row])) continue;
    const key = keys ? String(keys[row]) : "";
    const rows = groups.get(key);
    if (rows) rows.push(row);
    else groups.set(key, [row]);
  }
  for (const rows of groups.values()) rows.sort((a, b) => x[a] - x[b]);
  return groups;
}

/** A point with no neighbour to join would be invisible. */
function needsMarks({ points }: Line): boolean {
  const drawn = (at: number): boolean => typeof points[at]?.y === "number";
  return points.length <= MARKED_UP_TO || points.some((_, at) => drawn(at) && !drawn(at - 1) && !drawn(at + 1));
}

function linesText(heading: string, lines: readonly Line[]): string {
  const shown = lines.slice(0, SPARK_LINES);
  const width = Math.max(0, ...shown.map(({ name }) => name.length));
  const rows = shown.map((line) => (lines.length > 1 ? `${line.name.padEnd(width)}  ` : "") + sparkline(line));
  if (lines.length > shown.length) rows.push(`… of ${counted(lines.length, "line")}`);
  return [heading, ...rows].map(printable).join("\n");
}

function sparkline({ points }: Line): string {
  const values = points.flatMap(({ y }) => y ?? []);
  if (values.length === 0) return "no values";
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const width = Math.min(SPARK_WIDTH, values.length);
  const sparks = Array.from({ length: width }, (_, i) => {
    const part = values.slice(Math.floor((i * values.length) / width), Math.floor(((i + 1) * values.length) / width));
    const mean = part.reduce((sum, value) => sum + value) / part.length;
    return SPARKS[high > low ? Math.round(((mean - low) / (high - low)) * (SPARKS.length - 1)) : 0];
  });
  return `${sparks.join("")}  ${shortNumber(low, 4)} to ${shortNumber(high, 4)}`;
}
