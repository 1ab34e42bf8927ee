// A table as text, a piece at a time: no string can hold a long one. Numbers keep every digit that tells them apart.
import type { Table } from "../../support/table.js";

const ROWS_A_PIECE = 4096;

/** Without a copy, where the table's rows are all of them in their own order. */
export function valuesOf(table: Table, name: string): ArrayLike<unknown> {
  const stored: unknown = table.column(name);
  const isPlain = (Array.isArray(stored) || ArrayBuffer.isView(stored)) && !table.isFiltered() && !table.isOrdered();
  return (isPlain ? stored : table.array(name)) as ArrayLike<unknown>;
}

interface Layout {
  /** What precedes the value of each column. */
  readonly prefixes: readonly string[];
  spell(value: unknown): string;
  end(row: number): string;
}

function* rowsOf(table: Table, { prefixes, spell, end }: Layout): Generator<string> {
  const columns = table.columnNames().map((name) => valuesOf(table, name));
  // Spelling numbers is most of the work, and columns such as `time` repeat from row to row.
  const lastValues: unknown[] = columns.map(() => Symbol());
  const lastTexts = columns.map(() => "");
  const nRows = table.numRows();
  for (let start = 0; start < nRows; start += ROWS_A_PIECE) {
    let piece = "";
    for (let row = start; row < Math.min(start + ROWS_A_PIECE, nRows); row++) {
      for (let i = 0; i < columns.length; i++) {
        const value = columns[i][row];
        if (value !== lastValues[i]) lastTexts[i] = prefixes[i] + spell((lastValues[i] = value));
        piece += lastTexts[i];
      }
      piece += end(row);
    }
    yield piece;
  }
}

function csvField(value: unknown): string {
  if (typeof value === "number") return String(value);
  const text = String(value ?? "");
  return /[",\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Quoted as in RFC 4180. A number that is undefined is `NaN`. */
export function* csv(table: Table): Generator<string> {
  const names = table.columnNames();
  yield `${names.map(csvField).join(",")}\n`;
  yield* rowsOf(table, { prefixes: names.map((_, i) => (i ? "," : "")), spell: csvField, end: () => "\n" });
}

/** An array with an object for each row, on a line of its own. A number that is undefined is `null`. */
export function* json(table: Table): Generator<string> {
  const last = table.numRows() - 1;
  yield "[\n";
  yield* rowsOf(table, {
    prefixes: table.columnNames().map((name, i) => `${i ? "," : "{"}${JSON.stringify(name)}:`),
    spell: (value) => JSON.stringify(value ?? null),
    end: (row) => (row < last ? "},\n" : "}\n"),
  });
  yield "]\n";
}
