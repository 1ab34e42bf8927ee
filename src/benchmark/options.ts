import type { Progress } from "../display/progress.js";
import type { FrameRange } from "../model/frame-range.js";
import type { Backend } from "../parallel/backends/backend.js";
import type { RunOptions } from "../parallel/run-options.js";
import type { Timing } from "../parallel/timing.js";

/** An analysis, a collection, or for an ensemble `{ run: (options) => ensemble.run(make, options) }`. */
export interface Runnable {
  run(options: RunOptions): Promise<{ readonly timing: Timing }>;
}

/** What a study runs, or a function that makes it from the files at a configuration's `storage`. */
export type StudySubject = Runnable | ((storage: string) => Runnable | Promise<Runnable>);

/** Starts a backend for one worker count. The study calls its `close()`, if it has one, when it is done with it. */
export type BackendStarter = (size: {
  readonly workers: number;
  /** As many as `workersPerNode` needs; 1 without it. */
  readonly nodes: number;
  readonly workersPerNode: number;
  readonly nThreads: number;
}) => Backend | Promise<Backend>;

export interface StudyConfiguration {
  /** In tables and figures. Default: made of the other settings. */
  readonly name?: string;
  /** Default: `"threads"`. */
  readonly backend?: "threads" | "processes" | Backend | BackendStarter;
  /** Where the files are. It is passed to the study's function, and has a serial baseline of its own. */
  readonly storage?: string;
  /** For a cluster. */
  readonly workersPerNode?: number;
  /** For a cluster: lets the study mark runs with more workers than cores. */
  readonly coresPerNode?: number;
  /** Threads a worker. Default: 1. */
  readonly nThreads?: number;
  /** In place of the study's worker counts. */
  readonly workers?: readonly number[];
}

export interface StudyOptions extends FrameRange {
  /** Default: 1, 2, 4 and so on, and the cores that this process may use. */
  readonly workers?: readonly number[];
  /** Default: threads. */
  readonly configurations?: readonly StudyConfiguration[];
  /** Runs on warm workers, for each configuration and worker count. Default: 5. */
  readonly repeats?: number;
  /** Runs on workers that have just been started. Default: 1. */
  readonly coldRepeats?: number;
  /** A JSON file that is saved after every run. If it holds this study, the study goes on from there. */
  readonly file?: string;
  /** Of the figures. Default: the analysis's name. */
  readonly title?: string;
  readonly signal?: AbortSignal;
  /** Of the whole study. */
  readonly onProgress?: (progress: Progress) => void;
  /** False shows no progress bar. */
  readonly progress?: boolean;
}
