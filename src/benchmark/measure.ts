// From a run's timing to the numbers that a study keeps of it.
import type { Timing } from "../parallel/timing.js";
import { BLOCK_PHASES, type Machine, type Phase, type PlannedConfiguration, type RunRecord } from "./record.js";

export type Measurement = Pick<RunRecord, Phase | "total" | "blocks" | "workersUsed" | "nodes" | "oversubscribed">;

type Block = Record<(typeof BLOCK_PHASES)[number] | "worker", number> & { host: string };

export function measure(
  { blocks: table, prepare, combine, conclude, total }: Timing,
  { nThreads, coresPerNode }: PlannedConfiguration,
  workers: number,
  machine: Machine,
): Measurement {
  const blocks = table.objects() as Block[];
  const longest = BLOCK_PHASES.map((phase) => [phase, blocks.reduce((most, block) => Math.max(most, block[phase]), 0)]);
  const hosts = new Map(blocks.map(({ host }) => [host, new Set<number>()]));
  for (const { host, worker } of blocks) hosts.get(host)?.add(worker);
  const isHere = hosts.size === 1 && hosts.has(machine.host);
  const used = [...hosts.values()].map(({ size }) => size);
  // A cluster may have more workers than the run kept busy at once.
  const onFullestNode = isHere ? workers : Math.min(workers, Math.max(...used));
  const cores = coresPerNode ?? (isHere ? machine.cores : null);
  return {
    total,
    ...(Object.fromEntries(longest) as Record<(typeof BLOCK_PHASES)[number], number>),
    prepare,
    combine,
    conclude,
    blocks: blocks.length,
    workersUsed: used.reduce((sum, count) => sum + count),
    nodes: hosts.size,
    oversubscribed: cores === null ? null : onFullestNode * nThreads > cores,
  };
}
