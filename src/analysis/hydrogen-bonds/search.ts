// One frame's hydrogen bonds. Donors and acceptors are paired by the grid search; only those pairs get an angle.
import { Lattice } from "../../geometry/lattice.js";
import { type PairVisitor, visitPairs } from "../../geometry/pair-search.js";
import type { Share } from "../../geometry/search-grid.js";
import type { AtomGroup } from "../../model/atom-group.js";
import { ascending, sameIndices } from "../../model/index-sets.js";
import { inShares } from "../../parallel/team/team.js";
import type { Cell } from "../../support/cell.js";
import { ArgumentError } from "../../support/errors.js";
import { groupRows, sortRows, take } from "../group-rows.js";
import { joinColumns } from "../rows-by-frame.js";
import { NO_DONOR } from "./donors.js";

/** Atom indices, Å and degrees. */
export interface HydrogenBondColumns {
  readonly donor: Int32Array;
  readonly hydrogen: Int32Array;
  readonly acceptor: Int32Array;
  readonly distance: Float64Array;
  readonly angle: Float64Array;
}

export interface Criteria {
  readonly distance: number;
  readonly angle: number;
}

/** The atoms of a search, each group ascending. Donor d has the hydrogens `byDonor[starts[d]]` up to `starts[d + 1]`. */
export interface SearchPlan {
  readonly donors: AtomGroup;
  readonly hydrogens: AtomGroup;
  /** Null if they are the donors, as in water: each pair is then found once and tried both ways. */
  readonly acceptors: AtomGroup | null;
  readonly donorOfHydrogen: Int32Array;
  readonly starts: Int32Array;
  readonly byDonor: Int32Array;
}

interface SearchInput extends Criteria {
  readonly donors: Float32Array;
  readonly hydrogens: Float32Array;
  readonly acceptors: Float32Array | null;
  readonly starts: Int32Array;
  readonly byDonor: Int32Array;
  readonly cell: Cell | null;
}

/** Hydrogens and acceptors are places in the plan's groups. */
type Found = Omit<HydrogenBondColumns, "donor">;

/** In Å. As in MDAnalysis, an acceptor this near the donor is taken to be the donor. */
export const SHORTEST = 1;
const DEGREES = 180 / Math.PI;

/** `donors` has an entry for each of `hydrogens`, which are ascending. */
export function planSearch(hydrogens: AtomGroup, donors: Int32Array, acceptors: AtomGroup): SearchPlan {
  const { universe } = hydrogens;
  const isHeld = (_: number, place: number): boolean => donors[place] !== NO_DONOR;
  const areAllHeld = !donors.includes(NO_DONOR);
  const donorOfHydrogen = areAllHeld ? donors : donors.filter(isHeld);
  const { order, starts, firsts } = groupRows([donorOfHydrogen]);
  const [donorAtoms, acceptorAtoms] = [take(donorOfHydrogen, firsts), ascending(acceptors.members.indices)];
  return {
    donors: universe.groupOf(donorAtoms),
    hydrogens: areAllHeld ? hydrogens : universe.groupOf(hydrogens.members.indices.filter(isHeld)),
    acceptors: sameIndices(donorAtoms, acceptorAtoms) ? null : universe.groupOf(acceptorAtoms),
    donorOfHydrogen,
    starts,
    byDonor: order,
  };
}

const columnsFor = (rows: number): Found => ({
  hydrogen: new Int32Array(rows),
  acceptor: new Int32Array(rows),
  distance: new Float64Array(rows),
  angle: new Float64Array(rows),
});

/** This thread's room for the bonds of a frame. It doubles when it is full. */
let room = columnsFor(256);

export function bondsShare(input: SearchInput, share: Share): Found {
  const { donors, hydrogens, starts, byDonor, cell } = input;
  const acceptors = input.acceptors ?? donors;
  const lattice = Lattice.of(cell);
  const [toDonor, toAcceptor] = [new Float64Array(3), new Float64Array(3)];
  // A little wide, so that the angle itself decides at the limit.
  const widestCosine = Math.cos(input.angle / DEGREES) + 1e-9;
  let count = 0;

  const tryPairs: PairVisitor = (donorPlaces, acceptorPlaces, distances) => {
    for (let pair = 0; pair < distances.length; pair++) {
      if (distances[pair] <= SHORTEST) continue;
      const donor = donorPlaces[pair];
      const d = 3 * donor;
      const a = 3 * acceptorPlaces[pair];
      for (let at = starts[donor]; at < starts[donor + 1]; at++) {
        const h = 3 * byDonor[at];
        const x = hydrogens[h];
        const y = hydrogens[h + 1];
        const z = hydrogens[h + 2];
        const squares =
          lattice.minimumImage(donors[d] - x, donors[d + 1] - y, donors[d + 2] - z, toDonor) *
          lattice.minimumImage(acceptors[a] - x, acceptors[a + 1] - y, acceptors[a + 2] - z, toAcceptor);
        if (!(squares < Infinity)) throw new ArgumentError("A hydrogen has a position that is not finite.");
        const dot = toDonor[0] * toAcceptor[0] + toDonor[1] * toAcceptor[1] + toDonor[2] * toAcceptor[2];
        const cosine = dot / Math.sqrt(squares);
        if (!(cosine < widestCosine)) continue;
        const angle = DEGREES * Math.acos(Math.max(-1, cosine));
        if (!(angle > input.angle)) continue;
        if (count === room.angle.length) room = joinColumns([room, room]);
        room.hydrogen[count] = byDonor[at];
        room.acceptor[count] = acceptorPlaces[pair];
        room.distance[count] = distances[pair];
        room.angle[count++] = angle;
      }
    }
  };
  const tryBothWays: PairVisitor = (first, second, distances) => {
    tryPairs(first, second, distances);
    tryPairs(second, first, distances);
  };
  visitPairs(donors, input.acceptors, input.distance, cell, input.acceptors ? tryPairs : tryBothWays, share);
  return {
    hydrogen: room.hydrogen.slice(0, count),
    acceptor: room.acceptor.slice(0, count),
    distance: room.distance.slice(0, count),
    angle: room.angle.slice(0, count),
  };
}

/** The bonds of the current frame, by hydrogen and then acceptor. `allows` may refuse some, by their atoms. */
export function findBonds(
  plan: SearchPlan,
  criteria: Criteria,
  cell: Cell | null,
  allows?: (donor: number, acceptor: number) => boolean,
): HydrogenBondColumns {
  const { donors, hydrogens, acceptors, donorOfHydrogen, starts, byDonor } = plan;
  const positions = {
    hydrogens: hydrogens.readPositions(),
    donors: donors.readPositions(),
    acceptors: acceptors && acceptors.readPositions(),
  };
  const found = joinColumns(
    inShares({ module: import.meta.url, run: bondsShare }, { ...criteria, ...positions, starts, byDonor, cell }),
  );
  const acceptorAtoms = (acceptors ?? donors).members.indices;
  let rows = sortRows([found.hydrogen, found.acceptor]);
  if (allows)
    rows = rows.filter((row) => allows(donorOfHydrogen[found.hydrogen[row]], acceptorAtoms[found.acceptor[row]]));
  const places = take(found.hydrogen, rows);
  return {
    donor: take(donorOfHydrogen, places),
    hydrogen: take(hydrogens.members.indices, places),
    acceptor: take(acceptorAtoms, take(found.acceptor, rows)),
    distance: take(found.distance, rows),
    angle: take(found.angle, rows),
  };
}
