// The engine's own costs.
import {
  AnalysisCollection,
  AnalysisFromFunction,
  type AtomGroup,
  InterRDF,
  type Timing,
  Universe,
} from "../../src/index.js";
import { type BenchCase, figure, median } from "../harness/bench.js";
import { RDF_BINS } from "../harness/paper-tasks.js";
import { projectFile } from "../harness/workload.js";

const total = (timing: Timing, column: string): number =>
  (timing.blocks.array(column) as number[]).reduce((sum, seconds) => sum + seconds);

/** The median over some runs, after one that warms the pool. */
async function warmMedian(repeats: number, measure: () => Promise<number>): Promise<number> {
  const values: number[] = [];
  for (let i = 0; i <= repeats; i++) values.push(await measure());
  return median(values.slice(1));
}

export const run: BenchCase = async (bench) => {
  const { universe, rdf, frames } = bench.workload;
  const options = { nJobs: 2, progress: false };
  const row = bench.table("The engine's overhead, on two warm threads", "what", "measured");

  const small = (
    await Universe.open(projectFile("notebooks/data/villin.pdb.gz"), projectFile("notebooks/data/villin.xtc"))
  ).atoms.slice(0, 20);
  const trivial = await warmMedian(30, async () => {
    const start = performance.now();
    await new AnalysisFromFunction((group: AtomGroup) => group.positions[0], small).run({ ...options, stop: 100 });
    return performance.now() - start;
  });
  row("a trivial function over 100 small frames, in all", `${figure(trivial)} ms`);

  const wholeFrame = (axis: number): AnalysisFromFunction<[AtomGroup], number> =>
    new AnalysisFromFunction((group: AtomGroup) => group.centerOfGeometry()[axis], universe.atoms);
  const io = async (axes: number[]): Promise<number> =>
    total((await new AnalysisCollection(axes.map(wholeFrame)).run(options)).timing, "io");
  row(
    "I/O of a collection of three whole-frame analyses, over that of one",
    figure(await warmMedian(bench.repeats, async () => (await io([0, 1, 2])) / (await io([0])))),
  );

  const group = universe.selectAtoms(rdf);
  const share = await warmMedian(bench.repeats, async () => {
    const { timing } = await new InterRDF(group, group, { nBins: RDF_BINS, range: [0, 5] }).run(options);
    return (
      Math.max(
        ...timing.blocks
          .objects()
          .map((block) => (block as { wait: number }).wait + (block as { universe: number }).universe),
      ) / timing.total
    );
  });
  row(`wait + Universe of the slower block, in a ${frames}-frame RDF`, `${figure(100 * share)}%`);
};
