import { type Spans, spansOf } from "../support/spans.js";
import { counting } from "./index-sets.js";

/** A fixed list of atoms, with whatever has been worked out for it. An updating group has a new one each frame. */
export class Members {
  readonly #derived = new Map<string, unknown>();
  #spans: Spans | undefined;
  #isRun: boolean | undefined;

  constructor(readonly indices: Int32Array) {}

  /** Every atom of a system, which needs no looking through. */
  static all(nAtoms: number): Members {
    const members = new Members(counting(nAtoms));
    members.#spans = [0, nAtoms];
    members.#isRun = true;
    return members;
  }

  get spans(): Spans {
    return (this.#spans ??= spansOf(this.indices));
  }

  remember<T>(key: string, make: () => T): T {
    if (!this.#derived.has(key)) this.#derived.set(key, make());
    return this.#derived.get(key) as T;
  }

  /** Copies these atoms' x y z out of an array of all atoms. */
  gather(all: Float32Array, out: Float32Array): Float32Array {
    const { indices } = this;
    this.#isRun ??= indices.length > 0 && indices.every((atom, i) => atom === indices[0] + i);
    if (this.#isRun) {
      out.set(all.subarray(3 * indices[0], 3 * (indices[0] + indices.length)));
      return out;
    }
    for (let i = 0, to = 0; i < indices.length; i++, to += 3) {
      const from = 3 * indices[i];
      out[to] = all[from];
      out[to + 1] = all[from + 1];
      out[to + 2] = all[from + 2];
    }
    return out;
  }
}
