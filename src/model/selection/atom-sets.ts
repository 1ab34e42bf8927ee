// A set of atoms is an ascending Int32Array without repeats. None is ever changed, so sets may be shared.
import { ascending } from "../index-sets.js";

export const NO_ATOMS = new Int32Array(0);

/** The first place from `low` up to `high` where the ascending `values` reach `least`. */
export function firstAtLeast(values: ArrayLike<number>, least: number, low = 0, high = values.length): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The atoms of `pool` whose place in it passes the test. */
export function keep(pool: Int32Array, passes: (place: number) => boolean): Int32Array {
  const kept = new Int32Array(pool.length);
  let count = 0;
  for (let place = 0; place < pool.length; place++) if (passes(place)) kept[count++] = pool[place];
  return count === pool.length ? pool : kept.slice(0, count);
}

/** The atoms of `pool` whose code is marked. */
export function keepByCode(pool: Int32Array, codes: Uint32Array, marks: Uint8Array): Int32Array {
  if (!marks.includes(1)) return NO_ATOMS;
  let count = 0;
  for (let place = 0; place < pool.length; place++) count += marks[codes[pool[place]]];
  if (count === pool.length) return pool;
  const kept = new Int32Array(count);
  for (let place = 0, next = 0; next < count; place++) if (marks[codes[pool[place]]]) kept[next++] = pool[place];
  return kept;
}

/** Tells whether atoms, asked for in ascending order, are in `set`. */
function membership(set: Int32Array): (atom: number) => boolean {
  let at = 0;
  return (atom) => {
    // Gallops, so that a few atoms are found quickly among many.
    let stride = 1;
    for (; at + stride < set.length && set[at + stride] < atom; stride *= 2) at += stride;
    if (set[at] < atom) at = firstAtLeast(set, atom, at + 1, Math.min(at + stride, set.length));
    return set[at] === atom;
  };
}

export function intersection(a: Int32Array, b: Int32Array): Int32Array {
  if (a === b) return a;
  const [few, many] = a.length < b.length ? [a, b] : [b, a];
  if (many.at(-1) === many.length - 1 && (few.at(-1) ?? 0) < many.length) return few;
  const isInMany = membership(many);
  return keep(few, (place) => isInMany(few[place]));
}

export function difference(a: Int32Array, b: Int32Array): Int32Array {
  if (b.length === 0) return a;
  if (b.length * 32 < a.length) {
    // Copies the stretches between b's few atoms whole.
    const kept = new Int32Array(a.length);
    let [from, count] = [0, 0];
    for (const atom of b) {
      const to = firstAtLeast(a, atom, from);
      if (to > from) kept.set(a.subarray(from, to), count);
      count += to - from;
      from = a[to] === atom ? to + 1 : to;
    }
    kept.set(a.subarray(from), count);
    return kept.subarray(0, count + a.length - from);
  }
  const isInB = membership(b);
  return keep(a, (place) => !isInB(a[place]));
}

/** Joins any number of subsets of `pool`, at a cost that follows their sizes. */
export class Union {
  readonly #small: Int32Array[] = [];
  #smallSize = 0;
  #marks?: Uint8Array;

  constructor(
    private readonly pool: Int32Array,
    first: Int32Array,
  ) {
    this.add(first);
  }

  add(set: Int32Array): void {
    if (set.length > 0) this.#small.push(set);
    this.#smallSize += set.length;
    // Sorting a few atoms beats a pass over the pool.
    if (!this.#marks && (32 * this.#smallSize < this.pool.length || this.#small.length < 2)) return;
    const marks = (this.#marks ??= new Uint8Array(this.pool[this.pool.length - 1] + 1));
    for (const atoms of this.#small.splice(0)) for (let at = 0; at < atoms.length; at++) marks[atoms[at]] = 1;
  }

  atoms(): Int32Array {
    const [pool, marks] = [this.pool, this.#marks];
    if (marks) return keep(pool, (place) => marks[pool[place]] === 1);
    return ascending(concatenate(this.#small));
  }
}

export function concatenate(pieces: readonly Int32Array[]): Int32Array {
  const joined = new Int32Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let end = 0;
  for (const piece of pieces) {
    joined.set(piece, end);
    end += piece.length;
  }
  return joined;
}
