// One run from start to end: prepare, split, apply, combine, conclude. Single analyses, collections and ensembles all use it.
import { setImmediate as nextTurn } from "node:timers/promises";
import { types } from "node:util";
import { stopSignal } from "../display/host.js";
import { resolveFrames } from "../model/frame-range.js";
import type { Universe } from "../model/universe.js";
import { execute, stopped, type Task } from "../parallel/execute.js";
import { packProgram } from "../parallel/program.js";
import { checkRunOptions, layoutOf, type RunOptions } from "../parallel/run-options.js";
import type { Timing } from "../parallel/timing.js";
import { ArgumentError } from "../support/errors.js";
import { now } from "../support/stopwatch.js";
import { isTable } from "../support/table.js";
import { canConclude, checkHooks, hasOwnConclude } from "./hooks.js";
import type { ParallelAnalysisBase } from "./parallel-analysis-base.js";
import { replaceState, stateOf } from "./run-state.js";
import { Outputs } from "./writing/outputs.js";

/** An analysis of any kind of value. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- its hooks both take and give these types
export type AnyAnalysis = ParallelAnalysisBase<any, any>;

/** Analyses that share each read of a frame. */
export interface Batch {
  readonly analyses: readonly AnyAnalysis[];
  readonly member?: number;
}

/** The last run that each analysis is part of. */
const pending = new WeakMap<object, Promise<unknown>>();

const universeOf = ({ analyses }: Batch): Universe => analyses[0].atomGroups[0].universe;

const inputsOf = ({ atomGroups }: AnyAnalysis): string[] =>
  atomGroups.flatMap(({ topology, universe }) => [topology.source, ...universe.trajectory.source.paths]);

function whyUnsplittable(analyses: readonly AnyAnalysis[]): string | undefined {
  const analysis = analyses.find(({ unsplittable }) => unsplittable !== undefined);
  return analysis && `${analysis.constructor.name} cannot be split: ${analysis.unsplittable}`;
}

async function taskOf(batch: Batch, frames: Int32Array): Promise<Task> {
  const { analyses, member } = batch;
  const program = await packProgram({
    universe: universeOf(batch),
    analyses,
    groups: analyses.map(({ atomGroups }) => atomGroups),
  });
  const combine = (left: unknown[], right: unknown[]): unknown[] =>
    analyses.map((analysis, i) => {
      const combined: unknown = analysis.combine(left[i], right[i]);
      if (combined === undefined)
        throw new ArgumentError(
          `${analysis.constructor.name}.combine() returned nothing. It must return the merged result.`,
        );
      if (types.isPromise(combined)) {
        combined.catch(() => undefined);
        throw new ArgumentError(
          `${analysis.constructor.name}.combine() returned a promise. It must be synchronous: do asynchronous work in conclude().`,
        );
      }
      return combined;
    });
  return { program, frames, member, combine };
}

/** A hook in the caller may seek; the user's Universe must not be moved by it. */
async function keepingFrame({ atomGroups }: AnyAnalysis, hook: () => void | Promise<void>): Promise<void> {
  const { trajectory } = atomGroups[0].universe;
  const before = trajectory.position;
  try {
    await hook();
  } finally {
    if (trajectory.position !== before) trajectory.seek(before);
  }
}

/** A field that is declared without a value would hide what the run gives under that name. */
function dropEmptyFields(analysis: AnyAnalysis): void {
  for (const name of ["results", "table", "timing", "frames", "times"]) {
    const field = Object.getOwnPropertyDescriptor(analysis, name);
    if (field?.writable && (field.value ?? null) === null) Reflect.deleteProperty(analysis, name);
  }
}

async function conclude(analysis: AnyAnalysis, combined: unknown): Promise<void> {
  const state = stateOf(analysis);
  const prepared = state.results;
  const results = analysis.takeResults(combined);
  // Results that a subclass has begun, as in `this.results = {}`, are for its conclude() to fill in.
  const hasConclude = await hasOwnConclude(analysis);
  state.results = hasConclude ? (prepared ?? results) : results;
  if (!hasConclude && Object.hasOwn(analysis, "results")) Reflect.set(analysis, "results", results);
  if (!(await canConclude(analysis, results))) return;
  const table = await analysis.conclude(results);
  if (!isTable(table)) return;
  state.table = table;
  if (Object.hasOwn(analysis, "table")) Reflect.set(analysis, "table", table);
}

async function runNow(
  title: string,
  batches: readonly Batch[],
  options: RunOptions,
  signals: readonly AbortSignal[],
): Promise<Timing> {
  const start = now();
  const all = batches.flatMap(({ analyses }) => analyses);
  for (const analysis of all) await checkHooks(analysis);
  const range = {
    ...options,
    frames:
      typeof options.frames === "object" && options.frames?.[Symbol.iterator]
        ? ([...options.frames] as number[])
        : options.frames,
  };
  const frames = batches.map((batch) => resolveFrames(universeOf(batch).trajectory.length, range));
  const workload = {
    programs: batches.length,
    frames: frames.reduce((sum, { length }) => sum + length, 0),
    atoms: universeOf(batches[0]).topology.nAtoms,
  };
  const layout = layoutOf(options, { ...workload, unsplittable: whyUnsplittable(all) });

  const earlier = all.map(stateOf);
  const outputs = new Outputs(() => all.flatMap(inputsOf), signals);
  try {
    const tasks: Task[] = [];
    for (const [i, batch] of batches.entries()) {
      for (const analysis of batch.analyses) {
        for (const signal of signals) if (signal.aborted) throw stopped(signal);
        dropEmptyFields(analysis);
        replaceState(analysis, { frames: frames[i].slice(), member: batch.member, outputs });
        await keepingFrame(analysis, () => analysis.prepare());
      }
      tasks.push(await taskOf(batch, frames[i]));
    }
    const prepare = now() - start;
    const { timing, outcomes } = await execute(title, tasks, layout, options, signals);
    const concludeStart = now();
    for (const [i, { analyses }] of batches.entries()) {
      for (const [j, analysis] of analyses.entries()) {
        Object.assign(stateOf(analysis), { timing, times: outcomes[i].times.slice() });
        await keepingFrame(analysis, () => conclude(analysis, outcomes[i].combined[j]));
      }
    }
    outputs.publish();
    return Object.assign(timing, { prepare, conclude: now() - concludeStart, total: now() - start });
  } catch (error) {
    all.forEach((analysis, i) => replaceState(analysis, earlier[i]));
    throw error;
  } finally {
    outputs.close();
  }
}

/** Runs the batches' blocks on one backend, and fills in each analysis. One that is already running is waited for. */
export async function runAnalyses(title: string, batches: readonly Batch[], options: RunOptions): Promise<Timing> {
  checkRunOptions(options);
  const signals = [options.signal, stopSignal()].filter((signal) => signal !== undefined);
  const all = batches.flatMap(({ analyses }) => analyses);
  const earlier = all.flatMap((analysis) => pending.get(analysis) ?? []);
  const run = Promise.allSettled(earlier).then(async () => {
    // Whoever awaits the earlier run reads its results before this one clears them.
    if (earlier.length) await nextTurn();
    return runNow(title, batches, options, signals);
  });
  for (const analysis of all) pending.set(analysis, run);
  return run;
}
