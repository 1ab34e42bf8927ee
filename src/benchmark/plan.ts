// Checks a study's options, and turns them into the configurations to run, baselines included.
import { counted } from "../display/format.js";
import { FRAME_RANGE_OPTIONS } from "../model/frame-range.js";
import { usableCores } from "../parallel/cores.js";
import { checkRunOptions } from "../parallel/run-options.js";
import { checkOptions, oneOf, quoted, refuse, wholeNumber } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import type { StudyConfiguration, StudyOptions, StudySubject } from "./options.js";
import type { PlannedConfiguration } from "./record.js";

export interface Configured {
  readonly planned: PlannedConfiguration;
  readonly backend: NonNullable<StudyConfiguration["backend"]> | "serial";
}

export function someText(name: string, value: unknown): string {
  return typeof value === "string" && value ? value : refuse(name, "some text", value);
}

/** Ascending, and each once. */
export function workerCounts(name: string, counts: readonly number[]): number[] {
  if (!Array.isArray(counts) || !counts.length) refuse(name, "a list of worker counts, such as [1, 2, 4]", counts);
  return [...new Set(Array.from(counts, (count) => wholeNumber(`Each of ${name}`, count)))].sort((a, b) => a - b);
}

/** 1, 2, 4 and so on, then `most`. */
export function doublingsUpTo(most: number): number[] {
  return [...Array.from({ length: Math.ceil(Math.log2(most)) }, (_, power) => 2 ** power), most];
}

function checkBackend(
  backend: Configured["backend"],
  { name, workers, nThreads, ...rest }: PlannedConfiguration,
): void {
  const most = Math.max(...workers);
  checkRunOptions({ nThreads, ...(typeof backend !== "function" && { backend, nJobs: most }) });
  if (typeof backend === "string" && (rest.workersPerNode ?? rest.coresPerNode) !== null)
    throw new ArgumentError(`workersPerNode and coresPerNode are for clusters, and "${backend}" runs on this machine.`);
  if (typeof backend === "object" && (backend.nWorkers ?? most) < most)
    throw new ArgumentError(
      `The backend of ${quoted(name)} has ${counted(backend.nWorkers ?? 0, "worker")}, and the study asks for ${most}. Give a function that starts one of each size.`,
    );
}

function configure(given: StudyConfiguration, options: StudyOptions): Configured {
  checkOptions("A configuration", given, [
    "name",
    "backend",
    "storage",
    "workersPerNode",
    "coresPerNode",
    "nThreads",
    "workers",
  ]);
  const { backend = "threads" } = given;
  if (typeof backend === "string") oneOf("A configuration's backend", backend, ["threads", "processes"]);
  const kind = typeof backend === "string" ? backend : "custom";
  const storage = given.storage === undefined ? null : someText("storage", given.storage);
  const nThreads = wholeNumber("nThreads", given.nThreads ?? 1);
  const [workersPerNode, coresPerNode] = (["workersPerNode", "coresPerNode"] as const).map((key) =>
    given[key] === undefined ? null : wholeNumber(key, given[key]),
  );
  const traits = [
    kind,
    storage,
    workersPerNode && `${workersPerNode} a node`,
    nThreads > 1 && `${nThreads} threads a worker`,
  ];
  const cold = wholeNumber("coldRepeats", options.coldRepeats ?? 1, 0);
  const planned = {
    name: someText("A configuration's name", given.name ?? traits.filter(Boolean).join(", ")),
    backend: kind,
    storage,
    workersPerNode,
    coresPerNode,
    nThreads,
    workers: workerCounts(
      "workers",
      given.workers ?? options.workers ?? doublingsUpTo(Math.max(1, Math.floor(usableCores() / nThreads))),
    ),
    // A backend that the user started is not the study's to restart.
    repeats: { warm: wholeNumber("repeats", options.repeats ?? 5), cold: typeof backend === "object" ? 0 : cold },
  };
  checkBackend(backend, planned);
  return { planned, backend };
}

function baselineOf({ storage, repeats }: PlannedConfiguration): Configured {
  const name = storage === null ? "serial" : `serial, ${storage}`;
  const alone = { workersPerNode: null, coresPerNode: null, nThreads: 1, workers: [1] };
  return {
    backend: "serial",
    planned: { name, backend: "serial", storage, ...alone, repeats: { warm: repeats.warm, cold: 0 } },
  };
}

function checkSubject(subject: StudySubject, storages: readonly (string | null)[]): void {
  if (typeof subject !== "function" && typeof subject?.run !== "function")
    refuse("The subject of a study", "an analysis, a collection or a function that makes one", subject);
  if (typeof subject !== "function" && storages.some((storage) => storage !== null))
    throw new ArgumentError(
      "With storage, the study needs a function that opens the files there: ScalingStudy.run(async (storage) => analysis).",
    );
  if (storages.length > 1 && storages.includes(null))
    throw new ArgumentError("Give every configuration a storage, or none.");
}

/** In the order of running: for each storage location its baseline, then its configurations. */
export function planStudy(subject: StudySubject, options: StudyOptions): Configured[] {
  checkOptions("ScalingStudy.run", options, [
    "workers",
    "configurations",
    "repeats",
    "coldRepeats",
    ...FRAME_RANGE_OPTIONS,
    "file",
    "title",
    "signal",
    "onProgress",
    "progress",
  ]);
  const { configurations = [{}], signal, onProgress, progress } = options;
  checkRunOptions({ signal, onProgress, progress });
  for (const key of ["file", "title"] as const) if (options[key] !== undefined) someText(key, options[key]);
  if (!Array.isArray(configurations) || !configurations.length)
    refuse("configurations", 'a list, such as [{ backend: "threads" }]', configurations);
  const given = configurations.map((configuration) => configure(configuration, options));
  const storages = [...new Set(given.map(({ planned }) => planned.storage))];
  checkSubject(subject, storages);
  const plan = storages.flatMap((storage) => {
    const there = given.filter(({ planned }) => planned.storage === storage);
    return [baselineOf(there[0].planned), ...there];
  });
  const names = plan.map(({ planned }) => planned.name);
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new ArgumentError(`Two configurations are called ${quoted(twice)}. Give each a name of its own.`);
  return plan;
}
