import { LeafletFinder } from "../../src/index.js";
import type { BenchCase } from "../harness/bench.js";
import { indicesOf } from "../harness/engines.js";
import type { Report } from "../harness/launch.js";
import { againstMDAnalysis, openGroups, type PairInput } from "../harness/pair-tasks.js";

export async function pmdaLeaflets(input: PairInput): Promise<Report> {
  const [heads] = await openGroups(input);
  const { timing, table } = await new LeafletFinder(heads).run({ stop: input.frames, backend: "serial", nJobs: 1 });
  return { seconds: timing.total, answer: Array.from(table.array("size")) };
}

export const run: BenchCase = (bench) => {
  const { workload } = bench;
  const heads = indicesOf(workload, "name P PO4 and not nucleic");
  if (!heads.length) return console.log("\nThe leaflets need a membrane, with atoms named P or PO4.");
  bench.compare({
    title: `Leaflets of ${heads.length} lipids`,
    frames: workload.frames,
    tolerance: 0,
    contenders: againstMDAnalysis(workload, [heads], [import.meta.url, pmdaLeaflets], ["leaflets", 200]),
  });
};
