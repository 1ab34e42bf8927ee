import { type Spans, spansOf } from "../support/spans.js";
import { gatherTriples } from "../support/triples.js";
import { counting, isAscending } from "./index-sets.js";

/** In atoms, on average. */
const SHORTEST_RUN = 48;

/** A fixed list of atoms, with whatever has been worked out for it. An updating group has a new one each frame. */
export class Members {
  readonly #derived = new Map<string, unknown>();
  #spans: Spans | undefined;
  #isAscending: boolean | undefined;
  #runs: readonly number[] | undefined;

  constructor(readonly indices: Int32Array) {}

  /** Every atom of a system, which needs no looking through. */
  static all(nAtoms: number): Members {
    const members = new Members(counting(nAtoms));
    members.#spans = members.#runs = [0, nAtoms];
    members.#isAscending = true;
    return members;
  }

  get spans(): Spans {
    return (this.#spans ??= spansOf(this.indices));
  }

  get isAscending(): boolean {
    return (this.#isAscending ??= isAscending(this.indices));
  }

  /** Whether they are many, and consecutive. */
  get isRun(): boolean {
    return (this.#runs ??= runsOf(this.indices)).length === 2;
  }

  remember<T>(key: string, make: () => T): T {
    if (!this.#derived.has(key)) this.#derived.set(key, make());
    return this.#derived.get(key) as T;
  }

  /** Copies these atoms' x y z out of an array of all atoms. */
  gather(all: Float32Array, out: Float32Array): Float32Array {
    const runs = (this.#runs ??= runsOf(this.indices));
    if (runs.length) copyRuns(runs, all, out);
    else gatherTriples(all, this.indices, out);
    return out;
  }
}

/** Ranges of consecutive atoms, flat: start, end, …. None if they are too short to be worth copying as such. */
function runsOf(indices: Int32Array): number[] {
  const runs: number[] = [];
  for (let i = 0; i < indices.length; i++) {
    if (i > 0 && indices[i] === indices[i - 1] + 1) runs[runs.length - 1]++;
    else if (runs.push(indices[i], indices[i] + 1) > (2 * indices.length) / SHORTEST_RUN) return [];
  }
  return runs;
}

function copyRuns(runs: readonly number[], all: Float32Array, out: Float32Array): void {
  for (let i = 0, to = 0; i < runs.length; to += 3 * (runs[i + 1] - runs[i]), i += 2)
    out.set(all.subarray(3 * runs[i], 3 * runs[i + 1]), to);
}
