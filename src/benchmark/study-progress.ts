import { type Outcome, openProgress, type Progress, type ProgressDisplay } from "../display/progress.js";
import { now } from "../support/stopwatch.js";
import type { StudyOptions } from "./options.js";

/** One bar for all the runs of a study. */
export class StudyProgress {
  private readonly display: ProgressDisplay | undefined;
  private readonly start = now();
  private status = "";
  private finished = 0;
  private latest: Progress | undefined;
  private framesOfThisRun = 0;

  constructor(
    private readonly runs: number,
    private readonly options: StudyOptions,
  ) {
    this.display = options.progress === false ? undefined : openProgress();
  }

  /** The name that the runs give themselves. */
  get analysis(): string {
    return this.latest?.title ?? "analysis";
  }

  announce(status: string): void {
    this.status = status;
    this.framesOfThisRun = 0;
    if (this.latest) this.report();
  }

  /** A run that was not planned moves the clock, but not the bar. */
  follow(run: Progress, isPlanned: boolean): void {
    this.latest = run;
    if (isPlanned) this.framesOfThisRun = run.done;
    this.report();
  }

  finishRun(): void {
    this.finished++;
    this.framesOfThisRun = 0;
  }

  close(outcome: Outcome): void {
    if (this.latest) this.display?.close(this.snapshot(), outcome);
  }

  private snapshot(): Progress {
    const { total: frames = 0, status, link } = this.latest ?? {};
    const [done, total] = [this.finished * frames + this.framesOfThisRun, this.runs * frames];
    const elapsed = now() - this.start;
    return {
      title: `Scaling of ${this.options.title ?? this.analysis}`,
      done,
      total,
      elapsed,
      framesPerSecond: done / elapsed,
      remaining: done ? (elapsed * (total - done)) / done : null,
      workers: [],
      status: status ? `${this.status} · ${status}` : this.status,
      link,
    };
  }

  private report(): void {
    const progress = this.snapshot();
    this.display?.update(progress);
    this.options.onProgress?.(progress);
  }
}
