// Ready reductions. Their partial results carry sums and counts, never means, so blocks of any sizes merge exactly.
import { addToHistogram, binCentres, checkBins } from "../geometry/bins.js";
import { quoted, refuse, wholeNumber, checkOptions } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { type Columns, makeTable, type Table } from "../support/table.js";
import { isRecord, seriesTable } from "./series.js";

/** Folds the values of frames into a result. */
export interface Reducer<Value, Partial, Result> {
  initial(): Partial;
  reduce(partial: Partial, value: Value): Partial;
  combine(left: Partial, right: Partial): Partial;
  finish(combined: Partial): Result;
}

/** A number, or an array that is reduced element by element. */
export type Numeric = number | ArrayLike<number>;

export interface Histogram {
  readonly centers: Float64Array;
  readonly counts: Float64Array;
  /** How many values were not in the range. */
  readonly outside: number;
}

/** For each element: one number, and for the variance a second. */
interface Tally {
  count: number;
  isScalar: boolean;
  first: Float64Array;
  second: Float64Array;
}

function elementsOf(value: Numeric): ArrayLike<number> {
  if (typeof value === "number" || typeof value === "boolean") return [Number(value)];
  if (ArrayBuffer.isView(value) || (Array.isArray(value) && value.every((element) => typeof element === "number")))
    return value;
  return refuse("A value to reduce", "a number or a flat array of numbers", value);
}

type Elementwise = Reducer<Numeric, unknown, number | Float64Array>;

/** `merge` folds element i of `count` more frames into the tally. */
function elementwise(
  merge: (tally: Tally, i: number, count: number, first: number, second: number) => void,
  result: (tally: Tally, i: number) => number,
): Elementwise {
  function add(
    tally: Tally | null,
    count: number,
    isScalar: boolean,
    first: ArrayLike<number>,
    second?: Float64Array,
  ): Tally {
    if (!tally)
      return { count, isScalar, first: Float64Array.from(first), second: second ?? new Float64Array(first.length) };
    if (first.length !== tally.first.length)
      throw new ArgumentError(
        `A value to reduce has ${first.length} numbers, where other frames gave ${tally.first.length}.`,
      );
    for (let i = 0; i < first.length; i++) merge(tally, i, count, first[i], second ? second[i] : 0);
    tally.count += count;
    return tally;
  }
  return {
    initial: () => null,
    reduce: (tally: Tally | null, value) => add(tally, 1, typeof value !== "object", elementsOf(value)),
    combine: (left: Tally | null, right: Tally | null) =>
      right ? add(left, right.count, right.isScalar, right.first, right.second) : left,
    finish: (tally: Tally) => (tally.isScalar ? result(tally, 0) : tally.first.map((_, i) => result(tally, i))),
  };
}

const addUp = (tally: Tally, i: number, _count: number, value: number): number => (tally.first[i] += value);
const firstOf = (tally: Tally, i: number): number => tally.first[i];

/** A list of the values, in the order of the frames. */
function append<Value>(): Reducer<Value, unknown, Value[]> & { readonly isSeries: true } {
  return {
    isSeries: true,
    initial: () => [],
    reduce: (list: Value[], value) => (list.push(value), list),
    combine: (left: Value[], right: Value[]) => left.concat(right),
    finish: (list: Value[]) => list,
  };
}

/** Divided by the number of frames less `ddof`, which is 0 by default, as in NumPy. */
function variance(options: { ddof?: number } = {}): Reducer<Numeric, unknown, number | Float64Array> {
  checkOptions("variance", options, ["ddof"]);
  const ddof = wholeNumber("ddof", options.ddof ?? 0, 0);
  // Chan's update of the sum and of the squared deviations, which a large mean does not swamp.
  const merge = (tally: Tally, i: number, count: number, sum: number, squares: number): void => {
    const gap = sum / count - tally.first[i] / tally.count;
    tally.second[i] += squares + (gap * gap * tally.count * count) / (tally.count + count);
    tally.first[i] += sum;
  };
  return elementwise(merge, (tally, i) => (tally.count > ddof ? tally.second[i] / (tally.count - ddof) : NaN));
}

/** Counts the values, or all elements of arrays. As in NumPy, the last bin includes the end of the range. */
function histogram(options: { nBins: number; range: readonly [number, number] }): Reducer<Numeric, unknown, Histogram> {
  checkOptions("histogram", options, ["nBins", "range"]);
  const bins = checkBins(options);
  type Counts = { counts: Float64Array; outside: number };
  return {
    initial: (): Counts => ({ counts: new Float64Array(bins.nBins), outside: 0 }),
    reduce: ({ counts, outside }: Counts, value): Counts => ({
      counts,
      outside: outside + addToHistogram(counts, elementsOf(value), bins),
    }),
    combine: (left: Counts, right: Counts): Counts => ({
      counts: left.counts.map((count, bin) => count + right.counts[bin]),
      outside: left.outside + right.outside,
    }),
    finish: (combined: Counts) => ({ centers: binCentres(bins), ...combined }),
  };
}

export function isReducer(value: unknown): value is Reducer<never, unknown, unknown> {
  return ["initial", "reduce", "combine", "finish"].every(
    (hook) => typeof (value as Record<string, unknown> | undefined)?.[hook] === "function",
  );
}

type ResultsOf<Parts> = {
  [Key in keyof Parts]: Parts[Key] extends Reducer<never, unknown, infer Result> ? Result : never;
};

/** For values that are objects: each key has its own reducer. A key without one is an error, so that none is lost. */
function byKey<Parts extends Record<string, Reducer<never, unknown, unknown>>>(
  given: Parts,
): Reducer<Record<keyof Parts, unknown>, unknown, ResultsOf<Parts>> {
  if (!isRecord(given)) refuse("The argument of byKey", "an object with a reducer for each key", given);
  const parts = { ...given };
  const keys = Object.keys(parts);
  for (const key of keys)
    if (!isReducer(parts[key])) refuse(`The reducer for "${key}"`, "a reducer, such as reducers.mean()", parts[key]);
  const keyed = {
    parts,
    initial: () => keys.map((key) => parts[key].initial()),
    reduce(partials: unknown[], value: Record<string, unknown>) {
      if (!isRecord(value) || Object.keys(value).length !== keys.length || !keys.every((key) => key in value)) {
        throw new ArgumentError(
          `The reducers are for the keys ${keys.join(", ")}, but the frame's value is ${quoted(value)}.`,
        );
      }
      return keys.map((key, i) => parts[key].reduce(partials[i], value[key] as never));
    },
    combine: (left: unknown[], right: unknown[]) => keys.map((key, i) => parts[key].combine(left[i], right[i])),
    finish: (combined: unknown[]) =>
      Object.fromEntries(keys.map((key, i) => [key, parts[key].finish(combined[i])])) as ResultsOf<Parts>,
  };
  return keyed;
}

/** Reductions over frames, for `reduceWith` or an analysis's `reducer`. Arrays are reduced element by element. */
export const reducers = Object.freeze({
  append,
  sum: (): Elementwise => elementwise(addUp, firstOf),
  mean: (): Elementwise => elementwise(addUp, (tally, i) => tally.first[i] / tally.count),
  variance,
  min: (): Elementwise =>
    elementwise((tally, i, _count, value) => (tally.first[i] = Math.min(tally.first[i], value)), firstOf),
  max: (): Elementwise =>
    elementwise((tally, i, _count, value) => (tally.first[i] = Math.max(tally.first[i], value)), firstOf),
  histogram,
  byKey,
});

/** The series of what was appended, if anything was; a row a bin for a histogram; or else one row of the results. */
export function reducedTable(
  reducer: object,
  results: unknown,
  frames: Int32Array,
  times: Float64Array,
  name: string,
): Table {
  if ("isSeries" in reducer) return seriesTable(frames, times, results as unknown[], name);
  const parts = (reducer as { parts?: Record<string, object> }).parts;
  const record = results as Record<string, unknown[]>;
  const appended = Object.keys(parts ?? {}).filter((key) => parts && "isSeries" in parts[key]);
  if (appended.length)
    return seriesTable(
      frames,
      times,
      Array.from(frames, (_, row) => Object.fromEntries(appended.map((key) => [key, record[key][row]]))),
      name,
    );
  if (parts) return makeTable(Object.fromEntries(Object.entries(record).map(([key, value]) => [key, [value]])));
  if (isRecord(results) && "centers" in results)
    return makeTable({ [name]: results.centers, count: results.counts } as Columns);
  return makeTable(
    ArrayBuffer.isView(results)
      ? { index: [...(results as Float64Array).keys()], [name]: results as Float64Array }
      : { [name]: [results] },
  );
}
