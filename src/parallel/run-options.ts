import type { Progress } from "../display/progress.js";
import { FRAME_RANGE_OPTIONS, type FrameRange } from "../model/frame-range.js";
import { checkOptions, oneOf, refuse, wholeNumber } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import type { Backend } from "./backends/backend.js";
import { type BackendName, BACKENDS } from "./backends/index.js";
import { usableCores } from "./cores.js";

export interface RunOptions extends FrameRange {
  /** Workers. Default: the cores that this process may use, divided by `nThreads`. */
  readonly nJobs?: number;
  /** Default: `nJobs`. With more blocks than frames, each frame is a block. */
  readonly nBlocks?: number;
  /** Threads inside one frame, for pair searches. Default: the cores that a few frames of a large system leave idle. */
  readonly nThreads?: number;
  /** Default: `"threads"`. */
  readonly backend?: BackendName | Backend;
  /** Stops the run, which then rejects with an `AbortError`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** False shows no progress bar. */
  readonly progress?: boolean;
}

export interface Layout {
  readonly backend: Backend;
  readonly nJobs: number;
  /** For each program of the run. */
  readonly nBlocks: number;
  readonly nThreads: number;
}

export interface Workload {
  /** More than one in an ensemble. */
  readonly programs: number;
  /** In all programs. */
  readonly frames: number;
  readonly atoms: number;
  /** Why the frames must stay in one block, if they must. */
  readonly unsplittable?: string;
}

const MOST_LOCAL_WORKERS = 1024;
/** In a smaller system, threads inside a frame cost more to start than they save. */
const ATOMS_WORTH_THREADS = 200_000;

export function checkRunOptions(options: RunOptions): void {
  checkOptions("run", options, [
    "nJobs",
    "nBlocks",
    "nThreads",
    ...FRAME_RANGE_OPTIONS,
    "backend",
    "signal",
    "onProgress",
    "progress",
  ]);
  const { backend = "threads", signal, onProgress, progress } = options;
  if (typeof backend === "string") oneOf("backend", backend, Object.keys(BACKENDS));
  else if (typeof backend?.apply !== "function" || typeof backend === "function")
    refuse("backend", "a name, or an object with an apply() method (await one that is being started)", backend);
  for (const name of ["nJobs", "nBlocks", "nThreads"] as const) {
    const isLocal = name === "nThreads" || (name === "nJobs" && typeof backend === "string");
    if (options[name] === undefined) continue;
    wholeNumber(name, options[name]);
    if (isLocal) wholeNumber(name, options[name], 1, MOST_LOCAL_WORKERS);
  }
  if (signal !== undefined && typeof signal?.aborted !== "boolean") refuse("signal", "an AbortSignal", signal);
  if (onProgress !== undefined && typeof onProgress !== "function") refuse("onProgress", "a function", onProgress);
  if (progress !== undefined && typeof progress !== "boolean") refuse("progress", "true or false", progress);
}

const greatestCommonDivisor = (a: number, b: number): number => (b ? greatestCommonDivisor(b, a % b) : a);

export function layoutOf(options: RunOptions, { programs, frames, atoms, unsplittable }: Workload): Layout {
  const backend = typeof options.backend === "object" ? options.backend : BACKENDS[options.backend ?? "threads"];
  const nJobs = options.nJobs ?? backend.nWorkers ?? Math.max(1, Math.floor(usableCores() / (options.nThreads ?? 1)));
  if (unsplittable !== undefined) {
    const tooMany = (options.nBlocks ?? 1) > 1 ? "nBlocks" : (options.nJobs ?? 1) > programs ? "nJobs" : undefined;
    if (tooMany) throw new ArgumentError(`${tooMany} is ${options[tooMany]}, but ${unsplittable}`);
  }
  // The fewest blocks that keep all workers equally busy.
  const nBlocks = options.nBlocks ?? (unsplittable === undefined ? nJobs / greatestCommonDivisor(nJobs, programs) : 1);
  const mayFill =
    options.nJobs === undefined &&
    backend.nWorkers === undefined &&
    typeof options.backend !== "object" &&
    atoms >= ATOMS_WORTH_THREADS;
  const nThreads =
    options.nThreads ?? (mayFill ? Math.max(1, Math.floor(nJobs / Math.min(frames, nBlocks * programs))) : 1);
  return { backend, nJobs, nBlocks, nThreads };
}
