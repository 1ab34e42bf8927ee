import { inspect } from "node:util";
import { isTable, type Table } from "../support/table.js";
import { isChart, type Chart } from "./chart.js";
import { escapeHtml, linkHtml, printable } from "./format.js";
import { currentHost, type Bundle } from "./host.js";
import { HEAD_ROWS, htmlBlock, tableHtml, tableText } from "./table-view.js";

/** An object with a method `[VIEW](): View[]` displays itself as those views. */
export const VIEW = Symbol.for("pmda.view");

export interface Summary {
  readonly title: string;
  readonly facts: readonly (readonly [label: string, text: string, link?: string])[];
}

export type View = Table | Chart | Summary;

/** JupyterLab 4 draws version 5, and not 6. */
export const VEGA_LITE = "application/vnd.vegalite.v5+json";

/** The views as plain text, for `util.inspect` and terminals. */
export function viewText(views: readonly View[]): string {
  const text = (view: View): string =>
    isChart(view) ? view.toString() : isTable(view) ? tableText(view, HEAD_ROWS) : summaryText(view);
  return views.map(text).join("\n\n");
}

function summaryText({ title, facts }: Summary): string {
  const width = Math.max(0, ...facts.map(([label]) => label.length));
  return [title, ...facts.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`)].map(printable).join("\n");
}

function summaryHtml({ title, facts }: Summary): string {
  const cell = (tag: string, text: string, link?: string): string =>
    `<${tag} style="text-align:left">${linkHtml(printable(text), link) ?? escapeHtml(printable(text))}</${tag}>`;
  const rows = facts.map(([label, text, link]) => `<tr>${cell("th", label)}${cell("td", text, link)}</tr>\n`).join("");
  const table = rows && `\n<table style="margin:4px 0 0">\n<tbody>\n${rows}</tbody>\n</table>`;
  return htmlBlock(`<strong>${escapeHtml(printable(title))}</strong>${table}`);
}

function bundleOf(view: View, wholeUpTo?: number): Bundle {
  // No HTML for a chart: front ends would prefer it to the drawing.
  if (isChart(view)) return { [VEGA_LITE]: view.spec, "text/plain": view.toString() };
  if (isTable(view)) return { "text/html": tableHtml(view, wholeUpTo), "text/plain": tableText(view, wholeUpTo) };
  return { "text/html": summaryHtml(view), "text/plain": summaryText(view) };
}

function hasViews(value: unknown): value is { [VIEW](): View[] } {
  return typeof value === "object" && value !== null && VIEW in value;
}

/** The outputs that show a value. The kernel adds an SVG to each chart, since drawing one is asynchronous. */
export function bundlesOf(value: unknown): Bundle[] {
  if (hasViews(value)) return value[VIEW]().map((view) => bundleOf(view, HEAD_ROWS));
  if (isChart(value) || isTable(value)) return [bundleOf(value)];
  return [{ "text/plain": inspect(value) }];
}

/** Shows values as a cell shows its last one: tables, charts, analyses. Outside a notebook it prints them as text. */
export function display(...values: unknown[]): void {
  const host = currentHost();
  for (const value of values) {
    for (const bundle of typeof value === "string" ? [{ "text/plain": value }] : bundlesOf(value)) {
      if (host) host.show(bundle);
      else console.log("%s", bundle["text/plain"]);
    }
  }
}
