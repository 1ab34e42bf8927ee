import type { Backend } from "../parallel/backends/backend.js";
import { coolDown as endProcesses } from "../parallel/backends/processes.js";
import { coolDown as endThreads } from "../parallel/backends/threads.js";
import type { RunOptions } from "../parallel/run-options.js";
import { quoted, refuse } from "../support/arguments.js";
import { now } from "../support/stopwatch.js";
import type { Configured } from "./plan.js";

const COOLERS = { threads: endThreads, processes: endProcesses, serial: async () => {} };

/** Lends `work` the configuration's backend, with new workers if they are the study's to start, and then ends those. */
export async function withFreshBackend(
  { backend, planned }: Configured,
  workers: number,
  work: (backend: RunOptions["backend"], startup: number) => Promise<void>,
): Promise<void> {
  if (typeof backend === "object") return work(backend, 0);
  if (typeof backend === "string") {
    await COOLERS[backend]();
    return work(backend, 0).finally(COOLERS[backend]);
  }
  const workersPerNode = Math.min(workers, planned.workersPerNode ?? workers);
  const begun = now();
  const started: Backend & { close?(): unknown } = await backend({
    workers,
    nodes: Math.ceil(workers / workersPerNode),
    workersPerNode,
    nThreads: planned.nThreads,
  });
  if (typeof started?.apply !== "function")
    refuse(`What the backend function of ${quoted(planned.name)} returns`, "a backend", started);
  try {
    await work(started, now() - begun);
  } finally {
    await started.close?.();
  }
}
