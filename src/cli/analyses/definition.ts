// The one shape in which an analysis becomes a command. A definition imports its analysis only when it is run.
import type { AnyAnalysis } from "../../analysis/run-analyses.js";
import type { Chart } from "../../display/chart.js";
import type { Table } from "../../support/table.js";
import { type Flag, type Flags, required, type RequiredFlag, text, toggle, type Values } from "../flags.js";
import type { System } from "../inputs/system.js";

export interface AnalysisCommand<F extends Flags = Flags, O extends Flags = Flags, Analysis = AnyAnalysis> {
  readonly name: string;
  /** A line of `pmda --help`. */
  readonly summary: string;
  /** What the table has, for the command's own help. */
  readonly columns: string;
  /** For the help: the analysis's own flags, and those of its output. */
  readonly example: { readonly flags: string; readonly output: string };
  readonly flags: F;
  make(system: System, flags: Values<F>): Promise<Analysis>;
  /** The flags of what is made of the finished analysis, which `bench` has no use for. */
  readonly outputFlags?: O;
  /** Refuses, ahead of the run, output flags that do not go together. */
  check?(flags: Values<O>): void;
  /** In place of the analysis's own table and plot. */
  table?(analysis: Analysis, flags: Values<O>): Table;
  plot?(analysis: Analysis, flags: Values<O>): Chart;
  /** A result to say on stderr, beside the table. */
  remark?(analysis: Analysis, flags: Values<O>): string | undefined;
  /** A format that `-o` can have besides those of tables. */
  readonly ownFormat?: { readonly extension: string; save(analysis: Analysis, path: string): Promise<void> };
}

export function define<F extends Flags, O extends Flags, Analysis extends AnyAnalysis>(
  command: AnalysisCommand<F, O, Analysis>,
): AnalysisCommand {
  return command as unknown as AnalysisCommand;
}

/** `--select`, which Amber's users may call `--mask`; for further groups, `--select2` and so on. */
export function atoms(help: string, place = ""): Flag<string> {
  return text(place ? `--select${place} <atoms>` : "--mask, --select <atoms>", help);
}

export const requiredAtoms = (help: string, place?: string): RequiredFlag<string> => required(atoms(help, place));

export const UPDATING = toggle("--updating", "select again on every frame (default: once, on frame 0)");
export const PERIODIC = toggle("--no-periodic", "ignore the cell, and measure between the positions as they are");
