// What the comparisons of HydrogenBonds, Contacts and LeafletFinder share.
import { Universe } from "../../src/index.js";
import type { Contender } from "./bench.js";
import { inNode, inPython, type Report } from "./launch.js";
import type { Workload } from "./workload.js";

export interface PairInput {
  readonly topology: string;
  readonly trajectory: string;
  readonly frames: number;
  /** Atom indices. */
  readonly groups: readonly (readonly number[])[];
}

export async function openGroups({ topology, trajectory, groups }: PairInput): Promise<Universe["atoms"][]> {
  const { atoms } = await Universe.open(topology, trajectory);
  return groups.map((indices) => atoms.pick(indices));
}

/** pmda's function `ours` of `module`, and MDAnalysis's `theirs` of peers/pairs.py on fewer frames. */
export function againstMDAnalysis(
  { topology, trajectory }: Workload,
  groups: PairInput["groups"],
  [module, ours]: [string, (input: PairInput) => Promise<Report>],
  [theirs, theirFrames]: [string, number],
): Contender[] {
  const input = (frames: number): PairInput => ({ topology, trajectory, frames, groups });
  return [
    { name: "pmda", launch: (frames) => inNode(module, ours, input(frames)) },
    { name: "MDAnalysis", frames: theirFrames, launch: (frames) => inPython("pairs", theirs, input(frames)) },
  ];
}
