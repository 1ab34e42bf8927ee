// Opens the input and runs an analysis on it, or on each of its replicas.
import type { AnyAnalysis } from "../analysis/run-analyses.js";
import type { Chart } from "../display/chart.js";
import type { Universe } from "../model/universe.js";
import type { DaskBackend } from "../parallel/backends/dask/dask-backend.js";
import { warmUp } from "../parallel/backends/threads.js";
import { usableCores } from "../parallel/cores.js";
import type { RunOptions } from "../parallel/run-options.js";
import type { Timing } from "../parallel/timing.js";
import type { Table } from "../support/table.js";
import { untilCtrlC } from "./ctrl-c.js";
import { openEnsemble, openUniverse } from "./inputs/open.js";
import { System } from "./inputs/system.js";
import { progressOptions } from "./outputs/progress-log.js";
import type { ClusterFlags, FrameFlags, SystemFlags, WorkerFlags } from "./shared-flags.js";

export interface Request {
  readonly system: SystemFlags;
  readonly frames: FrameFlags;
  readonly workers: WorkerFlags;
  readonly cluster: ClusterFlags;
  readonly quiet?: boolean;
}

export interface Finished<Analysis> {
  /** One, or one for each member of an ensemble. */
  readonly analyses: readonly Analysis[];
  /** All of them together. */
  readonly result: { readonly table: Table; readonly timing: Timing; plot(): Chart };
}

/** The trajectory may turn out to have only a few frames. */
const MOST_STARTED_EARLY = 16;

type Run<Analysis> = (options: RunOptions) => Promise<Finished<Analysis>>;

/** Opens the input. What it returns can be run any number of times. */
export async function prepare<Analysis extends AnyAnalysis>(
  flags: SystemFlags,
  make: (system: System) => Promise<Analysis>,
): Promise<Run<Analysis>> {
  const makeFor = (universe: Universe): Promise<Analysis> => System.use(universe, flags, make);
  if (flags.sort === undefined) {
    const analysis = await makeFor(await openUniverse(flags));
    return async (options) => ({ analyses: [analysis], result: await analysis.run(options) });
  }
  const ensemble = await openEnsemble(flags);
  return async (options) => {
    const result = await ensemble.run(makeFor, options);
    return { analyses: result.analyses, result };
  };
}

/** Lends `work` the Dask cluster that the flags name, if any. */
export async function withCluster(
  { dask, schedulerFile, ...options }: ClusterFlags,
  work: (backend?: DaskBackend) => Promise<void>,
): Promise<void> {
  if ((dask ?? schedulerFile) === undefined) return work();
  const { DaskBackend } = await import("../parallel/backends/dask/dask-backend.js");
  const backend = await (schedulerFile === undefined
    ? DaskBackend.connect(dask as string, options)
    : DaskBackend.connect({ schedulerFile, ...options }));
  await work(backend).finally(() => backend.close());
}

/** So that workers load pmda while the topology is parsed. A worker that fails to start will fail the run too. */
function startThreads({ nJobs = Infinity, nBlocks = Infinity, nThreads = 1 }: WorkerFlags): Promise<void> {
  return warmUp(Math.min(nJobs, nBlocks, Math.ceil(usableCores() / nThreads), MOST_STARTED_EARLY)).catch(() => {});
}

/** Until the run starts there is nothing to clean up, so Ctrl-C is left to end the process, even in a long read. */
export async function execute<Analysis extends AnyAnalysis>(
  { system, frames, workers, cluster, quiet }: Request,
  make: (system: System) => Promise<Analysis>,
  save: (finished: Finished<Analysis>, signal: AbortSignal) => Promise<void> | void,
): Promise<void> {
  // A lone worker would only add its start-up.
  const local = workers.backend ?? ((workers.nJobs ?? usableCores()) === 1 ? "serial" : "threads");
  const isOnThreads = local === "threads" && (cluster.dask ?? cluster.schedulerFile) === undefined;
  // The empty pool first, so that its workers are made before the parse takes this thread.
  if (isOnThreads) await warmUp(0);
  const [, run] = await Promise.all([isOnThreads && startThreads(workers), prepare(system, make)]);
  await withCluster(cluster, (dask) =>
    untilCtrlC(async (signal) => {
      const options = { ...frames, ...workers, backend: dask ?? local, signal, ...progressOptions(quiet) };
      await save(await run(options), signal);
    }),
  );
}
