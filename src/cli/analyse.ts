// What every analysis command does: check its outputs, run, and write them.
import type { AnyAnalysis } from "../analysis/run-analyses.js";
import { ArgumentError } from "../support/errors.js";
import type { AnalysisCommand } from "./analyses/definition.js";
import { execute, type Finished, type Request } from "./execute.js";
import type { Flags, Values } from "./flags.js";
import { inputPaths } from "./inputs/open.js";
import { say } from "./messages.js";
import { OutputFile } from "./outputs/output-file.js";
import { TABLE_EXTENSIONS, writeTable } from "./outputs/write-table.js";

interface AnalysisRequest extends Request {
  readonly output?: string;
  readonly plot?: string;
  readonly overwrite?: boolean;
}

function checkOutputs(
  { ownFormat }: AnalysisCommand,
  { system, output = "-", plot, overwrite }: AnalysisRequest,
): { tableFile?: OutputFile; plotFile?: OutputFile } {
  const rules = { inputs: inputPaths(system), overwrite };
  // Such a file holds one member.
  const extensions = ownFormat && system.sort === undefined ? [ownFormat.extension] : [];
  const tableFile =
    output === "-" ? undefined : new OutputFile("--output", output, [...extensions, ...TABLE_EXTENSIONS], rules);
  const plotFile = plot === undefined ? undefined : new OutputFile("--plot", plot, [".svg", ".json"], rules);
  if (plotFile && plotFile.target === tableFile?.target)
    throw new ArgumentError("--output and --plot name the same file.");
  return { tableFile, plotFile };
}

export async function analyse(command: AnalysisCommand, flags: Values<Flags>, request: AnalysisRequest): Promise<void> {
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
  await execute(request, (system) => command.make(system, flags), save);
}
