// One chart from the charts of an ensemble's members.
import { makeTable } from "../support/table.js";
import { Chart, type ChartSpec } from "./chart.js";
import { lineChart } from "./line-chart.js";

/** What `lineChart` makes, perhaps with dots for its lines. */
interface LineSpec {
  readonly mark: { readonly type: string };
  readonly data: { readonly values: readonly { x: number; y: number | null; series?: string }[] };
  readonly encoding: Record<"x" | "y", { readonly title: string }> & { readonly color?: object };
}

const MOST_PANELS = 12;
const MOST_IN_LEGEND = 12;

function isLineSpec(spec: ChartSpec): spec is ChartSpec & LineSpec {
  const { mark, encoding } = spec as { mark?: { type?: string }; encoding?: Record<string, { field?: string }> };
  return (mark?.type === "line" || mark?.type === "circle") && encoding?.x?.field === "x" && encoding.y?.field === "y";
}

/** At most `most` of the items, evenly spread from the first to the last. */
function spread<T>(items: readonly T[], most: number): T[] {
  const length = Math.min(most, items.length);
  return Array.from({ length }, (_, i) => items[Math.round((i * (items.length - 1)) / Math.max(1, length - 1))]);
}

/** From blue through green and amber to red, all of which stand out on both a white and a dark ground. */
const colorAt = (share: number): string => `hsl(${Math.round(215 * (1 - share) ** 1.4)}, 70%, 46%)`;

/** One of each member's lines. States have an order, so the colours run from the lowest to the highest. */
function linesByMember(specs: readonly LineSpec[], labels: readonly string[], series: string | undefined): Chart {
  const points = specs.flatMap(({ data }, k) =>
    data.values.flatMap((point) => (point.series === series ? { ...point, member: labels[k] } : [])),
  );
  const columns = (["x", "y", "member"] as const).map((name) => [name, points.map((point) => point[name])]);
  const { x, y } = specs[0].encoding;
  const options = { x: "x", y: "y", series: "member", xTitle: x.title, yTitle: y.title, title: series };
  const chart = lineChart(makeTable(Object.fromEntries(columns)), options);
  const color = {
    field: "series",
    type: "ordinal",
    title: "Member",
    scale: { domain: labels, range: labels.map((_, k) => colorAt(k / Math.max(1, labels.length - 1))) },
    legend: { values: spread(labels, MOST_IN_LEGEND) },
  };
  const dots = specs[0].mark.type === "circle" && { mark: specs[0].mark };
  return new Chart(
    { ...chart.spec, ...dots, encoding: { ...(chart.spec.encoding as object), color } },
    chart.toString(),
  );
}

function panels(charts: readonly Chart[], layout: ChartSpec, titles?: readonly string[]): Chart {
  const concat = charts.map(({ spec }, i) => ({
    ...spec,
    $schema: undefined,
    config: undefined,
    ...(titles && { title: titles[i] }),
  }));
  const text = charts.map((chart, i) => (titles ? `${titles[i]}: ${chart}` : chart)).join("\n\n");
  return new Chart({ ...layout, concat, config: charts[0].spec.config ?? {} }, text);
}

/** Line charts become one with a line a member, for each of their series. Others stand side by side. */
export function memberChart(charts: readonly Chart[], labels: readonly string[]): Chart {
  const specs = charts.map(({ spec }) => spec);
  if (specs.every(isLineSpec)) {
    const names = new Set(specs.flatMap(({ data }) => [...new Set(data.values.map(({ series }) => series))]));
    const bySeries = (names.size ? [...names] : [undefined])
      .slice(0, MOST_PANELS)
      .map((name) => linesByMember(specs, labels, name));
    const title = names.size > MOST_PANELS && { title: `The first ${MOST_PANELS} of ${names.size} series` };
    return bySeries.length === 1 ? bySeries[0] : panels(bySeries, { columns: 1, ...title });
  }
  const shown = spread([...charts.keys()], MOST_PANELS);
  const title = shown.length < charts.length && { title: `${shown.length} of ${charts.length} members` };
  return panels(
    shown.map((k) => charts[k]),
    { columns: 2, resolve: { scale: { color: "independent" } }, ...title },
    shown.map((k) => labels[k]),
  );
}
