import { Chart } from "./chart.js";
import { printable, shortNumber } from "./format.js";

export interface Bar {
  readonly label: string;
  readonly value: number;
}

export interface BarChartOptions {
  readonly labelTitle: string;
  readonly valueTitle: string;
  readonly title?: string;
}

/** A few horizontal bars, in the order given. */
export function barChart(bars: readonly Bar[], { labelTitle, valueTitle, title }: BarChartOptions): Chart {
  // Bars with one label would be drawn as one.
  const seen = new Map<string, number>();
  const values = bars.map(({ label, value }) => {
    const count = (seen.get(label) ?? 0) + 1;
    seen.set(label, count);
    return { label: count > 1 ? `${label} (${count})` : label, value };
  });
  const spec = {
    ...(title !== undefined && { title }),
    width: 440,
    height: { step: 18 },
    data: { values },
    mark: { type: "bar", aria: false },
    encoding: {
      x: { field: "value", type: "quantitative", title: valueTitle },
      y: { field: "label", type: "nominal", title: labelTitle, sort: null, axis: { labelLimit: 400, maxExtent: 400 } },
    },
  };
  const lines = values.map(({ label, value }) => `${label}  ${shortNumber(value, 4)}`);
  return new Chart(spec, [`${valueTitle} by ${labelTitle}`, ...lines].map(printable).join("\n"));
}
