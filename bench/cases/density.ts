import { Density, Universe } from "../../src/index.js";
import type { BenchCase } from "../harness/bench.js";
import { indicesOf } from "../harness/engines.js";
import { inNode, inPython, type Report } from "../harness/launch.js";
import type { TaskInput } from "../harness/paper-tasks.js";

type Input = Omit<TaskInput, "workers">;

/** The answer is the mean density of each layer of voxels, along x, then y, then z. */
export async function pmdaDensity({ topology, trajectory, atoms, frames }: Input): Promise<Report> {
  const group = (await Universe.open(topology, trajectory)).atoms.pick(atoms);
  const start = performance.now();
  const { shape, values } = (await new Density(group).run({ stop: frames, nJobs: 1, backend: "serial" })).grid;
  const seconds = (performance.now() - start) / 1000;
  const answer = [shape[1] * shape[2], shape[2], 1].flatMap((stride, axis) => {
    const layers = new Array<number>(shape[axis]).fill(0);
    values.forEach((value, voxel) => (layers[Math.floor(voxel / stride) % shape[axis]] += value));
    return layers.map((sum) => (sum * shape[axis]) / values.length);
  });
  return { seconds, answer };
}

export const run: BenchCase = (bench) => {
  const { workload } = bench;
  const { topology, trajectory } = workload;
  const atoms = indicesOf(workload, workload.rdf);
  const input = (frames: number): Input => ({ topology, trajectory, atoms, frames });
  bench.compare({
    title: `Density of ${atoms.length} atoms (${workload.rdf}), in voxels of 1 Å`,
    frames: workload.frames,
    // An XTC file's positions are rounded, so some lie on a voxel's face and may fall on either side.
    tolerance: 0.002,
    contenders: [
      { name: "pmda", launch: (frames) => inNode(import.meta.url, pmdaDensity, input(frames)) },
      { name: "MDAnalysis", frames: 300, launch: (frames) => inPython("density", "mdanalysis", input(frames)) },
    ],
  });
};
