import type { BlockChannel, BlockJob } from "../block-job.js";

export interface BackendRun extends BlockChannel {
  /** How many jobs may run at once. */
  readonly nJobs: number;
  /** Aborts when the user stops the run or a block fails. */
  readonly signal: AbortSignal;
}

/** Takes jobs to where they run, and brings their messages back. */
export interface Backend {
  /**
   * Has `runBlock` run each job, anywhere and in any order, and passes all that it emits to `run.emit`. Resolves when
   * every job has ended, or soon after `run.signal` aborts. A job may run more than once; it is counted once.
   */
  apply(jobs: readonly BlockJob[], run: BackendRun): Promise<void>;
  /** The default for `nJobs`, if it is not this machine's cores. */
  readonly nWorkers?: number;
}
