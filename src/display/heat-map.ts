import { Chart } from "./chart.js";
import { shortNumber } from "./format.js";

export interface HeatAxis {
  readonly title: string;
  readonly nBins: number;
  readonly range: readonly [number, number];
  readonly ticks?: readonly number[];
}

export interface HeatMapOptions {
  readonly x: HeatAxis;
  readonly y: HeatAxis;
  /** Of the colour scale. */
  readonly title: string;
  /** A logarithmic scale, which leaves zeros blank. */
  readonly log?: boolean;
  readonly heading?: string;
}

const LONGER_SIDE = 360;
const SHORTEST_SIDE = 60;

/** A grid of values, y varying fastest, drawn to scale. They travel as one list, which keeps a notebook small. */
export function heatMap(values: Float64Array, { x, y, title, log = false, heading }: HeatMapOptions): Chart {
  const span = ({ range }: HeatAxis): number => range[1] - range[0];
  const pixels = (axis: HeatAxis): number =>
    Math.max(SHORTEST_SIDE, Math.round((LONGER_SIDE * span(axis)) / Math.max(span(x), span(y))));
  const edges = (name: string, axis: HeatAxis, bin: string): object[] => [
    { calculate: `${axis.range[0]} + ${span(axis) / axis.nBins} * (${bin})`, as: name },
    { calculate: `datum.${name} + ${span(axis) / axis.nBins}`, as: `${name}2` },
  ];
  const position = (field: string, axis: HeatAxis): object => ({
    field,
    type: "quantitative",
    title: axis.title,
    scale: { domain: axis.range, nice: false, zero: false },
    ...(axis.ticks && { axis: { values: axis.ticks } }),
  });
  const most = values.reduce((highest, value) => Math.max(highest, value), 0);
  const scale = {
    scheme: "viridis",
    ...(log ? { type: "log", domainMin: 1, domainMax: Math.max(2, most) } : { zero: true }),
  };
  const color = { field: "value", type: "quantitative", scale };
  const spec = {
    ...(heading !== undefined && { title: heading }),
    width: pixels(x),
    height: pixels(y),
    data: { values: [{ value: Array.from(values, (value) => Number(value.toPrecision(4))) }] },
    transform: [
      { flatten: ["value"] },
      { window: [{ op: "row_number", as: "row" }] },
      ...(log ? [{ filter: "datum.value > 0" }] : []),
      // A copy, or Vega-Lite would merge the legend with that of the outlines.
      { calculate: "datum.value", as: "outline" },
      ...edges("x", x, `floor((datum.row - 1) / ${y.nBins})`),
      ...edges("y", y, `(datum.row - 1) % ${y.nBins}`),
    ],
    // An outline in the cell's own colour closes the seams that smoothing leaves between cells.
    mark: { type: "rect", aria: false, strokeWidth: 0.6 },
    encoding: {
      x: position("x", x),
      x2: { field: "x2" },
      y: position("y", y),
      y2: { field: "y2" },
      color: { ...color, title, legend: { type: "gradient" } },
      stroke: { ...color, field: "outline", legend: null },
    },
  };
  return new Chart(spec, `${title} over ${x.title} and ${y.title}: a map, up to ${shortNumber(most, 4)}`);
}
