import { MissingDataError } from "../../support/errors.js";
import type { Topology } from "../topology.js";
import { concatenate, firstAtLeast, keep } from "./atom-sets.js";
import type { SelectionContext } from "./context.js";
import { columnOf, valuesOf } from "./quantities.js";
import type { Range, RangeTerm } from "./tree.js";

/** Ranges in order and without overlap. */
interface Intervals {
  readonly lows: number[];
  readonly highs: number[];
}

/** About what two binary searches cost, in atoms scanned. */
const SEARCH_COST = 64;
const RUNS = new WeakMap<Topology, Map<string, number[] | null>>();

function intervalsOf(ranges: readonly Range[], round: (value: number) => number): Intervals {
  const [lows, highs]: number[][] = [[], []];
  for (const range of ranges.toSorted((a, b) => a.low - b.low)) {
    const [low, high, last] = [round(range.low), round(range.high), highs.length - 1];
    if (low > high) continue;
    if (low <= highs[last]) highs[last] = Math.max(highs[last], high);
    else [lows[last + 1], highs[last + 1]] = [low, high];
  }
  return { lows, highs };
}

/** Where the column's ascending runs start, then its length; null if it has too many to be worth searching. */
function runsOf(topology: Topology, quantity: string, column: Int32Array): number[] | null {
  const known = RUNS.get(topology) ?? new Map<string, number[] | null>();
  RUNS.set(topology, known);
  if (!known.has(quantity)) {
    const [starts, most] = [[0], column.length / SEARCH_COST];
    for (let atom = 1; atom < column.length && starts.length <= most; atom++)
      if (column[atom] < column[atom - 1]) starts.push(atom);
    known.set(quantity, starts.length <= most ? [...starts, column.length] : null);
  }
  return known.get(quantity) ?? null;
}

/** Numbers such as residues' mostly ascend, so a few of them are found without reading every atom's. */
function searchRuns(column: Int32Array, runs: number[], { lows, highs }: Intervals, pool: Int32Array): Int32Array {
  const pieces: Int32Array[] = [];
  for (let run = 1; run < runs.length; run++) {
    const placeOf = (least: number): number =>
      firstAtLeast(pool, firstAtLeast(column, least, runs[run - 1], runs[run]));
    lows.forEach((low, at) => pieces.push(pool.subarray(placeOf(low), placeOf(Math.floor(highs[at]) + 1))));
  }
  return concatenate(pieces);
}

/** The atoms of `pool` whose quantity is in one of the ranges. */
export function inRanges(term: Omit<RangeTerm, "kind">, pool: Int32Array, context: SelectionContext): Int32Array {
  const values = valuesOf(term.quantity, pool, context);
  const intervals = intervalsOf(term.ranges, values.round);
  const { lows, highs } = intervals;
  const column = columnOf(term.quantity, context);
  const runs = column instanceof Int32Array && runsOf(context.topology, term.quantity, column);
  const found =
    runs && (runs.length - 1) * lows.length * SEARCH_COST < pool.length
      ? searchRuns(column, runs, intervals, pool)
      : keep(pool, (place) => {
          const value = values.at(place);
          return value >= lows[firstAtLeast(highs, value)];
        });
  return term.withCodes ? withInsertionCodes(term.ranges, found, context.topology) : found;
}

/** Residues are ordered by number and then by insertion code: 52, 52A, 52B, 53. */
function withInsertionCodes(ranges: readonly Range[], atoms: Int32Array, { data, source }: Topology): Int32Array {
  const { resids, icodes } = data;
  const namesCodes = ranges.some((range) => range.lowCode || range.highCode);
  if (namesCodes && !icodes)
    throw new MissingDataError(`${source} has no insertion codes, which the selection asks for.`);
  if (!icodes || !(namesCodes || icodes.values.some(Boolean))) return atoms;
  const holds = (resid: number, code: string): boolean =>
    (!namesCodes && !code) ||
    ranges.some(
      ({ low, high, lowCode = "", highCode = "" }) =>
        (resid > low || (resid === low && code >= lowCode)) && (resid < high || (resid === high && code <= highCode)),
    );
  let [resid, code, verdict] = [NaN, NaN, false];
  return keep(atoms, (place) => {
    const atom = atoms[place];
    if (resids[atom] === resid && icodes.codes[atom] === code) return verdict;
    [resid, code] = [resids[atom], icodes.codes[atom]];
    return (verdict = holds(resid, icodes.values[code]));
  });
}
