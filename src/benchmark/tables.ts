import { makeTable, type Table } from "../support/table.js";
import { type PlannedConfiguration, STUDY_PHASES, type StudyRecord } from "./record.js";
import { type Estimate, ratioOf } from "./statistics.js";
import { casesOf, projectionsOf, timeIn } from "./summary.js";

function tableOf(rows: readonly Record<string, unknown>[]): Table {
  return makeTable(Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])])));
}

/** Two columns for each: `name` and `nameSd`. */
function withErrors(estimates: Record<string, Estimate>): Record<string, number> {
  const pairs = Object.entries(estimates).flatMap(([name, { value, sd }]) => [
    [name, value],
    [`${name}Sd`, sd],
  ]);
  return Object.fromEntries(pairs);
}

export function runsTable({ configurations, runs }: StudyRecord): Table {
  const rows = runs.map(({ configuration, ...run }) => {
    const planned = configurations.find(({ name }) => name === configuration) as PlannedConfiguration;
    const { backend, storage, workersPerNode, nThreads } = planned;
    return { configuration, backend, storage, workersPerNode, nThreads, ...run };
  });
  return tableOf(rows);
}

export function summaryTable(record: StudyRecord): Table {
  const rows = casesOf(record).map(({ planned, start, workers, runs, total, speedup, efficiency, ...marks }) => ({
    configuration: planned.name,
    start,
    workers,
    repeats: runs.length,
    ...withErrors({ total, speedup, efficiency }),
    oversubscribed: marks.oversubscribed,
    agrees: marks.agrees,
  }));
  return tableOf(rows);
}

export function phasesTable(record: StudyRecord): Table {
  const rows = casesOf(record).flatMap(({ planned, start, workers, runs }) =>
    STUDY_PHASES.map((phase) => ({
      configuration: planned.name,
      start,
      workers,
      phase,
      ...withErrors({ time: timeIn(runs, phase) }),
    })),
  );
  return tableOf(rows);
}

export function fitTable(record: StudyRecord): Table {
  const rows = projectionsOf(record).map(({ planned, cases, fit: { fixed, divisible } }) => ({
    configuration: planned.name,
    ...withErrors({ fixed, divisible }),
    fittedUpTo: cases[cases.length - 1].workers,
  }));
  return tableOf(rows);
}

export function projectionTable(record: StudyRecord, counts: readonly number[]): Table {
  const rows = projectionsOf(record).flatMap(({ planned, serial, fit }) =>
    counts.map((workers) => ({
      configuration: planned.name,
      workers,
      ...withErrors({ projectedTotal: fit.at(workers), projectedSpeedup: ratioOf(serial, fit.at(workers)) }),
    })),
  );
  return tableOf(rows);
}
