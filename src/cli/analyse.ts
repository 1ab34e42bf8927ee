// What every analysis command does: check its outputs, run, and write them.
import type { AnyAnalysis } from "../analysis/run-analyses.js";
import type { AnalysisCommand } from "./analyses/definition.js";
import { execute, type Finished, type Request } from "./execute.js";
import type { Flags, Values } from "./flags.js";
import { inputPaths } from "./inputs/open.js";
import { say } from "./messages.js";
import { CHART_EXTENSIONS, type OutputFile, OutputFiles } from "./outputs/output-files.js";
import { TABLE_EXTENSIONS, writeTable } from "./outputs/write-table.js";

interface AnalysisRequest extends Request {
  readonly own: Values<Flags>;
  readonly ownOutput: Values<Flags>;
  readonly output?: string;
  readonly plot?: string;
  readonly overwrite?: boolean;
}

function checkOutputs(
  { ownFormat }: AnalysisCommand,
  { system, cluster, output = "-", plot, overwrite }: AnalysisRequest,
): { tableFile?: OutputFile; plotFile?: OutputFile } {
  const files = new OutputFiles(inputPaths({ system, cluster }), overwrite);
  // Such a file holds one member.
  const extensions = ownFormat && system.sort === undefined ? [ownFormat.extension] : [];
  return {
    tableFile: files.claim("--output", output === "-" ? undefined : output, [...extensions, ...TABLE_EXTENSIONS]),
    plotFile: files.claim("--plot", plot, CHART_EXTENSIONS),
  };
}

export async function analyse(command: AnalysisCommand, request: AnalysisRequest): Promise<void> {
  const flags = request.ownOutput;
  command.check?.(flags);
  const { tableFile, plotFile } = checkOutputs(command, request);
  const { ownFormat, table, plot, remark } = command;

  // The table first: a fault in what follows must not cost the run.
  const save = async ({ analyses, result }: Finished<AnyAnalysis>, signal: AbortSignal): Promise<void> => {
    if (table) for (const analysis of analyses) analysis.table = table(analysis, flags);
    if (ownFormat && tableFile?.extension === ownFormat.extension)
      await tableFile.write((draft) => ownFormat.save(analyses[0], draft), signal);
    else await writeTable(result.table, tableFile, signal);

    analyses.forEach((analysis, member) => {
      const text = remark?.(analysis, flags);
      if (text) say(analysis === result ? text : `member ${member}: ${text}`);
    });
    if (!plotFile) return;
    // An ensemble draws its members' own plots, so those are replaced.
    for (const analysis of analyses) {
      const chart = plot?.(analysis, flags);
      if (chart) analysis.plot = () => chart;
    }
    await plotFile.write((draft) => result.plot().save(draft), signal);
  };
  await execute(request, (system) => command.make(system, request.own), save);
}
