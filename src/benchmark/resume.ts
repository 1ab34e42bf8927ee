// Runs may be added to a stored study only if they measure the same thing in the same way.
import { isDeepStrictEqual } from "node:util";
import { quoted } from "../support/arguments.js";
import { FileError } from "../support/errors.js";
import { warn } from "../support/warn.js";
import { sameDigest } from "./answer.js";
import type { Machine, PlannedConfiguration, StudyRecord, Workload } from "./record.js";

function firstChange<T extends object>(stored: T, wanted: T, keys: readonly (keyof T & string)[]): string | undefined {
  const key = keys.find((name) => !isDeepStrictEqual(stored[name], wanted[name]));
  return key && `${key}: ${quoted(stored[key])} in the file, ${quoted(wanted[key])} now`;
}

function refuseToResume(path: string, what: string, change: string): never {
  throw new FileError(
    path,
    `it holds a study ${what} (${change}). Choose another file, or open this one with ScalingStudy.load().`,
  );
}

export function checkSamePlan(path: string, stored: StudyRecord, plan: readonly PlannedConfiguration[]): void {
  const names = (list: readonly PlannedConfiguration[]): { configurations: string[] } => ({
    configurations: list.map(({ name }) => name),
  });
  const renamed = firstChange(names(stored.configurations), names(plan), ["configurations"]);
  if (renamed) refuseToResume(path, "with other settings", renamed);
  plan.forEach((planned, i) => {
    const change = firstChange(stored.configurations[i], planned, Object.keys(planned) as (keyof typeof planned)[]);
    if (change) refuseToResume(path, "with other settings", `${planned.name}, ${change}`);
  });
}

/** A batch job rarely gets the same node twice, so one of the same kind will do. */
export function checkSameMachine(path: string, { machine: stored }: StudyRecord, machine: Machine): void {
  const change = firstChange(stored, machine, ["processor", "cores", "platform", "versions"]);
  if (change) refuseToResume(path, "from another machine or other versions", change);
  if (stored.host !== machine.host)
    warn(
      `${path} was begun on ${stored.host} and continues on ${machine.host}, which has the same processor and cores. The table's column host tells the runs apart.`,
    );
}

export function checkSameWorkload(path: string, stored: Workload, workload: Workload): void {
  const change = firstChange(stored, workload, ["analysis", "frames", "atoms"]);
  if (change) refuseToResume(path, "of another analysis", change);
  if (stored.answer && !(workload.answer && sameDigest(stored.answer, workload.answer)))
    refuseToResume(path, "of another analysis", "its serial run gave another answer");
}
