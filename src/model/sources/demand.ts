import { type Spans, spansCover, spansUnion } from "../../support/spans.js";
import { mergeSets } from "../index-sets.js";

/** What to read of a frame: the atoms in `spans`, or just `atoms` among them. */
export interface Reading {
  readonly spans: Spans;
  readonly atoms?: Int32Array;
}

/** More groups than this in one frame, as in a loop over residues, are not kept track of one by one. */
const MOST_LISTS = 16;
/** Above this share of the atoms, picking them out costs more than decoding them all. */
const SPARSE_SHARE = 0.5;

type Lists = Int32Array[] | null;

const sameLists = (a: Lists, b: Lists): boolean => !!a && a.length === b?.length && a.every((list, i) => list === b[i]);

/**
 * Guesses from the last frames what the next will be asked, so that it is read once and no further than needed. While
 * frame after frame is asked for the very same lists of atoms, only those atoms are read.
 */
export class Demand {
  /** All that was asked of this frame. */
  private spans: Spans = [];
  /** The same by atom, for this frame and the one before; null if a request gave no list. */
  private lists: Lists = null;
  private earlierLists: Lists = null;
  /** The atoms of `earlierLists`, while the lists recur. */
  private recurring: Int32Array | undefined;
  private loaded: Reading = { spans: [] };

  /** Notes a request, and returns what must be read for it, if anything. */
  ask(isSameFrame: boolean, spans: Spans, atoms: Int32Array | undefined): Reading | undefined {
    const wanted = spansUnion(this.spans, spans);
    if (!isSameFrame) this.turnFrame();
    this.spans = isSameFrame ? wanted : spans;
    if (!atoms || this.lists?.length === MOST_LISTS) this.lists = null;
    else if (!this.lists?.includes(atoms)) this.lists?.push(atoms);

    const recurs = !!atoms && !!this.recurring && !!this.earlierLists?.includes(atoms);
    if (isSameFrame && (this.loaded.atoms ? recurs : spansCover(this.loaded.spans, spans))) return undefined;
    const sparse =
      !isSameFrame && recurs && (this.recurring as Int32Array).length < SPARSE_SHARE * wanted[wanted.length - 1];
    return (this.loaded = { spans: wanted, atoms: sparse ? this.recurring : undefined });
  }

  private turnFrame(): void {
    if (!sameLists(this.lists, this.earlierLists)) this.recurring = undefined;
    else this.recurring ??= this.lists?.reduce((all, list) => mergeSets(all, list, () => true), new Int32Array(0));
    this.earlierLists = this.lists;
    this.lists = [];
  }
}
