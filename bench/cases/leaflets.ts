import { type AtomGroup, LeafletFinder, Universe } from "../../src/index.js";
import type { BenchCase } from "../harness/bench.js";
import { indicesOf } from "../harness/engines.js";
import { inNode, inPython, type Report } from "../harness/launch.js";
import { againstMDAnalysis, openGroups, type PairInput } from "../harness/pair-tasks.js";

/** Frames of heads alone, for programs to hold in memory. */
interface Patch {
  readonly positions: number[][];
  readonly cells: number[][];
}

const TILES = 4;

async function findLeaflets(heads: AtomGroup, stop?: number): Promise<Report> {
  const { timing, table } = await new LeafletFinder(heads).run({ stop, backend: "serial", nJobs: 1 });
  return { seconds: timing.total, answer: Array.from(table.array("size")) };
}

export async function pmdaLeaflets(input: PairInput): Promise<Report> {
  return findLeaflets((await openGroups(input))[0], input.frames);
}

export function pmdaPatch(patch: Patch): Promise<Report> {
  return findLeaflets(Universe.fromArrays(patch).atoms);
}

/** A larger membrane: the heads repeated along the cell's first two vectors. */
function tiled(heads: AtomGroup, frames: number): Patch {
  const patch: Patch = { positions: [], cells: [] };
  for (const { frame, cell, dimensions } of heads.universe.trajectory) {
    if (frame === frames || !cell || !dimensions) break;
    const xyz = Array.from(heads.positions);
    const tile = (_: unknown, i: number): number[] =>
      xyz.map((x, at) => x + (i % TILES) * cell[0][at % 3] + Math.floor(i / TILES) * cell[1][at % 3]);
    patch.positions.push(Array.from({ length: TILES ** 2 }, tile).flat());
    patch.cells.push(dimensions.map((value, i) => (i < 2 ? TILES * value : value)));
  }
  return patch;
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
  const patch = (frames: number): Patch => tiled(workload.universe.atoms.pick(heads), frames);
  bench.compare({
    title: `Leaflets of ${TILES ** 2 * heads.length} lipids, in memory`,
    frames: Math.min(workload.frames, 200),
    tolerance: 0,
    contenders: [
      { name: "pmda", launch: (frames) => inNode(import.meta.url, pmdaPatch, patch(frames)) },
      { name: "MDAnalysis", frames: 5, launch: (frames) => inPython("pairs", "patch", patch(frames)) },
    ],
  });
};
