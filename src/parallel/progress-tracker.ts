import { openProgress, type Progress } from "../display/progress.js";
import { now } from "../support/stopwatch.js";
import type { BlockJob, Status } from "./block-job.js";
import type { RunOptions } from "./run-options.js";

const REPORT_EVERY = 0.05;
/** Keeps the clock moving while one slow frame, or a queue, sends no news. */
const TICK_MS = 500;

interface Bar {
  readonly name: string;
  done: number;
  total: number;
}

/** Turns the blocks' messages into a bar for each worker, for the display and for `onProgress`. */
export class ProgressTracker {
  private readonly display: ReturnType<typeof openProgress> | undefined;
  private readonly bars = new Map<string, Bar>();
  private readonly blocks: { bar: Bar; done: number }[] = [];
  private readonly total: number;
  private readonly start = now();
  private readonly ticker: NodeJS.Timeout;
  private firstStart: number | undefined;
  private reportedAt = -Infinity;
  private status: Omit<Status, "kind"> = {};
  private done = 0;

  constructor(
    private readonly title: string,
    private readonly jobs: readonly BlockJob[],
    private readonly options: RunOptions,
    private readonly fail: (error: unknown) => void,
  ) {
    this.total = jobs.reduce((sum, job) => sum + job.frames.length, 0);
    this.display = options.progress === false ? undefined : openProgress();
    this.ticker = setInterval(() => this.report(), TICK_MS).unref();
    this.report();
  }

  started(block: number, worker: string): void {
    const size = this.jobs[block].frames.length;
    const lost = this.blocks[block];
    if (lost) {
      this.done -= lost.done;
      lost.bar.done -= lost.done;
      lost.bar.total -= size;
    }
    const bar = this.bars.get(worker) ?? { name: `worker ${this.bars.size + 1}`, done: 0, total: 0 };
    this.bars.set(worker, bar);
    bar.total += size;
    this.blocks[block] = { bar, done: 0 };
    this.firstStart ??= now();
  }

  advanced(block: number, done: number, worker = ""): void {
    // A backend may bring back results alone.
    if (!this.blocks[block]) this.started(block, worker);
    const state = this.blocks[block];
    const more = Math.max(0, done - state.done);
    state.done += more;
    state.bar.done += more;
    this.done += more;
    if (now() - this.reportedAt >= REPORT_EVERY || this.done === this.total) this.report();
  }

  setStatus({ text, link }: Status): void {
    this.status = { text, link: link ?? this.status.link };
    this.report();
  }

  close(outcome: "done" | "stopped" | "failed"): void {
    clearInterval(this.ticker);
    this.display?.close(this.snapshot(), outcome);
  }

  private snapshot(): Progress {
    const { title, done, total, status } = this;
    const time = now();
    const framesPerSecond = done && done / (time - (this.firstStart ?? this.start));
    const workers = [...this.bars.values()].filter((bar) => bar.total).map((bar) => ({ ...bar }));
    const remaining = done ? (total - done) / framesPerSecond : null;
    return {
      title,
      done,
      total,
      elapsed: time - this.start,
      framesPerSecond,
      remaining,
      workers,
      status: status.text,
      link: status.link,
    };
  }

  private report(): void {
    this.reportedAt = now();
    const progress = this.snapshot();
    this.display?.update(progress);
    try {
      this.options.onProgress?.(progress);
    } catch (error) {
      this.fail(error);
    }
  }
}
