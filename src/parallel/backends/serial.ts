import { runBlock } from "../run-block.js";
import type { Backend } from "./backend.js";

/** One block after another, in the caller's own thread. */
export const serial: Backend = {
  nWorkers: 1,
  async apply(jobs, run) {
    for (const job of jobs) if (!run.signal.aborted) await runBlock(job, run);
  },
};
