import { rmSync } from "node:fs";
import { identityOf } from "../analysis/writing/destination.js";
import type { StudyConfiguration, StudyOptions } from "../benchmark/options.js";
import { doublingsUpTo, planStudy } from "../benchmark/plan.js";
import { ScalingStudy } from "../benchmark/scaling-study.js";
import { type Summary, viewText } from "../display/views.js";
import type { DaskBackend } from "../parallel/backends/dask/dask-backend.js";
import type { RunOptions } from "../parallel/run-options.js";
import { FileError } from "../support/errors.js";
import type { AnalysisCommand } from "./analyses/definition.js";
import { FIGURES, type ReportFlags, type StudyFlags } from "./commands/bench.js";
import { untilCtrlC } from "./ctrl-c.js";
import { prepare, type Request, withCluster } from "./execute.js";
import type { Flags, Values } from "./flags.js";
import { inputPaths } from "./inputs/open.js";
import { CHART_EXTENSIONS, OutputFiles } from "./outputs/output-files.js";
import { progressOptions } from "./outputs/progress-log.js";
import { writeTable } from "./outputs/write-table.js";

interface StudyRequest extends Pick<Request, "system" | "frames" | "cluster"> {
  readonly own: Values<Flags>;
  readonly study: StudyFlags;
  readonly report: ReportFlags;
}

type Report = (study: ScalingStudy, signal: AbortSignal) => Promise<void>;

/** Checks the figures' files now, and returns what writes the report. */
function reporter(flags: ReportFlags, files: OutputFiles): Report {
  const figures = (Object.keys(FIGURES) as (keyof typeof FIGURES)[]).map(
    (figure) => [figure, files.claim(FIGURES[figure].name, flags[figure], CHART_EXTENSIONS)] as const,
  );
  return async (study, signal) => {
    const { table = "summary" } = flags;
    await writeTable(study[table === "runs" ? "table" : table], undefined, signal);
    if (!flags.quiet) process.stderr.write(`${viewText([study.views()[0] as Summary])}\n`);
    for (const [figure, file] of figures) await file?.write((draft) => study[figure]().save(draft), signal);
  };
}

function configurationsOf({ backends, nThreads = [1], workers }: StudyFlags, dask?: DaskBackend): StudyConfiguration[] {
  const local = backends ?? (dask ? [] : (["threads"] as const));
  return nThreads.flatMap((each): StudyConfiguration[] => {
    const here = local.map((backend) => ({ backend, nThreads: each }));
    if (!dask) return here;
    const name = each > 1 ? `Dask, ${each} threads a worker` : "Dask";
    return [...here, { name, backend: dask, nThreads: each, workers: workers ?? doublingsUpTo(dask.nWorkers) }];
  });
}

export async function runStudy(command: AnalysisCommand, request: StudyRequest): Promise<void> {
  const { system, frames, own, study, report, cluster } = request;
  const { workers, repeats, coldRepeats, title, resume } = study;
  const files = new OutputFiles(inputPaths(request), report.overwrite);
  const saved = files.claim("--output", study.file, [".json"], true)?.destination;
  if (saved && identityOf(saved.real) && !resume && !report.overwrite)
    throw new FileError(saved.path, "the file exists. Add --resume to go on with it, or --overwrite to start anew.");
  const writeReport = reporter(report, files);
  const run = await prepare(system, (opened) => command.make(opened, own));
  const subject = { run: async (options: RunOptions) => (await run(options)).result };

  await withCluster(cluster, (dask) =>
    untilCtrlC(async (signal) => {
      const options: StudyOptions = {
        ...{ workers, repeats, coldRepeats, title, file: saved?.real, configurations: configurationsOf(study, dask) },
        ...{ ...frames, signal, ...progressOptions(report.quiet) },
      };
      if (saved && !resume) {
        // The old study goes only once the new one's settings are known to be sound.
        planStudy(subject, options);
        rmSync(saved.real, { force: true });
      }
      await writeReport(await ScalingStudy.run(subject, options), signal);
    }),
  );
}

export async function showStudy(path: string, flags: ReportFlags): Promise<void> {
  const writeReport = reporter(flags, new OutputFiles([path], flags.overwrite));
  const study = await ScalingStudy.load(path);
  await untilCtrlC((signal) => writeReport(study, signal));
}
