// One frame's hydrogen bonds, from groups of atoms to sorted columns.
import type { AtomGroup } from "../../model/atom-group.js";
import { ascending, sameIndices } from "../../model/index-sets.js";
import { inShares } from "../../parallel/team/team.js";
import type { Cell } from "../../support/cell.js";
import { groupRows, sortRows, take } from "../group-rows.js";
import { joinColumns } from "../rows-by-frame.js";
import { NO_DONOR } from "./donors.js";
import { BONDS_WORK, type Criteria } from "./geometry.js";

/** Atom indices, Å and degrees. */
export interface HydrogenBondColumns {
  readonly donor: Int32Array;
  readonly hydrogen: Int32Array;
  readonly acceptor: Int32Array;
  readonly distance: Float64Array;
  readonly angle: Float64Array;
}

/** The atoms of a search, each group ascending. */
export interface SearchPlan {
  readonly donors: AtomGroup;
  readonly hydrogens: AtomGroup;
  /** Null if they are the donors, as in water: each pair is then found once and tried both ways. */
  readonly acceptors: AtomGroup | null;
  /** For each hydrogen, its donor's atom index and place in `donors`. */
  readonly donorOfHydrogen: Int32Array;
  readonly donorPlaces: Int32Array;
}

/** `donors` has an entry for each of `hydrogens`, which are ascending. */
export function planSearch(hydrogens: AtomGroup, donors: Int32Array, acceptors: AtomGroup): SearchPlan {
  const { universe } = hydrogens;
  const isHeld = (_: number, place: number): boolean => donors[place] !== NO_DONOR;
  const areAllHeld = !donors.includes(NO_DONOR);
  const donorOfHydrogen = areAllHeld ? donors : donors.filter(isHeld);
  const { order, starts, firsts } = groupRows([donorOfHydrogen]);
  const donorPlaces = new Int32Array(order.length);
  for (let place = 0; place < firsts.length; place++)
    for (let at = starts[place]; at < starts[place + 1]; at++) donorPlaces[order[at]] = place;
  const [donorAtoms, acceptorAtoms] = [take(donorOfHydrogen, firsts), ascending(acceptors.members.indices)];
  return {
    donors: universe.groupOf(donorAtoms),
    hydrogens: areAllHeld ? hydrogens : universe.groupOf(hydrogens.members.indices.filter(isHeld)),
    acceptors: sameIndices(donorAtoms, acceptorAtoms) ? null : universe.groupOf(acceptorAtoms),
    donorOfHydrogen,
    donorPlaces,
  };
}

/** The bonds of the current frame, by hydrogen and then acceptor. `allows` may refuse some, by their atoms. */
export function findBonds(
  plan: SearchPlan,
  criteria: Criteria,
  cell: Cell | null,
  allows?: (donor: number, acceptor: number) => boolean,
): HydrogenBondColumns {
  const { donors, hydrogens, acceptors, donorOfHydrogen, donorPlaces } = plan;
  const positions = {
    hydrogens: hydrogens.readPositions(),
    donors: donors.readPositions(),
    acceptors: acceptors && acceptors.readPositions(),
  };
  const shares = inShares(BONDS_WORK, { ...criteria, ...positions, donorPlaces, cell });
  const { hydrogen, acceptor, distance, angle } = joinColumns(shares);
  const bonds = {
    donor: take(donorOfHydrogen, hydrogen),
    hydrogen: take(hydrogens.members.indices, hydrogen),
    acceptor: take((acceptors ?? donors).members.indices, acceptor),
    distance,
    angle,
  };
  if (shares.length === 1 && !allows) return bonds;
  const sorted = sortRows([hydrogen, acceptor]);
  const rows = allows ? sorted.filter((row) => allows(bonds.donor[row], bonds.acceptor[row])) : sorted;
  return Object.fromEntries(Object.entries(bonds).map(([name, column]) => [name, take(column, rows)])) as typeof bonds;
}
