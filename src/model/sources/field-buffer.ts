import type { Spans } from "../../support/spans.js";
import { Demand, type Reading } from "./demand.js";
import type { Need } from "./frame-source.js";

/** Writes the atoms in `wanted`, or `only` those among them. Returns false if the frame lacks the field. */
export type Fill = (wanted: Spans, out: Float32Array, only?: Int32Array) => boolean;

/** Writes just these atoms, one after another. */
export type PickAtoms = (atoms: Int32Array, out: Float32Array) => boolean;

/** One field of the frame that was read last, filled only as far as it is asked for. */
export class FieldBuffer {
  readonly #values: Float32Array;
  readonly #demand = new Demand();
  #frame = -1;
  #requests = 0;
  /** Whether the frame went straight to the one who asked, so that `#values` do not hold it. */
  #isBypassed = false;

  /** `values` has room for all atoms. */
  constructor(values: Float32Array) {
    this.#values = values;
  }

  /** `frame` is any number that tells frames apart. The rest is as for a frame source's `read`. */
  read(frame: number, spans: Spans, fill: Fill, { atoms, own }: Need = {}, pick?: PickAtoms): Float32Array | null {
    const isSameFrame = this.#frame === frame;
    const isWhole = own?.length === this.#values.length;
    // If the last frame was asked for only once, this one need not be kept, which saves copying it.
    const target = own && (isWhole || pick) && !isSameFrame && this.#requests === 1 ? own : this.#values;
    this.#requests = isSameFrame ? this.#requests + 1 : 1;
    const missing: Reading | undefined =
      target === own ? { spans } : this.#demand.ask(isSameFrame && !this.#isBypassed, spans, atoms);
    if (!missing) return target;

    // A fill that fails may leave the values half written.
    this.#frame = -1;
    const isPicked = pick && target === own && !isWhole;
    if (!(isPicked ? pick(atoms as Int32Array, target) : fill(missing.spans, target, missing.atoms))) return null;
    this.#frame = frame;
    this.#isBypassed = target === own;
    return target;
  }
}
