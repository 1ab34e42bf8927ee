/** The bonds of a system, by atom. */
export class BondGraph {
  /** The neighbours of atom i are `neighbours[starts[i]]` up to, and without, `neighbours[starts[i + 1]]`. */
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  #fragments?: { of: Int32Array; count: number };

  /** @param pairs Atom indices, flat, each bond once. */
  constructor(
    readonly nAtoms: number,
    readonly pairs: Int32Array,
  ) {
    const starts = (this.starts = new Int32Array(nAtoms + 1));
    for (let end = 0; end < pairs.length; end++) starts[pairs[end] + 1]++;
    for (let atom = 0; atom < nAtoms; atom++) starts[atom + 1] += starts[atom];
    const next = starts.slice(0, nAtoms);
    this.neighbours = new Int32Array(pairs.length);
    for (let end = 0; end < pairs.length; end++) this.neighbours[next[pairs[end]]++] = pairs[end ^ 1];
  }

  /** The fragment (molecule) of each atom, numbered from 0 in the order of their first atoms. */
  get fragments(): Int32Array {
    return (this.#fragments ??= this.#findFragments()).of;
  }

  get nFragments(): number {
    return (this.#fragments ??= this.#findFragments()).count;
  }

  neighboursOf(atom: number): Int32Array {
    return this.neighbours.subarray(this.starts[atom], this.starts[atom + 1]);
  }

  #findFragments(): { of: Int32Array; count: number } {
    const { nAtoms, starts, neighbours } = this;
    const of = new Int32Array(nAtoms).fill(-1);
    const pending = new Int32Array(nAtoms);
    let count = 0;
    for (let first = 0; first < nAtoms; first++) {
      if (of[first] >= 0) continue;
      of[first] = count;
      pending[0] = first;
      for (let nPending = 1; nPending > 0;) {
        const atom = pending[--nPending];
        for (let at = starts[atom]; at < starts[atom + 1]; at++) {
          if (of[neighbours[at]] >= 0) continue;
          of[neighbours[at]] = count;
          pending[nPending++] = neighbours[at];
        }
      }
      count++;
    }
    return { of, count };
  }
}
