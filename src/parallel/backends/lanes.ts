import { BackendError } from "../../support/errors.js";
import type { BlockJob } from "../block-job.js";
import type { BackendRun } from "./backend.js";

export const ATTEMPTS = 3;
/** How long a stopped worker has to finish its frame and stay warm, before it is killed. */
export const STOP_GRACE_MS = 250;

/** Runs a job on a worker. Resolves to how the worker died, or to undefined if it did not. */
export type Attempt = (job: BlockJob, signal: AbortSignal) => Promise<string | undefined>;

export function keptDying({ block, frames }: BlockJob, times: number, death: string): BackendError {
  return new BackendError(
    `The worker running block ${block} (frames ${frames[0]} to ${frames.at(-1)}) died ${times} times; the last time: ${death}. ` +
      "Check that the analysis does not call process.exit() or run out of memory.",
  );
}

/** Keeps `run.nJobs` jobs running, and tries a job again when its worker dies. Settles only once all have stopped. */
export async function runInLanes(jobs: readonly BlockJob[], run: BackendRun, attempt: Attempt): Promise<void> {
  const errors: unknown[] = [];
  let next = 0;
  const stops = jobs.slice(0, run.nJobs).map(() => new AbortController());
  const stopAll = (): void => stops.forEach((stop) => stop.abort());

  async function runJob(job: BlockJob, signal: AbortSignal): Promise<void> {
    for (let attempts = 1; ; attempts++) {
      const death = await attempt(job, signal);
      if (death === undefined || signal.aborted) return;
      if (attempts === ATTEMPTS) throw keptDying(job, attempts, death);
    }
  }

  async function lane({ signal }: AbortController): Promise<void> {
    try {
      while (next < jobs.length && !signal.aborted) await runJob(jobs[next++], signal);
    } catch (error) {
      errors.push(error);
      stopAll();
    }
  }

  if (run.signal.aborted) return;
  run.signal.addEventListener("abort", stopAll);
  await Promise.all(stops.map(lane));
  run.signal.removeEventListener("abort", stopAll);
  if (errors.length) throw errors[0];
}
