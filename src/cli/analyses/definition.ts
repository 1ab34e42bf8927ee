// The one shape in which an analysis becomes a command. A definition imports its analysis only when it is run.
import type { AnyAnalysis } from "../../analysis/run-analyses.js";
import type { Chart } from "../../display/chart.js";
import type { Table } from "../../support/table.js";
import { type Flag, type Flags, required, text, toggle, type Values } from "../flags.js";
import type { System } from "../inputs/system.js";

export interface AnalysisCommand<F extends Flags = Flags, Analysis extends AnyAnalysis = AnyAnalysis> {
  readonly name: string;
  /** A line of `pmda --help`. */
  readonly summary: string;
  /** What the table has, for the command's own help. */
  readonly columns: string;
  /** The flags that follow the input's in the help's example. */
  readonly example: string;
  readonly flags: F;
  make(system: System, flags: Values<F>): Promise<Analysis>;
  /** In place of the analysis's own table and plot. */
  table?(analysis: Analysis, flags: Values<F>): Table;
  plot?(analysis: Analysis, flags: Values<F>): Chart;
  /** A result to say on stderr, beside the table. */
  remark?(analysis: Analysis, flags: Values<F>): string | undefined;
  /** A format that `-o` can have besides those of tables. */
  readonly ownFormat?: { readonly extension: string; save(analysis: Analysis, path: string): Promise<void> };
}

export function define<F extends Flags, Analysis extends AnyAnalysis>(
  command: AnalysisCommand<F, Analysis>,
): AnalysisCommand {
  return command as unknown as AnalysisCommand;
}

/** `--select`, or for further groups `--select2` and so on. Either name takes a selection or a mask. */
export function atoms(help: string, place = ""): Flag<string> {
  return text(`--mask${place}, --select${place} <atoms>`, help);
}

export const requiredAtoms: (help: string, place?: string) => ReturnType<typeof required<string>> = (help, place) =>
  required(atoms(help, place));

export const UPDATING = toggle("--updating", "select again on every frame (default: once, on frame 0)");
export const PERIODIC = toggle("--no-periodic", "ignore the cell, and measure between the positions as they are");
