// Input for GROMACS and CPPTRAJ.
import { writeFileSync } from "node:fs";
import type { Bench } from "./bench.js";
import type { Workload } from "./workload.js";

export const indicesOf = ({ universe }: Workload, selection: string): number[] =>
  Array.from(universe.selectAtoms(selection).indices);

/** The arguments that give a `gmx` tool the first `frames` frames, and the atoms as its only group. */
export function gmxInput(bench: Bench, workload: Workload, atoms: readonly number[], frames: number): string[] {
  const { trajectory } = workload.universe;
  writeFileSync(bench.path("atoms.ndx"), `[ atoms ]\n${atoms.map((atom) => atom + 1).join("\n")}\n`);
  const end =
    frames < trajectory.length
      ? ["-e", String((trajectory.seek(frames - 1).time + trajectory.seek(frames).time) / 2)]
      : [];
  trajectory.seek(0);
  return ["-s", workload.topology, "-f", workload.trajectory, "-n", "atoms.ndx", "-xvg", "none", ...end];
}

/** By name where that gives the same atoms, since CPPTRAJ is slow to set up a long list of numbers. */
export function amberMask({ universe }: Workload, atoms: readonly number[]): string {
  const group = universe.atoms.pick(atoms);
  const byName = `@${[...new Set(group.names)].join(",")}`;
  const candidates = [
    byName,
    `:${[...new Set(group.resnames)].join(",")}${byName}`,
    `@${atoms[0] + 1}-${(atoms.at(-1) as number) + 1}&${byName}`,
  ];
  return (
    candidates.find((mask) => universe.selectMask(mask).equals(group)) ?? `@${atoms.map((atom) => atom + 1).join(",")}`
  );
}
