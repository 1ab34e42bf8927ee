import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { inspect } from "node:util";
import { refuse } from "../support/arguments.js";
import { writeFailure } from "../support/write-failure.js";

/** A Vega-Lite 5 specification. */
export type ChartSpec = Record<string, unknown>;

const SCHEMA = "https://vega.github.io/schema/vega-lite/v5.json";
const BRAND = Symbol.for("pmda.chart");

/** A Vega-Lite chart. As a cell's last value it draws itself. */
export class Chart {
  readonly spec: ChartSpec;
  private readonly text: string;

  /** @param text Stands in for the chart where only text can be shown. */
  constructor(spec: ChartSpec, text = "[chart]") {
    if (typeof spec !== "object" || spec === null || Array.isArray(spec))
      refuse("A chart's spec", "a Vega-Lite specification", spec);
    this.spec = { $schema: SCHEMA, ...spec };
    this.text = text;
  }

  async toSVG(): Promise<string> {
    const [vega, vegaLite] = await Promise.all([import("vega"), import("vega-lite")]);
    // Through JSON, as a notebook gets it: Vega writes to the rows that it is given.
    const compiled = vegaLite.compile(JSON.parse(JSON.stringify(this.spec))).spec;
    const view = new vega.View(vega.parse(compiled), { renderer: "none" });
    try {
      return await view.toSVG();
    } finally {
      view.finalize();
    }
  }

  /** Writes the drawing to an `.svg` file, or the specification to a `.json` file. */
  async save(path: string): Promise<void> {
    const extension = typeof path === "string" ? extname(path).toLowerCase() : "";
    if (extension !== ".svg" && extension !== ".json") refuse("A chart's file", "a path ending in .svg or .json", path);
    const content = extension === ".svg" ? await this.toSVG() : JSON.stringify(this.spec);
    try {
      await writeFile(path, `${content}\n`);
    } catch (cause) {
      throw writeFailure(path, cause);
    }
  }

  toJSON(): ChartSpec {
    return this.spec;
  }

  toString(): string {
    return this.text;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.text;
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }
}

/** True for the charts of any copy of pmda. */
export function isChart(value: unknown): value is Chart {
  return typeof value === "object" && value !== null && BRAND in value;
}
