import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import type { Piscina } from "piscina";
import type { Asset, BlockJob } from "../block-job.js";
import { usableCores } from "../cores.js";
import type { Backend, BackendRun } from "./backend.js";
import { ASSETS_WANTED, commonAssets, withoutAssets } from "./common-assets.js";
import { runInLanes, STOP_GRACE_MS } from "./lanes.js";
import type { ThreadTask } from "./thread-worker.js";

/** The pool grows as runs need it; each run keeps to its own `nJobs`. */
const MOST_THREADS = 1024;
let pool: Promise<Piscina> | undefined;

async function startPool(): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  const started = new Piscina({
    filename: new URL("thread-worker.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: MOST_THREADS,
    idleTimeout: Infinity,
    // Waiting on an atomic would hold up an idle worker's timers, which release its caches and files.
    atomics: "disabled",
    recordTiming: false,
    // Flags such as --input-type or a loader are about the user's script, and workers never load that.
    execArgv: [],
  });
  // An idle worker's death needs no answer: the next job starts a new one.
  return started.on("error", () => undefined);
}

async function runOnThread(
  job: BlockJob,
  common: readonly Asset[],
  run: BackendRun,
  signal: AbortSignal,
): Promise<string | undefined> {
  const threads = await (pool ??= startPool());
  if (signal.aborted) return undefined;
  const { port1: port, port2 } = new MessageChannel();
  const kill = new AbortController();
  let grace: NodeJS.Timeout | undefined;
  const stop = (): void => {
    port.postMessage("stop");
    grace = setTimeout(() => kill.abort(), STOP_GRACE_MS);
  };
  port.on("message", (message) => (message === ASSETS_WANTED ? port.postMessage(common) : run.emit(message)));
  signal.addEventListener("abort", stop);
  try {
    const task: ThreadTask = { job: withoutAssets(job, common), port: port2, lacksAssets: common.length > 0 };
    await threads.run(task, {
      transferList: [port2] as never,
      signal: kill.signal,
    });
    return undefined;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  } finally {
    signal.removeEventListener("abort", stop);
    clearTimeout(grace);
    for (let late; (late = receiveMessageOnPort(port));) if (late.message !== ASSETS_WANTED) run.emit(late.message);
    port.close();
  }
}

/** A pool of worker threads that stays warm between runs, and never keeps the process alive. */
export const threads: Backend = {
  apply(jobs, run) {
    const common = commonAssets(jobs);
    return runInLanes(jobs, run, (job, signal) => runOnThread(job, common, run, signal));
  },
};

/** Starts workers ahead of the first run. */
export async function warmUp(count = usableCores()): Promise<void> {
  const started = await (pool ??= startPool());
  await Promise.all(Array.from({ length: count }, () => started.run(null, { name: "warm" })));
}

/** Ends all workers, so that the next run starts cold. */
export async function coolDown(): Promise<void> {
  const stopping = pool;
  pool = undefined;
  await (await stopping)?.close();
}
