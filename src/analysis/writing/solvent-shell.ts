// A group with only the nearest of its solvent molecules, which are others in each frame.
import type { AtomGroup } from "../../model/atom-group.js";
import { describeAtom } from "../../model/guess/identify.js";
import { checkOptions, flag } from "../../support/arguments.js";
import type { Cell } from "../../support/cell.js";
import { ArgumentError } from "../../support/errors.js";
import { checkClosest, closestMolecules } from "../closest-search.js";
import type { ClosestOptions } from "../closest.js";

export interface SolventShellOptions extends ClosestOptions {
  /** A molecule is a residue. It is measured by its atoms in this group, and written whole. */
  readonly solvent: AtomGroup;
  /** What the distances are measured from. Default: all written atoms that are not solvent. */
  readonly solute?: AtomGroup;
}

/** Plain data and groups. */
export interface SolventShell extends Required<SolventShellOptions> {
  /** The written atoms, with the solvent's first `n` molecules standing in for the nearest. */
  readonly template: AtomGroup;
  /** Where in the template the molecules start. */
  readonly start: number;
  /** Atoms a molecule. */
  readonly size: number;
  /** The atoms of all molecules, one after another. */
  readonly atoms: Int32Array;
  /** By residue index: where in `atoms` the molecule starts. */
  readonly offsets: Int32Array;
}

/** The atoms of each solvent residue: those that the group has, or all if it has no solvent. */
function moleculesOf(group: AtomGroup, solvent: AtomGroup): Map<number, number[]> {
  const { data } = group.topology;
  const molecules = new Map(Array.from(solvent.residues.resindices, (residue) => [residue, [] as number[]]));
  const listed = group.members.indices.some((atom) => molecules.has(data.resindices[atom]));
  for (const atom of (listed ? group : group.universe.atoms).members.indices)
    molecules.get(data.resindices[atom])?.push(atom);
  const [first] = molecules.values();
  const nameOf = (atom: number): number | undefined => data.names?.codes[atom];
  for (const [residue, atoms] of molecules) {
    if (atoms.length && atoms.length === first.length && atoms.every((atom, i) => nameOf(atom) === nameOf(first[i])))
      continue;
    const why = atoms.length ? "differs from the first" : "is not in the group that is written";
    throw new ArgumentError(
      `closest needs solvent molecules that are all alike, as they take one another's places. That of ${describeAtom(data, data.resindices.indexOf(residue))} ${why}.`,
    );
  }
  return molecules;
}

export function solventShell(group: AtomGroup, options: SolventShellOptions): SolventShell {
  checkOptions("closest", options, ["solvent", "n", "solute", "center", "periodic"]);
  const { universe, topology, members } = group;
  const solvent = group.needSibling("The solvent", options.solvent);
  solvent.needAtoms("The solvent of closest");
  const molecules = moleculesOf(group, solvent);
  const isSolvent = (atom: number): boolean => molecules.has(topology.data.resindices[atom]);
  const others = members.indices.filter((atom) => !isSolvent(atom));
  const solute = group.needSibling("The solute", options.solute ?? universe.groupOf(others));
  solute.needAtoms("The solute of closest");
  const n = checkClosest(solute, solvent, options.n);

  const atoms = Int32Array.from([...molecules.values()].flat());
  const size = atoms.length / molecules.size;
  const offsets = new Int32Array(topology.nResidues);
  [...molecules.keys()].forEach((residue, i) => (offsets[residue] = i * size));
  const start = others.length < group.length ? members.indices.findIndex(isSolvent) : others.length;
  const indices = Int32Array.from([
    ...others.subarray(0, start),
    ...atoms.subarray(0, n * size),
    ...others.subarray(start),
  ]);
  const [center, periodic] = [flag("center", options.center ?? false), flag("periodic", options.periodic ?? true)];
  return { solute, solvent, n, center, periodic, template: universe.groupOf(indices), start, size, atoms, offsets };
}

/** Puts the current frame's nearest molecules into `indices`, a copy of the template's, the nearest first. */
export function fillShell(shell: SolventShell, cell: Cell | null, indices: Int32Array): void {
  const { solute, solvent, n, center, periodic, start, size, atoms, offsets } = shell;
  const points = center ? Float32Array.from(solute.centerOfGeometry()) : solute.readPositions();
  closestMolecules(points, solvent, n, periodic ? cell : null).resindex.forEach((residue, rank) =>
    indices.set(atoms.subarray(offsets[residue], offsets[residue] + size), start + rank * size),
  );
}
