// How time and memory grow with frames, atoms and workers.
import { execFile } from "node:child_process";
import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { InterRDF, RMSD, Universe } from "../../src/index.js";
import { type Bench, type BenchCase, figure, median } from "../harness/bench.js";
import { indicesOf } from "../harness/engines.js";
import { inNode, type Launch, type Report } from "../harness/launch.js";
import { pmdaRdf, pmdaRmsd, RDF_BINS, type TaskInput } from "../harness/paper-tasks.js";
import { tiled } from "../harness/workload.js";

const TASKS = new URL("../harness/paper-tasks.js", import.meta.url).href;

function launchOf(task: "RMSD" | "RDF", input: TaskInput): Launch {
  return task === "RMSD" ? inNode(TASKS, pmdaRmsd, input) : inNode(TASKS, pmdaRdf, { ...input, cutoff: 5 });
}

/** Runs twice, and times the second, which starts at `startAt` on the wall clock so that two processes overlap. */
export async function pmdaWarm({
  task,
  startAt,
  ...input
}: TaskInput & { task: string; startAt: number }): Promise<Report> {
  const group = (await Universe.open(input.topology, input.trajectory)).atoms.pick(input.atoms);
  const analysis = task === "RMSD" ? new RMSD(group) : new InterRDF(group, group, { nBins: RDF_BINS, range: [0, 5] });
  await analysis.run({ nJobs: input.workers, stop: 200 });
  await new Promise((resolve) => setTimeout(resolve, startAt - Date.now()));
  return { seconds: (await analysis.run({ nJobs: input.workers, stop: input.frames })).timing.total, answer: [] };
}

function secondsOf({ command: [program, ...args], stdin }: Launch): Promise<number> {
  return new Promise((resolve, reject) =>
    execFile(program, args, (error, stdout) =>
      error ? reject(error) : resolve((JSON.parse(stdout) as Report).seconds),
    ).stdin?.end(stdin),
  );
}

async function twoWorkers(bench: Bench, inputs: Record<string, TaskInput>): Promise<void> {
  const row = bench.table(
    "Two warm workers, against two independent processes with half the frames each",
    "task",
    "frames",
    "workers, s",
    "processes, s",
    "reached",
  );
  for (const [task, input] of Object.entries(inputs)) {
    const warm = (workers: number, frames: number): Promise<number> =>
      secondsOf(inNode(import.meta.url, pmdaWarm, { ...input, task, workers, frames, startAt: Date.now() + 2500 }));
    const [together, apart]: number[][] = [[], []];
    for (let i = 0; i < bench.repeats; i++) {
      together.push(await warm(2, input.frames));
      apart.push(Math.max(...(await Promise.all([warm(1, input.frames >> 1), warm(1, input.frames >> 1)]))));
    }
    row(
      task,
      input.frames,
      figure(median(together)),
      figure(median(apart)),
      `${Math.round((100 * median(apart)) / median(together))}%`,
    );
  }
}

async function moreAtoms(bench: Bench): Promise<void> {
  const row = bench.table(
    "Ten times the atoms, from memory, on one core",
    "task",
    "atoms",
    "ms a frame",
    "× 10 atoms, ms a frame",
    "ratio",
  );
  for (const task of ["RMSD", "RDF"] as const) {
    const universes = (
      [
        [1, 1],
        [5, 2],
      ] as const
    ).map((copies) => tiled(bench.workload, task === "RMSD" ? bench.workload.rmsd : bench.workload.rdf, copies, 20));
    const times: number[] = [];
    for (const { atoms, trajectory } of universes) {
      const analysis =
        task === "RMSD" ? new RMSD(atoms) : new InterRDF(atoms, atoms, { nBins: RDF_BINS, range: [0, 5] });
      const { timing } = await analysis.run({
        backend: "serial",
        progress: false,
        frames: Array.from({ length: task === "RMSD" ? 5000 : 100 }, (_, i) => i % trajectory.length),
      });
      times.push(1000 * median(Array.from(timing.frames.array("compute"))));
    }
    row(task, universes[0].atoms.length, figure(times[0]), figure(times[1]), figure(times[1] / times[0]));
  }
}

export const run: BenchCase = async (bench) => {
  const { workload } = bench;
  const trajectory = bench.path("ten-times.xtc");
  const bytes = readFileSync(workload.trajectory);
  for (let copy = 0; copy < 10; copy++) appendFileSync(trajectory, bytes);
  const inputOf = (selection: string): TaskInput => ({
    topology: workload.topology,
    trajectory,
    atoms: indicesOf(workload, selection),
    frames: 10 * workload.frames,
    workers: 1,
  });
  const inputs = { RMSD: inputOf(workload.rmsd), RDF: inputOf(workload.rdf) };

  const row = bench.table(
    "Ten times the frames, each in a new process",
    "task",
    "cores",
    "frames",
    "run, s",
    "process, s",
    "peak MB",
  );
  for (const task of ["RMSD", "RDF"] as const) {
    for (const workers of [1, 2]) {
      for (const size of [{ frames: workload.frames, trajectory: workload.trajectory }, {}]) {
        const input = { ...inputs[task], ...size, workers };
        const { seconds, wall, peakMegabytes } = bench.measure(launchOf(task, input), workers);
        row(task, workers, input.frames, figure(seconds as number), figure(wall), Math.round(peakMegabytes));
      }
    }
  }
  await twoWorkers(bench, { RMSD: inputs.RMSD, RDF: { ...inputs.RDF, frames: workload.frames } });
  rmSync(trajectory);
  await moreAtoms(bench);
};
