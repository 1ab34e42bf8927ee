import type { Table } from "../support/table.js";
import { counted, escapeHtml, printable, valueText } from "./format.js";

/** Tables up to this long show whole, so that `table.slice(0, 30)` is a way to see more. */
const WHOLE_UP_TO = 30;
export const HEAD_ROWS = 10;
const MOST_COLUMNS = 24;

interface Head {
  readonly names: readonly string[];
  readonly rows: readonly (readonly string[])[];
  readonly size: string;
}

function headOf(table: Table, wholeUpTo: number): Head {
  const [length, width] = [table.numRows(), table.numCols()];
  const shown = length <= wholeUpTo ? length : Math.min(HEAD_ROWS, wholeUpTo);
  const names = table.columnNames().slice(0, MOST_COLUMNS);
  const rows: string[][] = [];
  if (shown > 0) {
    const addRow = (row?: number): unknown =>
      rows.push(names.map((name) => valueText(table.column(name)?.at(row ?? 0))));
    table.scan(addRow, true, shown);
  }
  const cut = [shown < length && counted(shown, "row"), names.length < width && counted(names.length, "column")];
  const first = cut.some(Boolean) ? `; the first ${cut.filter(Boolean).join(" and ")} shown` : "";
  return { names: names.map(printable), rows, size: `${counted(length, "row")} × ${counted(width, "column")}${first}` };
}

export function tableText(table: Table, wholeUpTo = WHOLE_UP_TO): string {
  const { names, rows, size } = headOf(table, wholeUpTo);
  const lines = [names, ...rows];
  const widths = names.map((_, i) => Math.max(...lines.map((line) => line[i].length)));
  return [...lines.map((line) => line.map((text, i) => text.padStart(widths[i])).join("  ")), size].join("\n");
}

/** Has no colours of its own, so that it follows the notebook's theme. */
export function tableHtml(table: Table, wholeUpTo = WHOLE_UP_TO): string {
  const { names, rows, size } = headOf(table, wholeUpTo);
  const row = (tag: string, texts: readonly string[]): string =>
    `<tr>${texts.map((text) => `<${tag}>${escapeHtml(text)}</${tag}>`).join("")}</tr>`;
  const body = rows.map((texts) => row("td", texts)).join("\n");
  return htmlBlock(
    `<table style="margin:0">\n<thead>${row("th", names)}</thead>\n<tbody>\n${body}\n</tbody>\n</table>\n` +
      `<small>${size}</small>`,
  );
}

/** The classes keep MathJax from typesetting a name that holds dollar signs. */
export function htmlBlock(content: string): string {
  return `<div class="pmda tex2jax_ignore mathjax_ignore">${content}</div>`;
}
