import { HydrogenBonds } from "../../src/index.js";
import type { BenchCase } from "../harness/bench.js";
import { indicesOf } from "../harness/engines.js";
import type { Report } from "../harness/launch.js";
import { againstMDAnalysis, openGroups, type PairInput } from "../harness/pair-tasks.js";

/** The answer is each frame's number of bonds. Guessing the bonds is left out of both programs' time. */
export async function pmdaHydrogenBonds(input: PairInput): Promise<Report> {
  const [hydrogens, oxygens] = await openGroups(input);
  const bonds = await new HydrogenBonds(hydrogens, oxygens).run({ stop: input.frames, backend: "serial", nJobs: 1 });
  return { seconds: bonds.timing.total, answer: Array.from(bonds.countByTime().array("count")) };
}

export const run: BenchCase = (bench) => {
  const { workload } = bench;
  const groups = [`(same residue as (${workload.rdf})) and name H*`, workload.rdf].map((text) =>
    indicesOf(workload, text),
  );
  bench.compare({
    title: `Hydrogen bonds of ${groups[1].length} waters`,
    frames: Math.min(workload.frames, 300),
    // MDAnalysis measures in float32, which moves a few bonds across the limits.
    tolerance: 0.001,
    contenders: againstMDAnalysis(workload, groups, [import.meta.url, pmdaHydrogenBonds], ["hydrogen_bonds", 20]),
  });
};
