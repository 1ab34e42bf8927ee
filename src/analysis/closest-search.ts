// One frame's nearest solvent molecules.
import { visitPairs } from "../geometry/pair-search.js";
import type { Share } from "../geometry/search-grid.js";
import type { AtomGroup } from "../model/atom-group.js";
import { describeAtom } from "../model/guess/identify.js";
import { scratch } from "../parallel/block-context.js";
import { inShares } from "../parallel/team/team.js";
import { wholeNumber } from "../support/arguments.js";
import type { Cell } from "../support/cell.js";
import { ArgumentError } from "../support/errors.js";

/** Nearest first; of equally near ones, the lower residue index. */
export interface ClosestMolecules {
  readonly resindex: Int32Array;
  readonly distance: Float64Array;
}

interface NearestInput {
  readonly solute: Float32Array;
  readonly solvent: Float32Array;
  /** The molecule of each solvent atom, from 0. */
  readonly molecules: Int32Array;
  readonly nMolecules: number;
  readonly cutoff: number;
  readonly cell: Cell | null;
}

/** In Å: a first solvation shell. */
const FIRST_CUTOFF = 3.5;
const GROWTH = 1.5;
/** In Å, beyond the last frame's farthest molecule. */
const MARGIN = 0.5;

/** Each molecule's distance from the solute; Infinity beyond the cutoff. */
export function nearestShare(input: NearestInput, share: Share): Float64Array {
  const { solute, solvent, molecules, nMolecules, cutoff, cell } = input;
  const nearest = new Float64Array(nMolecules).fill(Infinity);
  const keepNearest = (_: Int32Array, atoms: Int32Array, distances: Float64Array): void => {
    for (let pair = 0; pair < atoms.length; pair++) {
      const molecule = molecules[atoms[pair]];
      if (distances[pair] < nearest[molecule]) nearest[molecule] = distances[pair];
    }
  };
  visitPairs(solute, solvent, cutoff, cell, keepNearest, share);
  return nearest;
}

function moleculesOf(solvent: AtomGroup): Int32Array {
  return solvent.members.remember("molecules", () => {
    const places = new Int32Array(solvent.topology.nResidues);
    solvent.residues.resindices.forEach((residue, place) => (places[residue] = place));
    return solvent.members.indices.map((atom) => places[solvent.topology.data.resindices[atom]]);
  });
}

/** Refuses groups that share an atom, which would be nearest to itself. */
export function needApart(solute: AtomGroup, solvent: AtomGroup): void {
  const [shared] = solute.intersection(solvent).members.indices;
  if (shared === undefined) return;
  throw new ArgumentError(
    `The solute and the solvent both have ${describeAtom(solute.topology.data, shared)}. Leave it out of one of them.`,
  );
}

/** Checks the arguments of {@link closestMolecules}, and returns `n`. */
export function checkClosest(solute: AtomGroup, solvent: AtomGroup, n: unknown): number {
  const wanted = wholeNumber("n, the number of solvent molecules,", n);
  solute.needSibling("The solvent", solvent);
  if (!solute.updating && !solvent.updating) needApart(solute, solvent);
  if (solvent.updating || wanted <= solvent.residues.length) return wanted;
  throw new ArgumentError(`n is ${wanted}, but the solvent has only ${solvent.residues.length} molecules (residues).`);
}

/**
 * The `n` residues of `solvent` whose atoms in that group come nearest to the points `solute`, on the current frame; all
 * of them if there are fewer. The cutoff grows until it holds enough, and where it starts has no effect on the result.
 */
export function closestMolecules(
  solute: Float32Array,
  solvent: AtomGroup,
  n: number,
  cell: Cell | null,
): ClosestMolecules {
  const residues = solvent.residues.resindices;
  const wanted = solute.length ? Math.min(n, residues.length) : 0;
  if (!wanted) return { resindex: new Int32Array(0), distance: new Float64Array(0) };
  const input = { solute, solvent: solvent.readPositions(), molecules: moleculesOf(solvent), cell };
  const start = scratch("pmda.closest", () => ({ cutoff: FIRST_CUTOFF }));
  for (let { cutoff } = start; ; cutoff *= GROWTH) {
    const [nearest, ...others] = inShares(
      { module: import.meta.url, run: nearestShare },
      { ...input, nMolecules: residues.length, cutoff },
    );
    const found: number[] = [];
    for (let molecule = 0; molecule < nearest.length; molecule++) {
      for (const other of others) nearest[molecule] = Math.min(nearest[molecule], other[molecule]);
      if (nearest[molecule] < Infinity) found.push(molecule);
    }
    if (found.length < wanted && cutoff < Infinity) continue;
    const kept = found.sort((a, b) => nearest[a] - nearest[b] || a - b).slice(0, wanted);
    start.cutoff = nearest[kept[kept.length - 1]] + MARGIN;
    return {
      resindex: Int32Array.from(kept, (molecule) => residues[molecule]),
      distance: Float64Array.from(kept, (molecule) => nearest[molecule]),
    };
  }
}
