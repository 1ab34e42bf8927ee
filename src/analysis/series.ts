// Tables and plots with a row a frame.
import type { Chart } from "../display/chart.js";
import { lineChart } from "../display/line-chart.js";
import type { Universe } from "../model/universe.js";
import { ArgumentError } from "../support/errors.js";
import { type Columns, makeTable, type Table } from "../support/table.js";
import { warn } from "../support/warn.js";

const warned = new WeakSet<object>();

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** An object of no class. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);
}

export function warnOfMissingTimes({ trajectory }: Universe): void {
  if (trajectory.length < 2 || trajectory.hasTimes || warned.has(trajectory.source)) return;
  warned.add(trajectory.source);
  warn(
    `The trajectory (${trajectory.source.description}) has no times, so the time column is not real. Give the time between frames: Universe.open(…, { dt }).`,
  );
}

/** `frame, time`, then a column for each key if the values are objects, or else one column of the values. */
export function seriesTable(frames: Int32Array, times: Float64Array, values: readonly unknown[], name: string): Table {
  const columns: Columns = { frame: Array.from(frames), time: Array.from(times) };
  if (!values.some(isRecord) || !values.every((value) => isRecord(value) || value === undefined || value === null))
    return makeTable({ ...columns, [name]: values });
  const records = values as readonly (Record<string, unknown> | undefined)[];
  const keys = new Set<string>();
  for (const record of records) for (const key of Object.keys(record ?? {})) keys.add(key);
  for (const key of keys) {
    const column = records.map((record) => record?.[key]);
    const own = Object.hasOwn(columns, key) && columns[key];
    if (own && column.some((value, row) => value !== own[row]))
      throw new ArgumentError(
        `The results have a key "${key}" that differs from the table's own column of that name. Rename the key.`,
      );
    Object.defineProperty(columns, key, { value: column, enumerable: true });
  }
  return makeTable(columns);
}

function numericColumns(table: Table): string[] {
  return table.columnNames().filter((name) => {
    const column = table.column(name) as { at(row: number): unknown; length: number };
    for (let row = 0; row < column.length; row++)
      if (column.at(row) !== undefined && column.at(row) !== null) return typeof column.at(row) === "number";
    return false;
  });
}

/** Against time, or against the frame where the trajectory has no times. */
export function timeAxis(universe: Universe): { x: string; xTitle: string } {
  return universe.trajectory.hasTimes ? { x: "time", xTitle: "Time (ps)" } : { x: "frame", xTitle: "Frame" };
}

/** The numeric columns of a series against time; of any other table, against the first of them. Undefined if there are none. */
export function defaultPlot(table: Table, universe: Universe, yTitle: string | undefined): Chart | undefined {
  const numeric = numericColumns(table);
  const isSeries = numeric.includes("frame") && numeric.includes("time");
  const y = isSeries ? numeric.filter((name) => name !== "frame" && name !== "time") : numeric.slice(1);
  if (!y.length) return undefined;
  return lineChart(table, {
    ...(isSeries ? timeAxis(universe) : { x: numeric[0], xTitle: numeric[0] }),
    y,
    yTitle: yTitle ?? (y.length === 1 ? y[0] : "value"),
  });
}
