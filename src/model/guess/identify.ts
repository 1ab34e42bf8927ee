import type { TextColumn, TopologyData } from "../../formats/topology-data.js";
import { weighedAtom } from "./by-mass.js";
import { areSymbols, boundAtom, freeAtom, isBeadName, isNeverBound, isPolymer, isSite } from "./by-name.js";
import { BEAD, type Element, elementOf, UNKNOWN } from "./elements.js";

/** What each particle is. */
export interface Identities {
  /** Places in `ELEMENTS`. */
  readonly codes: Uint8Array;
  /** 1 for an ion or another atom that bonds to nothing. */
  readonly isFree: Uint8Array;
  /** How many atoms have an element that is not the file's. */
  readonly nGuessed: number;
}

interface Verdict {
  readonly element: Element;
  readonly isFree: boolean;
  readonly isGuessed: boolean;
}

/** A verdict on a name in a residue, with what else it rested on. */
interface Memo extends Verdict {
  readonly isAlone: boolean;
  readonly stated: string;
  readonly mass: number | undefined;
}

const textAt = (column: TextColumn | undefined, atom: number): string => column?.values[column.codes[atom]] ?? "";

/** A number for each distinct pair of a name and a residue name. */
function pairKey({ names, resnames }: TopologyData, atom: number): number {
  return (names?.codes[atom] ?? 0) + (resnames?.codes[atom] ?? 0) * (names?.values.length ?? 1);
}

export function residueSizes({ resindices }: TopologyData, nResidues: number): Int32Array {
  const sizes = new Int32Array(nResidues);
  for (let atom = 0; atom < resindices.length; atom++) sizes[resindices[atom]]++;
  return sizes;
}

/** Marks coarse-grained residues. Where they are most of a system, so are its ions and ligands. */
function beadResidues(data: TopologyData, sizes: Int32Array): Uint8Array {
  const marks = new Uint8Array(sizes.length);
  const isBead = new Map<number, boolean>();
  let nBeads = 0;
  for (let atom = 0; atom < data.nAtoms; atom++) {
    const key = pairKey(data, atom);
    let verdict = isBead.get(key);
    if (verdict === undefined)
      isBead.set(key, (verdict = isBeadName(textAt(data.names, atom), textAt(data.resnames, atom))));
    const residue = data.resindices[atom];
    if (!verdict || marks[residue]) continue;
    marks[residue] = 1;
    nBeads += sizes[residue];
  }
  return 2 * nBeads > data.nAtoms ? marks.fill(1) : marks;
}

function judge(name: string, resname: string, namedBySymbol: boolean, facts: Omit<Memo, keyof Verdict>): Verdict {
  const free = freeAtom(name, resname, facts.isAlone);
  const named = namedBySymbol ? elementOf(name) : free === UNKNOWN ? boundAtom(name, resname) : free;
  const stated = elementOf(facts.stated);
  // Some programs fill the element column from the name, and so make calcium of an alpha carbon.
  const isMisread =
    isPolymer(resname) && named.isNonmetal && !stated.isNonmetal && stated === elementOf(name.slice(0, 2));
  const isTrusted = stated !== UNKNOWN && !isMisread && !(isSite(name, resname) && !facts.mass);
  const element = isTrusted ? stated : facts.mass === undefined ? named : weighedAtom(named, facts.mass);
  return {
    element,
    isFree: element === free || isNeverBound(element, !namedBySymbol),
    isGuessed: !isTrusted && element.symbol !== "",
  };
}

/** Finds each atom's element from the file's own, or else from its name, its residue and its mass. */
export function identify(data: TopologyData, nResidues: number): Identities {
  const { nAtoms, names, resnames, resindices } = data;
  const sizes = residueSizes(data, nResidues);
  const beads = beadResidues(data, sizes);
  const namedBySymbol =
    names !== undefined &&
    (resnames?.values.length ?? 1) === 1 &&
    nResidues === 1 &&
    areSymbols(names.values) &&
    !isPolymer(textAt(resnames, 0));
  const [codes, isFree] = [new Uint8Array(nAtoms), new Uint8Array(nAtoms)];
  const memos = new Map<number, Memo[]>();
  let nGuessed = 0;
  for (let atom = 0; atom < nAtoms; atom++) {
    if (beads[resindices[atom]]) {
      codes[atom] = BEAD.code;
      continue;
    }
    const key = pairKey(data, atom);
    const isAlone = sizes[resindices[atom]] === 1;
    const stated = textAt(data.elements, atom);
    const mass = data.masses?.[atom];
    let recent = memos.get(key);
    if (!recent) memos.set(key, (recent = []));
    let memo = recall(recent, isAlone, stated, mass);
    if (!memo) {
      const facts = { isAlone, stated, mass };
      memo = { ...facts, ...judge(textAt(names, atom), textAt(resnames, atom), namedBySymbol, facts) };
      if (recent.unshift(memo) > 32) recent.pop();
    }
    codes[atom] = memo.element.code;
    if (memo.isFree && memo.element !== UNKNOWN) isFree[atom] = 1;
    if (memo.isGuessed) nGuessed++;
  }
  return { codes, isFree, nGuessed };
}

function recall(memos: Memo[], isAlone: boolean, stated: string, mass: number | undefined): Memo | undefined {
  for (const memo of memos) if (memo.isAlone === isAlone && memo.stated === stated && memo.mass === mass) return memo;
  return undefined;
}

/** An atom as a message names it. */
export function describeAtom(data: TopologyData, atom: number): string {
  const name = data.names ? `"${textAt(data.names, atom)}"` : "without a name";
  const residue = data.resnames ? ` in ${textAt(data.resnames, atom)} ${data.resids[atom]}` : "";
  return `atom ${atom} (${name}${residue})`;
}
