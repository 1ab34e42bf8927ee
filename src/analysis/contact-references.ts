// The native contacts of a reference, and their lengths in any frame.
import { Lattice } from "../geometry/lattice.js";
import { pairsWithin } from "../geometry/pair-search.js";
import { AtomGroup } from "../model/atom-group.js";
import { refuse } from "../support/arguments.js";
import { type Cell, cross, norm, volumeOf } from "../support/cell.js";
import { ArgumentError } from "../support/errors.js";
import { sortRows, take } from "./group-rows.js";
import { onFrame } from "./on-frame.js";

/** The number of a frame (negative from the end), or two groups of any Universe as they are now. */
export type ContactReference = number | readonly [AtomGroup, AtomGroup];

/** Pairs of places in the two groups, in ascending order. */
export interface ContactPairs {
  readonly first: Int32Array;
  readonly second: Int32Array;
}

export interface NativeContacts extends ContactPairs {
  readonly r0: Float64Array;
}

/** The search rounds otherwise than {@link measure}, which has the last word. */
const ROUNDING = 1 + 1e-9;
const image = new Float64Array(3);

/** The least distance between opposite faces, which no image is nearer than. Zero for a cell that is not full. */
function thinnest(cell: Cell | null): number {
  if (!cell) return Infinity;
  const face = Math.max(norm(cross(cell[0], cell[1])), norm(cross(cell[1], cell[2])), norm(cross(cell[2], cell[0])));
  return volumeOf(cell) / face || 0;
}

/** Writes the pairs' nearest-image distances to `out`. */
export function measure(
  { first, second }: ContactPairs,
  a: Float32Array,
  b: Float32Array,
  cell: Cell | null,
  out: Float64Array,
): Float64Array {
  // Contacts are short, so most frames need no lattice, which costs more to set up than a few contacts to measure.
  const certain = thinnest(cell) ** 2 / 4;
  let lattice: Lattice | undefined;
  for (let pair = 0; pair < first.length; pair++) {
    const i = 3 * first[pair];
    const j = 3 * second[pair];
    const x = b[j] - a[i];
    const y = b[j + 1] - a[i + 1];
    const z = b[j + 2] - a[i + 2];
    const squared = x * x + y * y + z * z;
    if (squared < certain) out[pair] = Math.sqrt(squared);
    else if (squared < Infinity) out[pair] = Math.sqrt((lattice ??= Lattice.of(cell)).minimumImage(x, y, z, image));
    else throw new ArgumentError("An atom of a contact has a position that is not finite.");
  }
  return out;
}

function contactsNow(groupA: AtomGroup, groupB: AtomGroup, radius: number, periodic: boolean): NativeContacts {
  const [a, b] = [groupA.positions, groupB.positions];
  const cell = periodic ? groupA.universe.trajectory.current.cell : null;
  const near = pairsWithin(a, b, radius * ROUNDING, cell);
  // Measured as every frame will be, so that the reference itself has all its contacts to the last bit.
  const r0 = measure(near, a, b, cell, near.distances);
  const rows = sortRows([near.first, near.second]).filter((pair) => r0[pair] <= radius);
  return { first: take(near.first, rows), second: take(near.second, rows), r0: take(r0, rows) };
}

function isGroupPair(value: unknown): value is readonly [AtomGroup, AtomGroup] {
  return Array.isArray(value) && value.length === 2 && value.every((group) => group instanceof AtomGroup);
}

/** The contacts of each reference, whose positions are taken now. */
export function nativeContacts(
  [a, b]: readonly AtomGroup[],
  references: ContactReference | readonly ContactReference[],
  radius: number,
  periodic: boolean,
): NativeContacts[] {
  const list: readonly unknown[] = Array.isArray(references) && !isGroupPair(references) ? references : [references];
  if (!list.length || !list.every((reference) => typeof reference === "number" || isGroupPair(reference)))
    refuse("references", "a frame's number, a pair of groups [a, b], or a list of those", references);
  return list.map((reference, i) => {
    const name = list.length > 1 ? `Reference ${i + 1}` : "The reference";
    const [refA, refB] = isGroupPair(reference) ? reference : [a, b];
    refA.needSibling(`${name}'s second group`, refB);
    if (refA.length !== a.length || refB.length !== b.length)
      throw new ArgumentError(
        `${name} has ${refA.length} and ${refB.length} atoms, but the groups have ${a.length} and ${b.length}. They are paired one to one.`,
      );
    const frame = typeof reference === "number" ? reference : refA.universe.trajectory.position;
    const contacts = onFrame(refA.universe, frame, () => contactsNow(refA, refB, radius, periodic));
    if (contacts.r0.length) return contacts;
    throw new ArgumentError(
      `${name} has no pair of atoms within the radius of ${radius} Å, so there is no fraction of contacts to follow.`,
    );
  });
}
