import { Universe } from "../../src/index.js";
import type { BenchCase } from "../harness/bench.js";
import { inNode, inPython, type Report } from "../harness/launch.js";

export async function pmdaOpen({ topology }: { topology: string }): Promise<Report> {
  const start = performance.now();
  const { atoms } = await Universe.open(topology);
  const answer = [atoms.length, atoms.residues.length, ...atoms.positions.subarray(-3)];
  return { seconds: (performance.now() - start) / 1000, answer };
}

export const run: BenchCase = (bench) => {
  const { topology } = bench.workload;
  bench.compare({
    title: "Opening the topology and reading its positions, in a new process",
    frames: 1,
    tolerance: 1e-8,
    contenders: [1, 2].flatMap((cores) => [
      { name: "pmda", cores, launch: () => inNode(import.meta.url, pmdaOpen, { topology }) },
      { name: "MDAnalysis", cores, launch: () => inPython("reading", "mdanalysis_open", { topology }) },
    ]),
  });
};
