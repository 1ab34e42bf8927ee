// What a run found, in a form that can be compared with what another found.
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { types } from "node:util";
import { ParallelAnalysisBase } from "../analysis/parallel-analysis-base.js";
import type { AnyAnalysis } from "../analysis/run-analyses.js";
import { stateOf } from "../analysis/run-state.js";
import { WriteTrajectory } from "../analysis/writing/write-trajectory.js";
import { Viewable } from "../display/viewable.js";
import { isTable } from "../support/table.js";
import type { Digest } from "./record.js";

/** Sums agree to this fraction for any split of the frames. */
const TOLERANCE = 1e-9;

interface Leaf {
  readonly place: string;
  readonly value: Float64Array | string;
}

/** A copy: running an analysis again replaces its results. */
export type Answer = readonly Leaf[];

/** The analyses in what `run` resolved to: itself, or those of a collection or an ensemble. */
export function analysesIn(outcome: object): AnyAnalysis[] {
  if (outcome instanceof ParallelAnalysisBase) return [outcome];
  const { analyses } = outcome as { analyses?: unknown };
  return Array.isArray(analyses) ? analyses.flatMap(analysesIn) : [];
}

const byKey = ([a]: readonly unknown[], [b]: readonly unknown[]): number => (String(a) < String(b) ? -1 : 1);

/** Keys are sorted, as the order in which blocks met them says nothing. */
function entriesOf(value: object): (readonly [unknown, unknown])[] {
  if (isTable(value)) return value.columnNames().map((name) => [name, value.array(name)]);
  if (Array.isArray(value) || types.isTypedArray(value)) return [...value.entries()];
  if (types.isSet(value)) return [...value].map((member) => [member, member] as const).sort(byKey);
  return (types.isMap(value) ? [...value] : Object.entries(value)).sort(byKey);
}

function isNumbers(value: unknown): value is ArrayLike<number> {
  if (types.isTypedArray(value)) return typeof value[0] !== "bigint";
  return Array.isArray(value) && value.every((entry) => typeof entry === "number");
}

async function hashOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return `a file with SHA-256 ${hash.digest("hex")}`;
}

/** A writer's files; else the table that the analysis concluded; else its results. */
async function findingsOf(analysis: AnyAnalysis): Promise<unknown> {
  const { table, results } = stateOf(analysis);
  if (!(analysis instanceof WriteTrajectory)) return isTable(table) ? table : results;
  const files: string[] = [];
  for (const path of analysis.paths) files.push(await hashOf(path));
  return { files };
}

/** Undefined if there is nothing to compare. */
export async function answerOf(outcome: object): Promise<Answer | undefined> {
  const leaves: Leaf[] = [];
  const ancestors = new Set<object>();
  const collect = (value: unknown, place: string): void => {
    if (typeof value === "number") leaves.push({ place, value: Float64Array.of(value) });
    else if (isNumbers(value)) leaves.push({ place, value: new Float64Array(value) });
    else if (typeof value !== "object" || value === null) leaves.push({ place, value: String(value) });
    else if (value instanceof Viewable || types.isDate(value))
      leaves.push({ place, value: JSON.stringify(labelOf(value)) });
    else if (!ancestors.has(value)) {
      ancestors.add(value);
      for (const [key, entry] of entriesOf(value)) collect(entry, `${place}.${String(key)}`);
      ancestors.delete(value);
    }
  };
  for (const analysis of analysesIn(outcome)) {
    const { member } = stateOf(analysis);
    const name = `${member === undefined ? "" : `member ${member}, `}${analysis.constructor.name}`;
    collect(await findingsOf(analysis), name);
  }
  return leaves.some(({ value }) => value !== "undefined" && value !== "null") ? leaves : undefined;
}

/** A group stands for its atoms, not for the Universe behind it. */
function labelOf(value: Viewable | Date): unknown {
  return value instanceof Viewable ? Array.from((value as { indices?: Int32Array }).indices ?? []) : value;
}

function numbersDiffer(found: Float64Array, expected: Float64Array): string | undefined {
  if (found.length !== expected.length) return `has ${found.length} values, not ${expected.length}`;
  const largest = expected.reduce(
    (most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most),
    0,
  );
  const areCounts = expected.every(Number.isSafeInteger) && found.every(Number.isSafeInteger);
  const allowed = areCounts ? 0 : TOLERANCE * largest;
  const at = found.findIndex(
    (value, i) => !Object.is(value, expected[i]) && !(Math.abs(value - expected[i]) <= allowed),
  );
  return at < 0 ? undefined : `is ${found[at]}, not ${expected[at]}${found.length > 1 ? `, at index ${at}` : ""}`;
}

/** The first difference in words, or undefined if there is none. */
export function difference(found: Answer, expected: Answer): string | undefined {
  for (const [i, { place, value }] of expected.entries()) {
    if (found[i]?.place !== place) return `${place} is missing`;
    const other = found[i].value;
    const fault =
      typeof value === "string" || typeof other === "string"
        ? value !== other && `is ${other.slice(0, 100)}, not ${value.slice(0, 100)}`
        : numbersDiffer(other, value);
    if (fault) return `${place} ${fault}`;
  }
  return found.length > expected.length ? `${found[expected.length].place} is extra` : undefined;
}

/** Of the numbers alone. Stored studies hold it, so its formula is part of their format. */
export function digestOf(answer: Answer): Digest {
  let [count, weightedSum, magnitude] = [0, 0, 0];
  for (const { value } of answer) {
    if (typeof value === "string") continue;
    for (const number of value) {
      // The logarithm keeps large columns from hiding small ones, and the weights make the order count.
      const damped = Number.isFinite(number) ? Math.asinh(number) : 0;
      weightedSum += damped * (1 + (count++ % 97) / 97);
      magnitude += Math.abs(damped);
    }
  }
  return { count, weightedSum, magnitude };
}

export const sameDigest = (a: Digest, b: Digest): boolean =>
  a.count === b.count && Math.abs(a.weightedSum - b.weightedSum) <= TOLERANCE * a.magnitude;
