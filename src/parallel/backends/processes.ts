import type { BlockJob, BlockMessage } from "../block-job.js";
import type { Backend, BackendRun } from "./backend.js";
import { runInLanes } from "./lanes.js";
import { Child } from "./pipe/child.js";

/** The last to have worked is the first to work again, as it is the warmest. */
const idle: Child[] = [];

async function runInChild(job: BlockJob, run: BackendRun, signal: AbortSignal): Promise<string | undefined> {
  while (!signal.aborted) {
    const warm = idle.pop();
    if (warm?.isAlive === false) continue;
    const child = warm ?? new Child();
    let hasBegun = false;
    const emit = (message: BlockMessage): void => {
      hasBegun = true;
      run.emit(message);
    };
    const death = await child.run(job, emit, signal).finally(() => child.isAlive && idle.push(child));
    // A child that died while idle is no fault of this block.
    if (death === undefined || hasBegun || !warm) return death;
  }
  return undefined;
}

/** Child processes that stay warm between runs, never keep this one alive, and never outlive it. */
export const processes: Backend = {
  apply: (jobs, run) => runInLanes(jobs, run, (job, signal) => runInChild(job, run, signal)),
};

/** Ends all idle children, so that the next run starts cold. */
export async function coolDown(): Promise<void> {
  await Promise.all(idle.splice(0).map((child) => child.end()));
}
