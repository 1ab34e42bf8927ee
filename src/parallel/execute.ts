// The caller's side of a run: hands the block jobs to a backend and gathers what comes back.
import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { AbortError, BackendError } from "../support/errors.js";
import { now } from "../support/stopwatch.js";
import { warn } from "../support/warn.js";
import type { BlockJob, BlockMessage, Failed, Finished, Printed } from "./block-job.js";
import { splitIntoBlocks } from "./blocks.js";
import { PrintThrottle } from "./console-relay.js";
import { reviveFailure } from "./failure.js";
import { OrderedMerge } from "./ordered-merge.js";
import type { PackedProgram } from "./program.js";
import { ProgressTracker } from "./progress-tracker.js";
import type { Layout, RunOptions } from "./run-options.js";
import { type BlockRecord, joinNumbers, Timing } from "./timing.js";

/** A backend that ignores its signal is not waited for any longer. */
const PATIENCE_MS = 800;

/** A program over some frames. An ensemble has one for each member. */
export interface Task {
  readonly program: PackedProgram;
  readonly frames: Int32Array;
  readonly member?: number;
  combine(left: unknown[], right: unknown[]): unknown[];
}

export interface Gathered {
  readonly timing: Timing;
  /** For each task: the combined result of each analysis, and the frames' times. */
  readonly outcomes: { readonly combined: unknown[]; readonly times: Float64Array }[];
}

interface Slot {
  readonly task: Task;
  readonly place: number;
  readonly merge: OrderedMerge<unknown[]>;
}

export function stopped(signal: AbortSignal): AbortError {
  return new AbortError("The run was stopped.", { cause: signal.reason });
}

class Execution {
  private readonly jobs: BlockJob[] = [];
  private readonly slots: Slot[] = [];
  private readonly merges: OrderedMerge<unknown[]>[];
  private readonly records: BlockRecord[] = [];
  private readonly stop = new AbortController();
  private readonly throttle = new PrintThrottle();
  private readonly warned = new Set<string>();
  private readonly tracker: ProgressTracker;
  private submittedAt = 0;
  private combining = 0;
  private failure: { error: unknown } | undefined;
  private isOver = false;

  constructor(
    title: string,
    private readonly tasks: readonly Task[],
    private readonly layout: Layout,
    options: RunOptions,
  ) {
    const run = randomUUID();
    this.merges = tasks.map((task) => {
      const blocks = splitIntoBlocks(task.frames, layout.nBlocks);
      const merge = new OrderedMerge(blocks.length, task.combine);
      blocks.forEach((frames, place) => {
        this.slots.push({ task, place, merge });
        this.jobs.push({
          run,
          block: this.jobs.length,
          frames,
          nThreads: layout.nThreads,
          assets: task.program.assets,
        });
      });
      return merge;
    });
    this.tracker = new ProgressTracker(title, this.jobs, options, (error) => this.fail(error));
  }

  async run(signals: readonly AbortSignal[]): Promise<Gathered> {
    const onAbort = (): void => this.fail(stopped(signals.find(({ aborted }) => aborted) as AbortSignal));
    for (const signal of signals) signal.addEventListener("abort", onAbort);
    if (signals.some(({ aborted }) => aborted)) onAbort();
    if (!this.failure) await this.apply();
    for (const signal of signals) signal.removeEventListener("abort", onAbort);

    this.isOver = true;
    const missing = this.jobs.find(({ block }) => !this.records[block]);
    if (missing)
      this.fail(
        new BackendError(
          `The backend ended without the result of block ${missing.block}. It must pass all that runBlock emits to run.emit.`,
        ),
      );
    if (this.throttle.dropped) console.error(`… and ${this.throttle.dropped} more lines from workers, left out.`);
    this.tracker.close(!this.failure ? "done" : this.failure.error instanceof AbortError ? "stopped" : "failed");
    if (this.failure) throw this.failure.error;

    const timing = Object.assign(new Timing(this.records), { combine: this.combining });
    const timesOf = (task: Task): Float64Array =>
      joinNumbers(this.records.filter((_, block) => this.slots[block].task === task).map(({ times }) => times));
    return {
      timing,
      outcomes: this.tasks.map((task, i) => ({ combined: this.merges[i].result, times: timesOf(task) })),
    };
  }

  private async apply(): Promise<void> {
    const { signal } = this.stop;
    let patience: NodeJS.Timeout | undefined;
    const givenUp = new Promise((resolve) =>
      signal.addEventListener("abort", () => this.isOver || (patience = setTimeout(resolve, PATIENCE_MS))),
    );
    // Not at once: a block in this thread has the console redirected while it emits.
    const emit = (message: BlockMessage): void => queueMicrotask(() => this.receive(message));
    this.submittedAt = now();
    try {
      await Promise.race([this.layout.backend.apply(this.jobs, { nJobs: this.layout.nJobs, signal, emit }), givenUp]);
    } catch (error) {
      this.fail(error);
    }
    clearTimeout(patience);
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.stop.abort();
  }

  private receive(message: BlockMessage): void {
    if (this.isOver || ("block" in message && this.records[message.block])) return;
    try {
      if (message.kind === "printed") this.print(message);
      else if (message.kind === "dropped") this.throttle.dropped += message.lines;
      else if (this.failure) return;
      else if (message.kind === "started") this.tracker.started(message.block, message.worker);
      else if (message.kind === "advanced") this.tracker.advanced(message.block, message.done);
      else if (message.kind === "status") this.tracker.setStatus(message);
      else if (message.kind === "finished") this.accept(message);
      else this.fail(this.errorOf(message));
    } catch (error) {
      this.fail(error);
    }
  }

  private print({ stream, text }: Printed): void {
    if (stream === "warning") {
      if (!this.warned.has(text)) warn(text);
      this.warned.add(text);
    } else if (this.throttle.admit()) {
      console[stream === "stdout" ? "log" : "error"](text);
    }
  }

  private accept({ block, host, worker, startedAt, universe, write, times, io, compute, partials }: Finished): void {
    const { task, place, merge } = this.slots[block];
    const { frames } = this.jobs[block];
    const start = now();
    merge.add(place, task.program.receive(partials) as unknown[]);
    this.combining += now() - start;
    const wait = Math.max(0, startedAt - this.submittedAt);
    this.records[block] = { member: task.member, host, worker, wait, universe, write, frames, times, io, compute };
    this.tracker.advanced(block, frames.length, `${host} ${worker}`);
  }

  private errorOf({ block, host, frame, failure }: Failed): Error {
    const { member, program } = this.slots[block].task;
    const places = [
      frame !== undefined && `frame ${frame}`,
      member !== undefined && `member ${member}`,
      host !== hostname() && `on ${host}`,
    ].filter(Boolean);
    const error = reviveFailure(
      failure,
      program.receive,
      places.length && failure.name !== "AbortError" ? ` (${places.join(", ")})` : "",
    );
    return Object.assign(error, frame === undefined ? {} : { frame }, member === undefined ? {} : { member });
  }
}

/** Runs the tasks' blocks on the backend. If it rejects, the blocks have been stopped. */
export function execute(
  title: string,
  tasks: readonly Task[],
  layout: Layout,
  options: RunOptions,
  signals: readonly AbortSignal[],
): Promise<Gathered> {
  return new Execution(title, tasks, layout, options).run(signals);
}
