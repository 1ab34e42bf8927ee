import { randomUUID } from "node:crypto";
import { stopSignal } from "../../../display/host.js";
import { Viewable } from "../../../display/viewable.js";
import type { View } from "../../../display/views.js";
import { BackendError } from "../../../support/errors.js";
import { now } from "../../../support/stopwatch.js";
import { warn } from "../../../support/warn.js";
import type { BlockJob, Finished } from "../../block-job.js";
import { usableCores } from "../../cores.js";
import type { Backend, BackendRun } from "../backend.js";
import { keptDying, runInLanes } from "../lanes.js";
import { causeOfDeath } from "../pipe/child.js";
import { Bridge } from "./bridge.js";
import type { DaskConnectOptions, DaskLocalOptions, DaskOptions, DaskSlurmOptions } from "./options.js";
import type { Opened, OpenRequest } from "./protocol.js";
import { connectRequest, localRequest, pythonOf, slurmRequest } from "./requests.js";

/** When a block began on this machine's clock. However far off the estimate is, it stays within what can be true. */
function beganAt({ universe, write, io, compute }: Finished, estimate: number | null, sentAt: number): number {
  const latest = now() - io.reduce((sum, seconds, i) => sum + seconds + compute[i], universe + write);
  return Math.max(sentAt, estimate === null ? latest : Math.min(latest, now() - (Date.now() / 1000 - estimate)));
}

/** Runs blocks on a Dask cluster. It never keeps a script alive, and what it started ends with this process. */
export class DaskBackend extends Viewable implements Backend {
  /** The scheduler's. */
  readonly address: string;
  /** The link to Dask's dashboard. */
  readonly dashboard: string | undefined;
  /** What `slurm` submits for each job. */
  readonly jobScript: string | undefined;
  readonly #bridge: Bridge;
  readonly #expected: number;

  private constructor(bridge: Bridge, { address, dashboard, jobScript, expected }: Opened) {
    super();
    this.#bridge = bridge;
    this.#expected = expected;
    this.address = address;
    this.dashboard = dashboard ?? undefined;
    this.jobScript = jobScript ?? undefined;
  }

  /** Joins a running cluster, by its scheduler's address or file. */
  static async connect(
    target: string | ({ readonly schedulerFile: string } & DaskConnectOptions),
    more: DaskConnectOptions = {},
  ): Promise<DaskBackend> {
    const [address, options] = typeof target === "object" ? [undefined, { ...target, ...more }] : [target, more];
    return DaskBackend.#open(connectRequest(address, options), options);
  }

  /** Starts a cluster on this machine's loopback interface. */
  static async local(options: DaskLocalOptions = {}): Promise<DaskBackend> {
    return DaskBackend.#open(localRequest(options), options);
  }

  /** Starts a scheduler here and submits SLURM jobs for its workers. It does not wait for them: runs do. */
  static async slurm(options: DaskSlurmOptions = {}): Promise<DaskBackend> {
    return DaskBackend.#open(slurmRequest(options), options);
  }

  static async #open(request: OpenRequest, options: DaskOptions): Promise<DaskBackend> {
    const bridge = new Bridge(pythonOf(options));
    const opened = await bridge.open(request, stopSignal());
    if (opened.warning) warn(opened.warning);
    return new DaskBackend(bridge, opened);
  }

  /** How many blocks the cluster can run at once, counting workers that were asked for and have not come yet. */
  get nWorkers(): number {
    return Math.max(this.#bridge.state.threads, this.#expected) || usableCores();
  }

  async apply(jobs: readonly BlockJob[], run: BackendRun): Promise<void> {
    const bridge = this.#bridge;
    const name = randomUUID();
    const report = (): void =>
      run.emit({ kind: "status", text: bridge.state.waiting ?? undefined, link: this.dashboard });
    let isStopped = false;
    const stop = (): void => {
      if (!isStopped) bridge.stop(name);
      isStopped = true;
    };
    // Where the cluster's size is the limit anyway, each thread's next block is sent ahead.
    const nJobs =
      bridge.state.threads && run.nJobs >= this.nWorkers ? Math.max(run.nJobs, 2 * this.nWorkers) : run.nJobs;
    bridge.stateListeners.add(report);
    report();
    try {
      await runInLanes(jobs, { ...run, nJobs }, async (job, signal) => {
        signal.addEventListener("abort", stop);
        await this.#runJob(job, name, run);
        return undefined;
      });
    } finally {
      bridge.stateListeners.delete(report);
    }
  }

  /** Ends the cluster if this backend started it, and else only its own Node processes on the workers. */
  close(): Promise<void> {
    return this.#bridge.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  views(): View[] {
    const { state, failure } = this.#bridge;
    const facts: [string, string, string?][] = [["scheduler", this.address]];
    if (failure) return [{ title: "Dask cluster", facts: [...facts, ["state", failure]] }];
    if (this.dashboard) facts.push(["dashboard", this.dashboard, this.dashboard]);
    facts.push(["workers", `${state.workers}`], ["blocks at once", `${state.threads}`]);
    if (state.waiting) facts.push(["state", state.waiting]);
    return [{ title: "Dask cluster", facts }];
  }

  async #runJob(job: BlockJob, name: string, run: BackendRun): Promise<void> {
    const sentAt = now();
    const { problem, death } = await this.#bridge.submit(job, name, (message, started) =>
      run.emit(message.kind === "finished" ? { ...message, startedAt: beganAt(message, started, sentAt) } : message),
    );
    if (problem) throw new BackendError(problem);
    if (death) throw keptDying(job, death.times, causeOfDeath(death));
  }
}
