// Which pairs an RDF leaves out: an atom with itself always, and on request those within a block, residue or segment.
import type { AtomGroup } from "../model/atom-group.js";
import { sameIndices } from "../model/index-sets.js";
import { oneOf, refuse, wholeNumber } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";

export interface ExclusionOptions {
  /** `[m, n]`: leave out the pairs between each m atoms of the first group and the matching n of the second. */
  readonly exclusionBlock?: readonly [number, number] | null;
  /** Leave out the pairs within one residue, segment or chain. */
  readonly excludeSame?: "residue" | "segment" | "chain" | null;
}

export interface PairPlan {
  /** Whether the groups are the same, so that each pair can be found once and counted twice. */
  readonly isSymmetric: boolean;
  /** Pairs with equal tags are left out. */
  readonly tagsA?: Int32Array;
  readonly tagsB?: Int32Array;
  /** Pairs of an atom with itself that the tags let through. */
  readonly selfPairs: number;
  /** The ordered pairs that count. */
  readonly pairs: number;
}

export function checkExclusions(
  { exclusionBlock, excludeSame }: ExclusionOptions,
  a: AtomGroup,
  b: AtomGroup,
): ExclusionOptions {
  if (exclusionBlock && excludeSame) throw new ArgumentError("Give either exclusionBlock or excludeSame, not both.");
  if (excludeSame !== undefined && excludeSame !== null)
    return { excludeSame: oneOf("excludeSame", excludeSame, ["residue", "segment", "chain"] as const) };
  if (exclusionBlock === undefined || exclusionBlock === null) return {};
  if (exclusionBlock.length !== 2) refuse("exclusionBlock", "two whole numbers", exclusionBlock);
  const [m, n] = [0, 1].map((i) => wholeNumber(`exclusionBlock[${i}]`, exclusionBlock[i]));
  if (a.updating || b.updating)
    throw new ArgumentError("exclusionBlock counts places in the groups, so they cannot be updating. Use excludeSame.");
  if (a.length % m || a.length / m !== b.length / n)
    throw new ArgumentError(
      `exclusionBlock [${m}, ${n}] must cut the groups, of ${a.length} and ${b.length} atoms, into the same whole number of blocks.`,
    );
  return { exclusionBlock: [m, n] };
}

function tagsOf(
  group: AtomGroup,
  side: 0 | 1,
  { exclusionBlock, excludeSame }: ExclusionOptions,
): Int32Array | undefined {
  const { members, topology } = group;
  if (exclusionBlock) return members.indices.map((_, place) => Math.floor(place / exclusionBlock[side]));
  if (!excludeSame) return undefined;
  const byAtom =
    excludeSame === "residue"
      ? topology.data.resindices
      : topology.text(excludeSame === "segment" ? "segids" : "chainIDs").codes;
  return members.indices.map((atom) => byAtom[atom]);
}

/** How many pairs, of an entry of each list, are equal. */
function equalPairs(first: Int32Array | Float64Array, second: Int32Array | Float64Array): number {
  const [a, b] = [first.slice().sort(), second.slice().sort()];
  let pairs = 0;
  for (let i = 0, from = 0, to = 0; i < a.length; i++) {
    while (from < b.length && b[from] < a[i]) from++;
    while (to < b.length && b[to] <= a[i]) to++;
    pairs += to - from;
  }
  return pairs;
}

export function planPairs(a: AtomGroup, b: AtomGroup, exclusions: ExclusionOptions): PairPlan {
  const [atomsA, atomsB] = [a.members.indices, b.members.indices];
  const [tagsA, tagsB] = [tagsOf(a, 0, exclusions), tagsOf(b, 1, exclusions)];
  const isSymmetric = sameIndices(atomsA, atomsB) && a.members.isAscending;
  let selfPairs = isSymmetric ? atomsA.length : equalPairs(atomsA, atomsB);
  let tagged = 0;
  if (tagsA && tagsB) {
    const both = (atoms: Int32Array, tags: Int32Array): Float64Array =>
      Float64Array.from(atoms, (atom, i) => tags[i] * a.topology.nAtoms + atom);
    selfPairs -= isSymmetric ? atomsA.length : equalPairs(both(atomsA, tagsA), both(atomsB, tagsB));
    tagged = equalPairs(tagsA, tagsB);
  }
  return { isSymmetric, tagsA, tagsB, selfPairs, pairs: atomsA.length * atomsB.length - tagged - selfPairs };
}
