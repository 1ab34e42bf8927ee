// The block job. Every backend runs this one function, in whatever thread or process it chooses.
import { hostname } from "node:os";
import { setImmediate as pause } from "node:timers/promises";
import { Script } from "node:vm";
import { threadId } from "node:worker_threads";
import { stopSignal } from "../display/host.js";
import { AbortError, ArgumentError } from "../support/errors.js";
import { now, spent } from "../support/stopwatch.js";
import { type BlockContext, enterContext, RETURN_FRESH } from "./block-context.js";
import type { BlockChannel, BlockJob } from "./block-job.js";
import { ConsoleRelay } from "./console-relay.js";
import { describeFailure } from "./failure.js";
import { type AttachedProgram, attachProgram, type BlockAnalysis } from "./program.js";

/** Between slices of this many seconds the block reports progress and can be stopped. */
const SLICE = 0.05;
const HOST = hostname();
const WORKER = `${process.pid}.${threadId}`;

function refuseArithmetic(): never {
  throw new ArgumentError(
    "reduce() uses the partial result as a number, but it starts as an empty list. Add initial(), to return the result of no frames, such as 0.",
  );
}

/** JavaScript would take the default empty list for "" or 0, so that a sum is text and a minimum is never above 0. */
function reduceFirst(analysis: BlockAnalysis, initial: unknown, value: unknown): unknown {
  if (!Array.isArray(initial) || initial.length) return analysis.reduce(initial, value);
  Reflect.defineProperty(initial, Symbol.toPrimitive, { value: refuseArithmetic, configurable: true });
  const partial = analysis.reduce(initial, value);
  Reflect.deleteProperty(initial, Symbol.toPrimitive);
  return partial;
}

/** One pass over a block's frames, which can be paused between any two. */
class FrameLoop {
  readonly times: Float64Array;
  readonly io: Float64Array;
  readonly compute: Float64Array;
  write = 0;
  done = 0;
  /** The frame being worked on, for an error to name. */
  frame: number | undefined;
  private readonly contexts: BlockContext[];
  private partials: unknown[] = [];

  constructor(
    private readonly program: AttachedProgram,
    private readonly job: BlockJob,
  ) {
    [this.times, this.io, this.compute] = [0, 1, 2].map(() => new Float64Array(job.frames.length));
    this.contexts = program.analyses.map(() => ({ scratch: new Map(), nThreads: job.nThreads }));
  }

  /** Works for one slice. After the last frame it returns the partial results, ready to send. */
  advance(): { partials: unknown } | undefined {
    const { frames } = this.job;
    const { analyses } = this.program;
    for (let start = now(), until = start + SLICE; start < until;) {
      const { io, write } = spent;
      if (this.done === 0) this.partials = analyses.map((analysis, i) => this.within(i, () => analysis.initial()));
      this.analyse(frames[this.done]);
      const isLast = this.done === frames.length - 1;
      if (isLast)
        this.partials = analyses.map((analysis, i) => this.within(i, () => analysis.finishBlock(this.partials[i])));
      const end = now();
      this.write += spent.write - write;
      this.io[this.done] = spent.io - io;
      this.compute[this.done++] = Math.max(0, end - start - (spent.io - io) - (spent.write - write));
      start = end;
      if (!isLast) continue;
      this.program.checkUnchanged();
      return { partials: this.program.send(this.partials) };
    }
    return undefined;
  }

  private analyse(index: number): void {
    const { universe, followers, analyses, groups, snapshot } = this.program;
    this.frame = index;
    for (let i = 0; i < analyses.length; i++) {
      // Again for each analysis, in case the one before moved to another frame.
      for (const follower of followers) follower.trajectory.seek(index);
      const frame = universe.trajectory.current;
      this.times[this.done] = frame.time;
      enterContext(this.contexts[i]);
      const value = analyses[i].singleFrame(frame, [...groups[i]]);
      if (typeof (value as Promise<unknown> | undefined)?.then === "function") {
        (value as Promise<unknown>).then(undefined, () => undefined);
        throw new ArgumentError(
          "The function of a frame returned a promise. It must be synchronous: do asynchronous work before the run, or in prepare().",
        );
      }
      const kept = RETURN_FRESH.has(analyses[i].singleFrame) ? value : snapshot(value);
      const partial =
        this.done === 0 ? reduceFirst(analyses[i], this.partials[i], kept) : analyses[i].reduce(this.partials[i], kept);
      if (partial === undefined)
        throw new ArgumentError(
          "reduce() returned nothing. It must return the partial result, also when it changes it in place.",
        );
      this.partials[i] = partial;
    }
    this.frame = undefined;
  }

  private within<T>(analysis: number, work: () => T): T {
    enterContext(this.contexts[analysis]);
    return work();
  }
}

/** In a kernel's own thread nothing else could end an endless loop, so there the stop button breaks in. */
function interruptibly<T>(work: () => T): T {
  if (!stopSignal()) return work();
  const key = Symbol.for("pmda.slice");
  Object.assign(globalThis, { [key]: work });
  try {
    return new Script(`globalThis[Symbol.for("${key.description}")]()`).runInThisContext({
      breakOnSigint: true,
      displayErrors: false,
    }) as T;
  } catch (error) {
    throw (error as { code?: string } | undefined)?.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED"
      ? new AbortError("The run was stopped.")
      : error;
  } finally {
    Reflect.deleteProperty(globalThis, key);
  }
}

/**
 * Runs one block and reports through `channel.emit`, ending with its result or its error. It does not reject. If
 * `channel.signal` aborts, it returns after the current frames without either.
 */
export async function runBlock(job: BlockJob, channel: BlockChannel): Promise<void> {
  const { block } = job;
  const startedAt = now();
  const relay = new ConsoleRelay((message) => channel.emit(message));
  let program: AttachedProgram | undefined;
  let loop: FrameLoop | undefined;
  channel.emit({ kind: "started", block, worker: `${HOST} ${WORKER}` });
  try {
    program = await attachProgram(job);
    const running = (loop = new FrameLoop(program, job));
    const universe = now() - startedAt;
    while (!channel.signal?.aborted) {
      const ended = relay.during(() => interruptibly(() => running.advance()));
      enterContext(undefined);
      if (ended) {
        relay.finish();
        const { times, io, compute, write } = running;
        return channel.emit({
          kind: "finished",
          block,
          host: HOST,
          worker: WORKER,
          startedAt,
          universe,
          times,
          io,
          compute,
          write,
          ...ended,
        });
      }
      channel.emit({ kind: "advanced", block, done: running.done });
      await pause();
    }
  } catch (error) {
    enterContext(undefined);
    relay.finish();
    channel.emit({
      kind: "failed",
      block,
      host: HOST,
      frame: loop?.frame,
      failure: describeFailure(program ? program.explain(error) : error, program?.send),
    });
  }
}
