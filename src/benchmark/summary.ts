// The repeats of a study, reduced to estimates.
import { MissingDataError } from "../support/errors.js";
import {
  isBaseline,
  type Phase,
  type PlannedConfiguration,
  type RunRecord,
  type Start,
  STARTS,
  type StudyRecord,
} from "./record.js";
import { type CostFit, type Estimate, fitCosts, meanOf, ratioOf } from "./statistics.js";

/** The repeats of one configuration, start and worker count. */
export interface Case {
  readonly planned: PlannedConfiguration;
  readonly start: Start;
  readonly workers: number;
  /** Workers × threads a worker. */
  readonly cores: number;
  readonly runs: readonly RunRecord[];
  /** The total of the serial backend at the same storage location. */
  readonly serial: Estimate;
  readonly total: Estimate;
  readonly speedup: Estimate;
  readonly efficiency: Estimate;
  readonly oversubscribed: boolean | null;
  readonly agrees: boolean | null;
}

export interface Projection {
  readonly planned: PlannedConfiguration;
  readonly serial: Estimate;
  /** What was fitted, by ascending workers. */
  readonly cases: readonly Case[];
  readonly fit: CostFit;
}

export const timeIn = (runs: readonly RunRecord[], phase: Phase | "total"): Estimate =>
  meanOf(runs.map((run) => run[phase]));

/** One run with the `decisive` verdict settles it; else one that is not known leaves it open. */
const verdictOf = (verdicts: readonly (boolean | null)[], decisive: boolean): boolean | null =>
  verdicts.includes(decisive) ? decisive : verdicts.includes(null) ? null : !decisive;

function caseOf(planned: PlannedConfiguration, runs: readonly RunRecord[], serial: Estimate): Case {
  const [{ start, workers }] = runs;
  const total = timeIn(runs, "total");
  const cores = workers * planned.nThreads;
  const speedup = isBaseline(planned) ? { value: 1, sd: 0 } : ratioOf(serial, total);
  const efficiency = { value: speedup.value / cores, sd: speedup.sd / cores };
  const oversubscribed = verdictOf(
    runs.map((run) => run.oversubscribed),
    true,
  );
  const agrees = verdictOf(
    runs.map((run) => run.agrees),
    false,
  );
  return { planned, start, workers, cores, runs, serial, total, speedup, efficiency, oversubscribed, agrees };
}

/** Warm cases first. */
export function casesOf({ configurations, runs }: StudyRecord): Case[] {
  const runsOf = (planned: PlannedConfiguration | undefined, start: Start, workers: number): RunRecord[] =>
    runs.filter((run) => run.configuration === planned?.name && run.start === start && run.workers === workers);
  return STARTS.flatMap((start) =>
    configurations.flatMap((planned) => {
      const baseline = configurations.find((other) => isBaseline(other) && other.storage === planned.storage);
      const serial = timeIn(runsOf(baseline, "warm", 1), "total");
      const repeats = planned.workers.map((workers) => runsOf(planned, start, workers));
      return repeats.filter(({ length }) => length).map((own) => caseOf(planned, own, serial));
    }),
  );
}

/** For each configuration that has warm runs within its cores at two worker counts or more. */
export function projectionsOf(record: StudyRecord): Projection[] {
  const usable = casesOf(record).filter(({ start, oversubscribed }) => start === "warm" && !oversubscribed);
  const projections = record.configurations.flatMap((planned) => {
    const cases = usable.filter((each) => each.planned === planned);
    if (cases.length < 2) return [];
    const samples = cases.map(({ workers, runs }) => ({ workers, times: runs.map(({ total }) => total) }));
    return [{ planned, cases, serial: cases[0].serial, fit: fitCosts(samples) }];
  });
  if (projections.length) return projections;
  throw new MissingDataError("A fit needs warm runs at two worker counts or more, with no more workers than cores.");
}
