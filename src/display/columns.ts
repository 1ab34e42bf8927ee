import { quoted } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { didYouMean } from "../support/near-match.js";
import type { Table } from "../support/table.js";

/** A column's values, under the table's filter and order. */
export function column(table: Table, name: string): ArrayLike<unknown> {
  const names = table.columnNames();
  if (names.includes(name)) return table.array(name) as ArrayLike<unknown>;
  throw new ArgumentError(
    `The table has no column ${quoted(name)}.${didYouMean(String(name), names)} Its columns are: ${names.join(", ")}.`,
  );
}

/** A column to draw. What is missing becomes NaN. */
export function numericColumn(table: Table, name: string): Float64Array {
  const values = column(table, name);
  const numbers = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row] ?? NaN;
    if (typeof value !== "number" && typeof value !== "bigint" && typeof value !== "boolean")
      throw new ArgumentError(`Only numbers can be drawn, but row ${row} of ${quoted(name)} is ${quoted(value)}.`);
    numbers[row] = Number(value);
  }
  return numbers;
}
