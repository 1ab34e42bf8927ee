// Threads inside one frame.
import { InterRDF } from "../../src/index.js";
import { type BenchCase, figure, median } from "../harness/bench.js";
import { RDF_BINS } from "../harness/paper-tasks.js";
import { tiled } from "../harness/workload.js";

const ATOMS = 1e6;
const WARM_UPS = 3;

export const run: BenchCase = async (bench) => {
  const { workload } = bench;
  const side = Math.sqrt(ATOMS / workload.universe.selectAtoms(workload.rdf).length);
  const { atoms } = tiled(workload, workload.rdf, [Math.ceil(side), Math.ceil(side ** 2 / Math.ceil(side))], 1);
  const rdf = new InterRDF(atoms, atoms, { nBins: RDF_BINS, range: [0, 5] });
  const runs = [1, 2].map((nThreads) => ({ nThreads, seconds: [] as number[], counts: "" }));
  for (let i = 0; i < WARM_UPS + 3 * bench.repeats; i++) {
    for (const one of runs) {
      const { timing, table } = await rdf.run({ nJobs: 1, nThreads: one.nThreads, progress: false });
      if (i >= WARM_UPS) one.seconds.push(timing.total);
      one.counts = table.array("count").join();
    }
  }
  const title = `RDF of one frame of ${atoms.length} atoms in memory, on a warm worker`;
  const row = bench.table(title, "threads", "ms", "speed-up", "counts");
  for (const { nThreads, seconds, counts } of runs) {
    const agrees = counts === runs[0].counts;
    if (!agrees) bench.faults++;
    row(
      nThreads,
      figure(1000 * median(seconds)),
      figure(median(runs[0].seconds) / median(seconds)),
      agrees ? "equal" : "DISAGREE",
    );
  }
};
