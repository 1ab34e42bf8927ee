// Finds the atoms of each residue's φ and ψ. Residue numbers play no part, so gaps and insertion codes cannot mislead.
import { stepBetween } from "../../geometry/angles.js";
import { Lattice } from "../../geometry/lattice.js";
import type { AtomGroup } from "../../model/atom-group.js";
import { residueAtoms } from "../../model/residue-group.js";
import { norm } from "../../support/cell.js";

/** The previous residue's C; N, CA and C; the next residue's N. The first or the last is -1 at the end of a chain. */
export type Backbone = readonly [number, number, number, number, number];

/** All but N, CA and C are names of CHARMM's, whose caps are part of the residue that they cap. */
const ROLES = {
  n: ["N", "NL"],
  ca: ["CA"],
  c: ["C", "CRP"],
  capBefore: ["CY", "CLP"],
  capAfter: ["NT", "NR"],
};
/** In Å. A peptide bond is 1.33 long, and no C and N without one come nearer than 2.4. */
const LONGEST_BOND = 2;

/** By residue, the atom with one of the names, or -1. Of alternate locations: the group's, or else the first. */
function atomsNamed(group: AtomGroup): (names: readonly string[]) => Int32Array {
  const { topology, members } = group;
  const { starts, atoms } = residueAtoms(topology);
  const { values, codes } = topology.text("names");
  const altLocs = topology.text("altLocs");
  const isInGroup = new Uint8Array(topology.nAtoms);
  for (const atom of members.indices) isInGroup[atom] = 1;
  const labelled = members.indices.find((atom) => altLocs.values[altLocs.codes[atom]].trim() !== "");
  const rank = (atom: number): number =>
    2 * isInGroup[atom] + Number(labelled !== undefined && altLocs.codes[atom] === altLocs.codes[labelled]);
  return (names) => {
    const matches = values.map((name) => names.includes(name));
    return new Int32Array(topology.nResidues).map((_, residue) => {
      let best = -1;
      for (let at = starts[residue]; at < starts[residue + 1]; at++)
        if (matches[codes[atoms[at]]] && (best < 0 || rank(atoms[at]) > rank(best))) best = atoms[at];
      return best;
    });
  };
}

/** By the file's bonds if it has them all, or else by the distance in the current frame. */
function bondTest({ universe, topology }: AtomGroup): (atom: number, other: number) => boolean {
  if (topology.data.bonds?.length && !topology.data.bondsArePartial)
    return (atom, other) => universe.bondGraph.neighboursOf(atom).includes(other);
  const xyz = universe.atoms.positions;
  const lattice = Lattice.of(universe.trajectory.current.cell);
  return (atom, other) => norm(stepBetween(xyz, xyz, lattice, 3 * atom, 3 * other)) < LONGEST_BOND;
}

/** Of those residues of the group that have φ or ψ. Their neighbours need not be in the group. */
export function backbonesOf(group: AtomGroup): Backbone[] {
  const [n, ca, c, capBefore, capAfter] = Object.values(ROLES).map(atomsNamed(group));
  const areBonded = bondTest(group);
  const firstBonded = (atom: number, others: readonly (number | undefined)[]): number =>
    others.find((other = -1) => atom >= 0 && other >= 0 && areBonded(atom, other)) ?? -1;
  // Two residues away too, since one place in a chain may hold two kinds of residue as alternatives.
  const before = n.map((atom, r) => firstBonded(atom, [c[r - 1], c[r - 2], capBefore[r]]));
  const after = c.map((atom, r) => firstBonded(atom, [n[r + 1], n[r + 2], capAfter[r]]));
  // The ends that are left may close a ring.
  const [looseN, looseC] = [
    Array.from(n).filter((atom, r) => atom >= 0 && before[r] < 0),
    Array.from(c).filter((atom, r) => atom >= 0 && after[r] < 0),
  ];
  const other = (atoms: number[], own: number): number[] => atoms.filter((atom) => atom !== own);
  return Array.from(group.residues.resindices).flatMap((r): Backbone[] => {
    if (n[r] < 0 || ca[r] < 0 || c[r] < 0) return [];
    const first = before[r] < 0 ? firstBonded(n[r], other(looseC, c[r])) : before[r];
    const last = after[r] < 0 ? firstBonded(c[r], other(looseN, n[r])) : after[r];
    return first < 0 && last < 0 ? [] : [[first, n[r], ca[r], c[r], last]];
  });
}
