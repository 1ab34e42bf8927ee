// Which heavy atom each hydrogen belongs to.
import { Lattice } from "../../geometry/lattice.js";
import { visitPairs } from "../../geometry/pair-search.js";
import type { AtomGroup } from "../../model/atom-group.js";
import { isSite } from "../../model/guess/by-name.js";
import { describeAtom } from "../../model/guess/identify.js";
import type { Topology } from "../../model/topology.js";
import type { Cell } from "../../support/cell.js";
import { ArgumentError } from "../../support/errors.js";
import { take } from "../group-rows.js";
import { onFrame } from "../on-frame.js";

/** In Å: by default, the farthest that a donor found by distance is from its hydrogen. */
export const DONOR_DISTANCE = 1.2;
export const NO_DONOR = -1;
const NOT_HYDROGEN = -2;
/** In amu: above any hydrogen, even one that was given its neighbour's mass. */
const LIGHTEST_DONOR = 4.5;

/** The element of an atom, with deuterium as H; empty where it is unknown or the particle is not an atom. */
export function elementLookup(topology: Topology): (atom: number) => string {
  const { names, masses, elements } = topology.data;
  if (!(names ?? masses ?? elements)) return () => "";
  const { values, codes } = topology.text("elements");
  const symbols = values.map((symbol) => (symbol === "D" ? "H" : symbol));
  return (atom) => symbols[codes[atom]];
}

/** For each hydrogen, the nearest other atom of `donors` within `reach` on the current frame, or `NO_DONOR`. */
export function nearestDonors(hydrogens: AtomGroup, donors: AtomGroup, reach: number, cell: Cell | null): Int32Array {
  const [own, candidates] = [hydrogens.members.indices, donors.members.indices];
  const found = new Int32Array(own.length).fill(NO_DONOR);
  const nearest = new Float64Array(own.length).fill(Infinity);
  visitPairs(hydrogens.readPositions(), donors.readPositions(), reach, cell, (first, second, distances) => {
    for (let pair = 0; pair < first.length; pair++) {
      const place = first[pair];
      const donor = candidates[second[pair]];
      const isNearer = distances[pair] < nearest[place] || (distances[pair] === nearest[place] && donor < found[place]);
      if (!isNearer || donor === own[place]) continue;
      nearest[place] = distances[pair];
      found[place] = donor;
    }
  });
  return found;
}

/** 1 for the atoms that can hold a hydrogen: not hydrogens, as in rigid water's H–H bond, and not virtual sites. */
function heavyAtoms({ topology, members }: AtomGroup): Uint8Array {
  const elementOf = elementLookup(topology);
  const { masses, names, resnames } = topology.data;
  const heavy = new Uint8Array(topology.nAtoms).fill(1);
  for (const atom of members.indices) heavy[atom] = 0;
  return heavy.map((isOther, atom) => {
    if (elementOf(atom)) return Number(elementOf(atom) !== "H");
    if (masses) return Number(masses[atom] > LIGHTEST_DONOR);
    const isVirtual = names && isSite(names.values[names.codes[atom]], resnames?.values[resnames.codes[atom]] ?? "");
    return isVirtual ? 0 : isOther;
  });
}

/** For a hydrogen whose angle is held by a constraint to a second heavy atom. */
function nearestOf(atoms: AtomGroup, cell: Cell | null): number {
  const [xyz, lattice, image] = [atoms.positions, Lattice.of(cell), new Float64Array(3)];
  const others = atoms.members.indices.subarray(1);
  const squares = Array.from(others, (_, i) =>
    lattice.minimumImage(xyz[3 * i + 3] - xyz[0], xyz[3 * i + 4] - xyz[1], xyz[3 * i + 5] - xyz[2], image),
  );
  return others[squares.indexOf(Math.min(...squares))];
}

/**
 * The donor of each atom that may be in `hydrogens`, by atom index: the heavy atom bonded to it, or for one without such
 * a bond, the nearest within `reach` in the trajectory's first frame. Read it through {@link donorsOf}.
 */
export function bondedDonors(hydrogens: AtomGroup, reach: number): Int32Array {
  const { universe, topology } = hydrogens;
  const elementOf = elementLookup(topology);
  const heavy = heavyAtoms(hydrogens);
  const { starts, neighbours } = universe.bondGraph;
  const donorOf = new Int32Array(topology.nAtoms).fill(NOT_HYDROGEN);
  const candidates = (hydrogens.updating ? universe.atoms : hydrogens).members.indices;
  return onFrame(universe, 0, ({ cell }) => {
    for (const atom of candidates) {
      if (heavy[atom] && elementOf(atom)) continue;
      const bonded: number[] = [];
      for (let at = starts[atom]; at < starts[atom + 1]; at++) if (heavy[neighbours[at]]) bonded.push(neighbours[at]);
      donorOf[atom] =
        bonded.length > 1 ? nearestOf(universe.groupOf(Int32Array.of(atom, ...bonded)), cell) : (bonded[0] ?? NO_DONOR);
    }
    const loose = candidates.filter((atom) => donorOf[atom] === NO_DONOR);
    if (!loose.length) return donorOf;
    const holders = universe.groupOf(universe.atoms.members.indices.filter((atom) => heavy[atom]));
    nearestDonors(universe.groupOf(loose), holders, reach, cell).forEach((donor, i) => (donorOf[loose[i]] = donor));
    return donorOf;
  });
}

/** The donor of each of these hydrogens, or `NO_DONOR`. Refuses an atom of another element. */
export function donorsOf({ members, topology }: AtomGroup, donorOf: Int32Array): Int32Array {
  const donors = take(donorOf, members.indices);
  const stranger = donors.indexOf(NOT_HYDROGEN);
  if (stranger < 0) return donors;
  throw new ArgumentError(
    `The hydrogens include ${describeAtom(topology.data, members.indices[stranger])}, which is of another element. HydrogenBonds takes the hydrogens first, then the acceptors.`,
  );
}
