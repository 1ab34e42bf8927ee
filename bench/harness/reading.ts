// Reading every atom of every frame, in every program.
import { Universe } from "../../src/index.js";
import type { Bench, Comparison, Contender } from "./bench.js";
import { columnOf, inNode, inPython, type Report } from "./launch.js";

interface ReadInput {
  readonly topology: string;
  readonly trajectory: string;
  readonly frames: number;
  readonly passes: number;
}

/** The answer is the last atom's z in each frame. Only the last of the passes is timed. */
export async function pmdaRead({ topology, trajectory, frames, passes }: ReadInput): Promise<Report> {
  const u = await Universe.open(topology, trajectory);
  const answer: number[] = [];
  let start = 0;
  for (let pass = 0; pass < passes; pass++) {
    start = performance.now();
    for (let frame = 0; frame < frames; frame++) {
      u.trajectory.seek(frame);
      answer[frame] = u.atoms.readPositions().at(-1) as number;
    }
  }
  return { seconds: (performance.now() - start) / 1000, answer };
}

export function readingComparison(bench: Bench, format: string, trajectory: string, allFrames: number): Comparison {
  const { topology, universe } = bench.workload;
  const ours = (name: string, passes: number): Contender => ({
    name,
    launch: (frames) => inNode(import.meta.url, pmdaRead, { topology, trajectory, frames, passes }),
  });
  const python = (name: string, fn: string): Contender => ({
    name,
    launch: (frames) => inPython("reading", fn, { topology, trajectory, frames }),
  });
  const cpptraj: Contender = {
    name: "CPPTRAJ",
    launch: (frames) => ({
      command: ["cpptraj"],
      stdin: `parm ${topology} nobondsearch\ntrajin ${trajectory} 1 ${frames}\nvector center @${universe.atoms.length} geom out last.dat\nrun\n`,
      answer: () => columnOf(bench.path("last.dat"), 3),
    }),
  };
  return {
    title: `Reading all atoms of ${format}`,
    frames: allFrames,
    tolerance: 1e-4,
    contenders: [
      ours("pmda", 1),
      // By then V8 has compiled the code, as it has for most of a long trajectory.
      ours("pmda (fifth pass)", 5),
      python("MDAnalysis", "mdanalysis"),
      python("MDTraj", "mdtraj"),
      cpptraj,
      ...(format === "XTC" ? [python("MolAR", "molar")] : []),
    ],
  };
}
