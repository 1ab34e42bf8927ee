import type { Chart } from "../../display/chart.js";
import { shortNumber } from "../../display/format.js";
import { type HeatAxis, heatMap } from "../../display/heat-map.js";
import { checkOptions, finiteNumber, oneOf, refuse } from "../../support/arguments.js";
import type { DensityGrid } from "./grid.js";

export interface DensityPlotOptions {
  /** The axis to look along. Default: "z". */
  readonly axis?: "x" | "y" | "z";
  /** Show the layer of voxels at this coordinate, in Å. Default: the mean of all layers. */
  readonly at?: number;
}

const AXES = ["x", "y", "z"] as const;
/** A larger grid is drawn with several voxels averaged into each cell. */
const MOST_CELLS_A_SIDE = 80;

export function densityMap(
  { corner, shape, delta, values }: DensityGrid,
  unit: string,
  options: DensityPlotOptions,
): Chart {
  checkOptions("Density's plot", options, ["axis", "at"]);
  const along = AXES.indexOf(oneOf("axis", options.axis ?? "z", AXES));
  const [across, up] = [0, 1, 2].filter((axis) => axis !== along);
  const edge = (axis: number, voxel: number): number => corner[axis] + voxel * delta;
  const between = (from: number, to: number): string =>
    `from ${shortNumber(edge(along, from), 4)} to ${shortNumber(edge(along, to), 4)} Å`;
  let [first, end] = [0, shape[along]];
  if (options.at !== undefined) {
    const layer = (finiteNumber("at", options.at) - corner[along]) / delta;
    if (layer < 0 || layer > end) refuse("at", `within the grid, ${between(0, end)}`, options.at);
    first = Math.min(Math.floor(layer), end - 1);
    end = first + 1;
  }
  const merged = Math.ceil(Math.max(shape[across], shape[up]) / MOST_CELLS_A_SIDE);
  const [x, y] = [across, up].map((axis): HeatAxis => {
    const nBins = Math.ceil(shape[axis] / merged);
    return { title: `${AXES[axis]} (Å)`, nBins, range: [edge(axis, 0), edge(axis, nBins * merged)] };
  });
  const strides = [shape[1] * shape[2], shape[2], 1];
  const [sums, counts] = [0, 1].map(() => new Float64Array(x.nBins * y.nBins));
  for (let i = 0; i < shape[across]; i++) {
    for (let j = 0; j < shape[up]; j++) {
      const cell = Math.floor(i / merged) * y.nBins + Math.floor(j / merged);
      for (let k = first; k < end; k++)
        sums[cell] += values[i * strides[across] + j * strides[up] + k * strides[along]];
      counts[cell] += end - first;
    }
  }
  const means = sums.map((sum, cell) => sum / counts[cell]);
  return heatMap(means, {
    x,
    y,
    title: `Density (${unit})`,
    heading: `Mean over ${AXES[along]} ${between(first, end)}`,
  });
}
