// Keeps only the hydrogen bonds from one group to another.
import { AtomGroup } from "../../model/atom-group.js";
import { refuse } from "../../support/arguments.js";
import { needFixedGroup } from "../../model/fit-reference.js";

export type GroupPair = readonly [AtomGroup, AtomGroup];

/** One pair of groups, or a list of them, as a list. */
export function checkBetween(hydrogens: AtomGroup, between: GroupPair | readonly GroupPair[]): GroupPair[] {
  const pairs = (Array.isArray(between) && between[0] instanceof AtomGroup ? [between] : between) as GroupPair[];
  if (!Array.isArray(pairs) || !pairs.length || !pairs.every((pair) => Array.isArray(pair) && pair.length === 2))
    refuse("between", "a pair of groups [a, b], or a list of such pairs", between);
  const checked = (group: AtomGroup): AtomGroup =>
    hydrogens.needSibling("A group of between", needFixedGroup("HydrogenBonds", "group in between", group));
  return pairs.map(([a, b]) => [checked(a), checked(b)]);
}

function membership({ topology, members }: AtomGroup): Uint8Array {
  const inside = new Uint8Array(topology.nAtoms);
  for (const atom of members.indices) inside[atom] = 1;
  return inside;
}

/** Whether a donor and an acceptor are in the two groups of any pair, either way round. */
export function betweenTest(pairs: readonly GroupPair[]): (donor: number, acceptor: number) => boolean {
  const sides = pairs.map((pair) => pair.map(membership));
  return (donor, acceptor) => {
    for (const side of sides)
      if ((side[0][donor] & side[1][acceptor]) | (side[1][donor] & side[0][acceptor])) return true;
    return false;
  };
}
