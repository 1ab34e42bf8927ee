import type { Command } from "commander";
import { ANALYSES } from "../analyses/index.js";
import { declare, text } from "../flags.js";
import { addExample, declareInput, declareWorkers, OVERWRITE, QUIET } from "../shared-flags.js";

export function addAnalyses(program: Command): void {
  for (const analysis of ANALYSES) {
    const { name, summary, columns, example, ownFormat } = analysis;
    const command = program
      .command(name)
      .helpGroup("Analyses:")
      .summary(summary)
      .description(`${summary[0].toUpperCase()}${summary.slice(1)}. Columns: ${columns}.`);
    const formats = `${ownFormat ? `${ownFormat.extension}, ` : ""}.csv, .json or .arrow`;
    const own = declare(command, "Analysis", analysis.flags);
    const input = declareInput(command);
    const output = declare(command, "Output", {
      output: text("-o, --output <file>", `${formats} (default: CSV on stdout)`),
      plot: text("--plot <file>", "a chart, as .svg, or its Vega-Lite specification as .json"),
      overwrite: OVERWRITE,
      quiet: QUIET,
    });
    const ownOutput = declare(command, "Output", analysis.outputFlags ?? {});
    const workers = declareWorkers(command);
    addExample(command, `${name} -s top.tpr -f run*.xtc ${example.flags} ${example.output}`);
    command.action(async () => {
      const request = { ...input(), own: own(), ...output(), ownOutput: ownOutput(), ...workers() };
      await (await import("../analyse.js")).analyse(analysis, request);
    });
  }
}
