import type { TopologyData } from "../../formats/topology-data.js";
import { visitPairs } from "../../geometry/pair-search.js";
import type { Cell } from "../../support/cell.js";
import { isWater } from "./by-name.js";
import { ELEMENTS, isHydrogen, SITE } from "./elements.js";
import type { Identities } from "./identify.js";

/** How much longer than its two covalent radii a bond may be, in Å: enough for heat and for poor models. */
const STRETCH = 0.45;
/** Atoms nearer than this, in Å, overlap and are not bonded. */
const SHORTEST = 0.4;
/** The farthest that a virtual site is from its atom, in Å: a halogen's sigma hole. */
const SITE_REACH = 2.2;
/** Longer than the bond of H2 and shorter than any contact, in Å. */
const DIHYDROGEN = 0.9;

export interface Geometry {
  readonly positions: Float32Array;
  readonly cell: Cell | null;
}

const IS_HYDROGEN = ELEMENTS.map(isHydrogen);

/** A growing list of bonds, each as one number that sorts by its lower atom and then its higher. */
class BondList {
  #keys = new Float64Array(1024);
  #length = 0;

  constructor(private readonly nAtoms: number) {}

  add(a: number, b: number): void {
    if (this.#length === this.#keys.length) {
      const longer = new Float64Array(2 * this.#length);
      longer.set(this.#keys);
      this.#keys = longer;
    }
    this.#keys[this.#length++] = Math.min(a, b) * this.nAtoms + Math.max(a, b);
  }

  distinctPairs(): Int32Array {
    const keys = this.#keys.subarray(0, this.#length).sort();
    const pairs = new Int32Array(2 * keys.length);
    let end = 0;
    for (let at = 0; at < keys.length; at++) {
      if (keys[at] === keys[at - 1]) continue;
      const higher = keys[at] % this.nAtoms;
      pairs[end++] = (keys[at] - higher) / this.nAtoms;
      pairs[end++] = higher;
    }
    return pairs.slice(0, end);
  }
}

/** Whether two atoms may be bonded, leaving their distance aside. */
function bondRule(data: TopologyData, { codes }: Identities): (a: number, b: number) => boolean {
  const { resindices, resnames, altLocs } = data;
  const waters = resnames?.values.map(isWater);
  const blank = altLocs?.values.indexOf("");
  const staysInResidue = (atom: number): boolean =>
    !ELEMENTS[codes[atom]].isNonmetal || (resnames !== undefined && waters?.[resnames.codes[atom]] === true);
  return (a, b) => {
    if (altLocs && altLocs.codes[a] !== altLocs.codes[b] && altLocs.codes[a] !== blank && altLocs.codes[b] !== blank)
      return false;
    return resindices[a] === resindices[b] || !(staysInResidue(a) || staysInResidue(b));
  };
}

/**
 * The file's bonds, if any, and those that distances suggest. A hydrogen or a virtual site gets one bond, to the
 * nearest atom that could hold it.
 */
export function guessBonds(data: TopologyData, identities: Identities, { positions, cell }: Geometry): Int32Array {
  const { codes, isFree } = identities;
  const atoms = new Int32Array(data.nAtoms);
  const packed = new Float32Array(3 * data.nAtoms);
  let [count, cutoff] = [0, 0];
  for (let atom = 0; atom < data.nAtoms; atom++) {
    const reach = codes[atom] === SITE.code ? SITE_REACH : 2 * ELEMENTS[codes[atom]].radius + STRETCH;
    if (isFree[atom] || Number.isNaN(reach)) continue;
    cutoff = Math.max(cutoff, reach);
    for (let axis = 0; axis < 3; axis++) packed[3 * count + axis] = positions[3 * atom + axis];
    atoms[count++] = atom;
  }

  const bonds = new BondList(data.nAtoms);
  const mayBond = bondRule(data, identities);
  const holders = new Int32Array(data.nAtoms).fill(-1);
  const holderDistances = new Float32Array(data.nAtoms).fill(Infinity);
  const offer = (atom: number, holder: number, distance: number): void => {
    if (distance >= holderDistances[atom]) return;
    holders[atom] = holder;
    holderDistances[atom] = distance;
  };
  const consider = (a: number, b: number, distance: number): void => {
    if (codes[a] === SITE.code || codes[b] === SITE.code) {
      const site = codes[a] === SITE.code ? a : b;
      const other = a + b - site;
      const canHold = codes[other] !== SITE.code && !IS_HYDROGEN[codes[other]];
      if (canHold && distance <= SITE_REACH && mayBond(a, b)) offer(site, other, distance);
      return;
    }
    const longest = ELEMENTS[codes[a]].radius + ELEMENTS[codes[b]].radius + STRETCH;
    if (distance > longest || distance < SHORTEST || !mayBond(a, b)) return;
    if (IS_HYDROGEN[codes[a]] && IS_HYDROGEN[codes[b]]) {
      // As a last resort, behind any heavy atom.
      if (distance < DIHYDROGEN) offer(a, b, distance + cutoff);
      if (distance < DIHYDROGEN) offer(b, a, distance + cutoff);
    } else if (IS_HYDROGEN[codes[a]]) offer(a, b, distance);
    else if (IS_HYDROGEN[codes[b]]) offer(b, a, distance);
    else bonds.add(a, b);
  };
  if (count > 1) {
    visitPairs(packed.subarray(0, 3 * count), null, cutoff, cell, (first, second, distances) => {
      for (let pair = 0; pair < first.length; pair++)
        consider(atoms[first[pair]], atoms[second[pair]], distances[pair]);
    });
  }

  const listed = data.bonds ?? new Int32Array(0);
  for (let end = 0; end < listed.length; end += 2) {
    bonds.add(listed[end], listed[end + 1]);
    holders[listed[end]] = holders[listed[end + 1]] = -1;
  }
  for (let atom = 0; atom < data.nAtoms; atom++) if (holders[atom] >= 0) bonds.add(atom, holders[atom]);
  return bonds.distinctPairs();
}
