// Opens the input and runs an analysis on it, or on each of its replicas.
import type { Chart } from "../display/chart.js";
import type { AnyAnalysis } from "../analysis/run-analyses.js";
import type { Universe } from "../model/universe.js";
import { usableCores } from "../parallel/cores.js";
import type { RunOptions } from "../parallel/run-options.js";
import type { Table } from "../support/table.js";
import { untilCtrlC } from "./ctrl-c.js";
import { openEnsemble, openUniverse } from "./inputs/open.js";
import { System } from "./inputs/system.js";
import { progressOptions } from "./outputs/progress-log.js";
import type { FrameFlags, SystemFlags, WorkerFlags } from "./shared-flags.js";

export interface Request {
  readonly system: SystemFlags;
  readonly frames: FrameFlags;
  readonly workers: WorkerFlags;
  readonly quiet?: boolean;
}

export interface Finished<Analysis> {
  /** One, or one for each member of an ensemble. */
  readonly analyses: readonly Analysis[];
  /** All of them together. */
  readonly result: { readonly table: Table; plot(): Chart };
}

type Run<Analysis> = (options: RunOptions) => Promise<Finished<Analysis>>;

async function prepare<Analysis extends AnyAnalysis>(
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

/** Until the run starts there is nothing to clean up, so Ctrl-C is left to end the process even in a long read. */
export async function execute<Analysis extends AnyAnalysis>(
  { system, frames, workers, quiet }: Request,
  make: (system: System) => Promise<Analysis>,
  save: (finished: Finished<Analysis>, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const { dask: _dask, schedulerFile: _file, ...layout } = workers;
  const run = await prepare(system, make);
  // A lone worker would only add its start-up.
  const backend = layout.backend ?? ((layout.nJobs ?? usableCores()) === 1 ? "serial" : "threads");
  await untilCtrlC(async (signal) => {
    await save(await run({ ...frames, ...layout, backend, signal, ...progressOptions(quiet) }), signal);
  });
}
