// What Dask and child processes cost beside threads. PMDA_PYTHON, or python3 on the PATH, needs Dask.
import { isDeepStrictEqual } from "node:util";
import {
  AnalysisFromFunction,
  BackendError,
  DaskBackend,
  InterRDF,
  type RunOptions,
  Universe,
} from "../../src/index.js";
import { type Bench, type BenchCase, figure, median } from "../harness/bench.js";
import { RDF_BINS } from "../harness/paper-tasks.js";

const BLOCKS = 1000;

type Backends = Record<string, RunOptions["backend"]>;
type Task = (options: RunOptions) => Promise<{ seconds: number; answer: unknown }>;

/** Median seconds by backend. They take turns, so that a change in the machine's load hits all alike. */
async function timeInTurns(bench: Bench, backends: Backends, task: Task): Promise<[string, number, string][]> {
  const rows = Object.keys(backends).map((name) => ({ name, times: [] as number[], agrees: true }));
  let expected: unknown;
  for (let round = 0; round <= bench.repeats; round++) {
    for (const row of rows) {
      const { seconds, answer } = await task({ backend: backends[row.name], nJobs: 2, progress: false });
      row.agrees &&= isDeepStrictEqual(answer, (expected ??= answer));
      if (round > 0) row.times.push(seconds);
    }
  }
  bench.faults += rows.filter(({ agrees }) => !agrees).length;
  return rows.map(({ name, times, agrees }) => [name, median(times), agrees ? "identical" : "DISAGREES"]);
}

async function compare(bench: Bench, backends: Backends): Promise<void> {
  const { universe, rdf, frames } = bench.workload;
  const group = universe.selectAtoms(rdf);
  const rdfRow = bench.table(`A ${frames}-frame RDF on two warm workers`, "backend", "s", "× threads", "answer");
  const rdfs = await timeInTurns(bench, backends, async (options) => {
    const { timing, table } = await new InterRDF(group, group, { nBins: RDF_BINS, range: [0, 5] }).run(options);
    return { seconds: timing.total, answer: table.array("count") };
  });
  for (const [name, seconds, answer] of rdfs) rdfRow(name, figure(seconds), figure(seconds / rdfs[0][1]), answer);

  const tiny = Universe.fromArrays({ positions: Array.from({ length: BLOCKS }, (_, x) => [x, 0, 0]), dt: 1 });
  const blockRow = bench.table(
    `${BLOCKS} blocks that do next to nothing, on two workers`,
    "backend",
    "ms a block",
    "answer",
  );
  const blocks = await timeInTurns(bench, backends, async (options) => {
    const analysis = new AnalysisFromFunction((atoms) => atoms.positions[0], tiny.atoms);
    const { timing, results } = await analysis.run({ ...options, nBlocks: BLOCKS });
    return { seconds: timing.total, answer: results };
  });
  for (const [name, seconds, answer] of blocks) blockRow(name, figure((1000 * seconds) / BLOCKS), answer);
}

export const run: BenchCase = async (bench) => {
  const dask = await DaskBackend.local({ workers: 2 }).catch((error) => {
    if (!(error instanceof BackendError)) throw error;
    return void console.log(`\nDask is left out: ${error.message}`);
  });
  try {
    await compare(bench, { threads: "threads", processes: "processes", ...(dask && { Dask: dask }) });
  } finally {
    await dask?.close();
  }
};
