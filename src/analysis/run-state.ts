import type { Timing } from "../parallel/timing.js";
import { ArgumentError, PmdaError } from "../support/errors.js";
import type { Table } from "../support/table.js";
import type { Outputs } from "./writing/outputs.js";

/** What a run leaves on an analysis. */
export interface RunState {
  /** Its place in an ensemble, in a run of one. */
  member?: number;
  /** Where the run's files are drafted. */
  outputs?: Outputs;
  frames?: Int32Array;
  times?: Float64Array;
  timing?: Timing;
  results?: unknown;
  /** Or how to make it: a table that nobody looks at costs nothing. */
  table?: Table | (() => Table);
}

// Beside the analyses and not on them, so that results are never sent to workers and take no name from a subclass.
const states = new WeakMap<object, RunState>();

export function stateOf(analysis: object): RunState {
  if (!states.has(analysis)) states.set(analysis, {});
  return states.get(analysis) as RunState;
}

export function replaceState(analysis: object, state: RunState): void {
  states.set(analysis, state);
}

export function afterRun<Key extends keyof RunState>(analysis: object, key: Key): NonNullable<RunState[Key]> {
  const value = stateOf(analysis)[key];
  if (value !== undefined) return value as NonNullable<RunState[Key]>;
  if (stateOf(analysis).frames)
    throw new PmdaError(
      `${analysis.constructor.name} is still running, and has no ${key} before conclude().${key === "times" ? " In singleFrame, use frame.time." : ""}`,
    );
  throw new PmdaError(`${analysis.constructor.name} has no ${key} yet: \`await analysis.run()\` first.`);
}

/** The run needs these until `conclude`. Before the first run, an empty value only declares the name. */
export function replaceAfterRun(analysis: object, key: "frames" | "times", value: unknown): void {
  const state = stateOf(analysis);
  const isEmpty = (value ?? null) === null || (Array.isArray(value) && !value.length);
  if (Object.isFrozen(analysis) || !(state.timing || (isEmpty && !state.frames)))
    throw new ArgumentError(
      `\`${key}\` holds the ${key} of the run, and can be set only in conclude(). Give your own field another name.`,
    );
  if (state.timing) Object.assign(state, { [key]: value });
}
