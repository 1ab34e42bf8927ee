import type { Spans } from "../../support/spans.js";
import { Demand } from "./demand.js";

/** Writes the atoms in `wanted`, or `only` those among them. Returns false if the frame lacks the field. */
export type Fill = (wanted: Spans, out: Float32Array, only?: Int32Array) => boolean;

/** One field of the frame that was read last, filled only as far as it is asked for. */
export class FieldBuffer {
  readonly #values: Float32Array;
  readonly #demand = new Demand();
  #frame = -1;

  constructor(nAtoms: number) {
    this.#values = new Float32Array(3 * nAtoms);
  }

  /** `frame` is any number that tells frames apart. `spans` and `atoms` are as for a frame source's `read`. */
  read(frame: number, spans: Spans, fill: Fill, atoms?: Int32Array): Float32Array | null {
    const missing = this.#demand.ask(this.#frame === frame, spans, atoms);
    if (!missing) return this.#values;

    // A fill that fails may leave the values half written.
    this.#frame = -1;
    if (!fill(missing.spans, this.#values, missing.atoms)) return null;
    this.#frame = frame;
    return this.#values;
  }
}
