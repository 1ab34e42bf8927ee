import type { Command } from "commander";
import { oneOf, wholeNumber } from "../../support/arguments.js";
import type { AnalysisCommand } from "../analyses/definition.js";
import { ANALYSES } from "../analyses/index.js";
import { choice, count, countFromZero, declare, kind, numbers, text, toggle, type Values } from "../flags.js";
import { addExample, CLUSTER, declareInput, OVERWRITE, QUIET } from "../shared-flags.js";

const counts = (spec: string, help: string): ReturnType<typeof numbers> => {
  const list = numbers(spec, help);
  return { ...list, read: (words, name) => [...new Set(list.read(words, name))].map((n) => wholeNumber(name, n)) };
};

const backends = kind<("threads" | "processes")[]>((words, name) =>
  [...new Set(words.flatMap((word) => word.split(",")))].map((word) =>
    oneOf(name, word, ["threads", "processes"] as const),
  ),
);

const STUDY = {
  workers: counts("-j, --workers <counts...>", "the numbers of workers (default: 1, 2, 4, … and all cores)"),
  backends: backends("--backend <kinds...>", "threads, processes or both (default: threads, or with Dask neither)"),
  nThreads: counts("--threads <counts...>", "the numbers of threads a worker (default: 1)"),
  repeats: count("--repeats <n>", "runs on warm workers (default: 5)"),
  coldRepeats: countFromZero("--cold-repeats <n>", "runs on workers that have just started (default: 1)"),
  title: text("--title <text>", "of the figures"),
  file: text("-o, --output <file>", "save the study as .json, after every run"),
  resume: toggle("--resume", "go on with the study in that file, if there is one", { needs: ["file"] }),
};

export const FIGURES = {
  plot: text("--plot <file>", "time, efficiency and speed-up against workers, as .svg"),
  plotPhases: text("--plot-phases <file>", "the time of each phase"),
  plotFractions: text("--plot-fractions <file>", "the phases' fractions of the time"),
  plotProjection: text("--plot-projection <file>", "a fit of fixed and divisible cost, projected to more workers"),
};

const REPORT = {
  table: choice("--table <kind>", ["summary", "runs", "phases", "fit"], "the CSV on stdout (default: summary)"),
  ...FIGURES,
  overwrite: OVERWRITE,
  quiet: QUIET,
};

export type StudyFlags = Values<typeof STUDY>;
export type ReportFlags = Values<typeof REPORT>;

function addStudy(bench: Command, analysis: AnalysisCommand): void {
  const { name, summary, example } = analysis;
  const command = bench
    .command(name)
    .helpGroup("Analyses to time:")
    .summary(summary)
    .description(`Time "pmda ${name}" on the serial backend, and at each number of workers.`);
  const study = declare(command, "Study", STUDY);
  const report = declare(command, "Report", REPORT);
  const own = declare(command, "Analysis", analysis.flags);
  const input = declareInput(command);
  const cluster = declare(command, "Dask", CLUSTER);
  addExample(command, `bench ${name} -s top.tpr -f run.xtc ${example.flags} --workers 1 2 4 -o study.json`);
  command.action(async () => {
    const request = { ...input(), own: own(), study: study(), report: report(), cluster: cluster() };
    await (await import("../bench.js")).runStudy(analysis, request);
  });
}

export function addBench(program: Command): void {
  const bench = program
    .command("bench")
    .helpGroup("Benchmarks:")
    .summary("find how many workers pay, on this machine and data")
    .description('Run a scaling study of an analysis. "pmda bench rdf --help" has the flags.')
    .addHelpText(
      "after",
      '\nExample:\n  pmda bench rdf -s top.tpr -f run.xtc --select "name OW" --workers 1 2 4 -o study.json --plot scaling.svg',
    );
  for (const analysis of ANALYSES) addStudy(bench, analysis);
  const show = bench
    .command("show")
    .description("Print and draw a saved study, and run nothing.")
    .argument("<study>", "its .json file")
    .addHelpText("after", "\nExample:\n  pmda bench show study.json --plot-phases phases.svg");
  const report = declare(show, "Report", REPORT);
  show.action(async (path: string) => {
    const flags = report();
    await (await import("../bench.js")).showStudy(path, flags);
  });
}
