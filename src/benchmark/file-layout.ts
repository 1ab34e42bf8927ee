// The layout of a study's file. Every later release must read it: add a version, and never change this one.
import { quoted } from "../support/arguments.js";
import { isBaseline, runKey, STARTS, STUDY_PHASES, type StudyRecord } from "./record.js";

export const FORMAT = "pmda scaling study";
export const VERSION = 1;

/** Gives what is wrong with the value at `place`, if anything. */
type Check = (value: unknown, place: string) => string | undefined;

const is =
  (expected: string, test: (value: unknown) => boolean): Check =>
  (value, place) =>
    test(value) ? undefined : `${place} must be ${expected}, and is ${value === undefined ? "missing" : quoted(value)}`;

function firstFault<T>(items: Iterable<T>, faultOf: (item: T) => string | undefined): string | undefined {
  return Array.from(items, faultOf).find(Boolean);
}

const text = is("text", (value) => typeof value === "string");
const number = is("a number", Number.isFinite);
const amount = is("a number, at least 0", (value) => Number.isFinite(value) && (value as number) >= 0);
const count = is("a whole number, at least 0", (value) => Number.isInteger(value) && (value as number) >= 0);
const size = is("a whole number above 0", (value) => Number.isInteger(value) && (value as number) > 0);
const verdict = is("true, false or null", (value) => value === null || typeof value === "boolean");
const object = is("an object", (value) => typeof value === "object" && value !== null && !Array.isArray(value));

const orNull =
  (check: Check): Check =>
  (value, place) =>
    value === null ? undefined : check(value, place);

const listOf =
  (check: Check): Check =>
  (value, place) =>
    is("a list with something in it", (list) => Array.isArray(list) && list.length > 0)(value, place) ??
    firstFault((value as unknown[]).entries(), ([i, entry]) => check(entry, `${place}[${i}]`));

const fields =
  (checks: Record<string, Check>): Check =>
  (value, place) =>
    object(value, place) ??
    firstFault(Object.entries(checks), ([key, check]) =>
      check((value as Record<string, unknown>)[key], place ? `${place}.${key}` : key),
    );

const study = fields({
  id: text,
  title: text,
  created: text,
  machine: fields({
    host: text,
    processor: text,
    cores: size,
    memory: amount,
    platform: text,
    versions: fields({ pmda: text, node: text }),
  }),
  configurations: listOf(
    fields({
      name: text,
      backend: text,
      storage: orNull(text),
      workersPerNode: orNull(size),
      coresPerNode: orNull(size),
      nThreads: size,
      workers: listOf(size),
      repeats: fields({ warm: size, cold: count }),
    }),
  ),
  workloads: listOf(
    fields({
      storage: orNull(text),
      analysis: text,
      frames: size,
      atoms: count,
      answer: orNull(fields({ count, weightedSum: number, magnitude: amount })),
    }),
  ),
  runs: listOf(
    fields({
      configuration: text,
      workers: size,
      start: is('"warm" or "cold"', (value) => STARTS.some((start) => start === value)),
      repeat: count,
      total: is("a number above 0", (value) => Number.isFinite(value) && (value as number) > 0),
      ...Object.fromEntries(STUDY_PHASES.map((phase) => [phase, amount])),
      startup: amount,
      blocks: size,
      workersUsed: size,
      nodes: size,
      oversubscribed: verdict,
      agrees: verdict,
      host: text,
    }),
  ),
});

function strayRun({ configurations, workloads, runs }: StudyRecord): string | undefined {
  const seen = new Set<string>();
  const timedSerially = new Set<string | null>();
  return firstFault(runs.entries(), ([i, run]) => {
    const planned = configurations.find(({ name }) => name === run.configuration);
    if (!planned?.workers.includes(run.workers) || run.repeat >= planned.repeats[run.start])
      return `runs[${i}] is not one of the planned runs`;
    if (seen.has(runKey(run))) return `runs[${i}] is there twice`;
    seen.add(runKey(run));
    if (isBaseline(planned) && run.start === "warm") timedSerially.add(planned.storage);
    if (!workloads.some(({ storage }) => storage === planned.storage)) return `runs[${i}] has no workload`;
    return timedSerially.has(planned.storage) ? undefined : `runs[${i}] has no serial run before it`;
  });
}

/** What keeps parsed JSON from being a study, if anything. */
export const layoutFault = (parsed: unknown): string | undefined =>
  study(parsed, "") ?? strayRun(parsed as StudyRecord);
