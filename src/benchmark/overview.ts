import { counted, duration, grouped, shortNumber } from "../display/format.js";
import type { Summary } from "../display/views.js";
import { isBaseline, plannedRuns, type StudyRecord } from "./record.js";
import { casesOf } from "./summary.js";

function fastest(record: StudyRecord): [string, string][] {
  const [best] = casesOf(record)
    .filter(({ start, agrees }) => start === "warm" && agrees !== false)
    .sort((a, b) => a.total.value - b.total.value);
  if (!best) return [];
  const { planned, workers, total, speedup, efficiency, oversubscribed } = best;
  if (isBaseline(planned)) return [["fastest", `${planned.name}: ${duration(total.value)}`]];
  const gain = `speed-up ${shortNumber(speedup.value, 3)}, efficiency ${Math.round(100 * efficiency.value)}%`;
  const size = `${counted(workers, "worker")}${oversubscribed ? " (more than the cores)" : ""}`;
  return [["fastest", `${planned.name}, ${size}: ${duration(total.value)}, ${gain}`]];
}

function answers({ runs }: StudyRecord): string {
  const [wrong, unchecked] = [false, null].map((verdict) => runs.filter(({ agrees }) => agrees === verdict).length);
  if (wrong) return `${counted(wrong, "run")} DID NOT give the serial answer`;
  return unchecked ? `${counted(unchecked, "run")} could not be compared` : "every run gave the serial answer";
}

export function overviewOf(record: StudyRecord): Summary {
  const { title, machine, runs, workloads, created } = record;
  const planned = plannedRuns(record);
  const hosts = new Set(runs.map(({ host }) => host)).size;
  const versions = `pmda ${machine.versions.pmda}, Node ${machine.versions.node}`;
  return {
    title: `Scaling of ${title}`,
    facts: [
      ["machine", `${machine.processor}, ${counted(machine.cores, "core")}${hosts > 1 ? `, on ${hosts} hosts` : ""}`],
      ["measured", `${created.slice(0, 10)}, with ${versions}, on ${machine.platform}`],
      [
        "runs",
        `${grouped(runs.length)}${runs.length < planned ? ` of the ${grouped(planned)} planned` : ""}, each of ${counted(workloads[0].frames, "frame")}`,
      ],
      ["answers", answers(record)],
      ...fastest(record),
    ],
  };
}
