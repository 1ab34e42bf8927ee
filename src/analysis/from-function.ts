import { types } from "node:util";
import { AtomGroup } from "../model/atom-group.js";
import { Universe } from "../model/universe.js";
import { refuse } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";
import { isReducer, type Reducer } from "./reducers.js";
import { isPlainObject, isRecord } from "./series.js";

/** `NoInfer` is newer than the TypeScript of cells. */
type NotInferred<Args> = [Args] extends [infer Same extends unknown[]] ? Same : never;

/** Groups and Universes among the arguments, at any depth of lists, Maps, Sets and plain objects. */
function groupsAmong(args: readonly unknown[]): AtomGroup[] {
  const groups: AtomGroup[] = [];
  const seen = new Set<unknown>();
  const visit = (value: unknown): void => {
    if (typeof value !== "object" || seen.has(value)) return;
    if (value instanceof AtomGroup) return void groups.push(value);
    if (value instanceof Universe) return void groups.push(value.atoms);
    seen.add(value);
    if (Array.isArray(value) || types.isMap(value) || types.isSet(value)) value.forEach(visit);
    // An instance that is an argument itself, such as a ResidueGroup, is opened too.
    else if (isPlainObject(value) || (isRecord(value) && args.includes(value))) Object.values(value).forEach(visit);
  };
  args.forEach(visit);
  return groups;
}

/**
 * Calls `fn(...args)` on every frame, in workers. Groups among the arguments follow the frame; the other arguments,
 * and the variables that `fn` uses, are copied.
 */
export class AnalysisFromFunction<Args extends unknown[], Value, Result = Value[]> extends ParallelAnalysisBase<
  Value,
  Result
> {
  private readonly fn: (...args: Args) => Value;
  private readonly args: Args;

  constructor(fn: (...args: Args) => Value, ...args: Args);
  /** For a function that takes fewer arguments than it is given. */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- only the first infers from the function
  constructor(fn: (...args: NotInferred<Args>) => Value, ...args: Args);
  constructor(fn: (...args: Args) => Value, ...args: Args) {
    if (typeof fn !== "function") refuse("The first argument of AnalysisFromFunction", "a function", fn);
    const groups = groupsAmong(args);
    if (!groups.length)
      throw new ArgumentError(
        "AnalysisFromFunction needs a group or a Universe among its arguments, to know which frames to read: new AnalysisFromFunction(fn, group).",
      );
    super(groups);
    this.fn = fn;
    this.args = args;
  }

  singleFrame(): Value {
    const { fn, args } = this;
    return fn(...args);
  }

  /** Makes `results` a reduction over the frames, such as `reducers.mean()`, in place of a list. */
  reduceWith<Reduced>(reducer: Reducer<Value, unknown, Reduced>): AnalysisFromFunction<Args, Value, Reduced> {
    if (!isReducer(reducer)) refuse("The argument of reduceWith", "a reducer, such as reducers.mean()", reducer);
    return Object.assign(this, { reducer }) as unknown as AnalysisFromFunction<Args, Value, Reduced>;
  }
}

/** A reusable class for `fn`: `new (analysisClass(fn))(...args)` is `new AnalysisFromFunction(fn, ...args)`. */
export function analysisClass<Args extends unknown[], Value>(
  fn: (...args: Args) => Value,
): new (...args: Args) => AnalysisFromFunction<Args, Value> {
  if (typeof fn !== "function") refuse("The argument of analysisClass", "a function", fn);
  class FromFunction extends AnalysisFromFunction<Args, Value> {
    constructor(...args: Args) {
      super(fn, ...args);
    }
  }
  return Object.defineProperty(FromFunction, "name", { value: fn.name || AnalysisFromFunction.name });
}
