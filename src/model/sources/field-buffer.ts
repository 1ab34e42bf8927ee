import { type Spans, spansCover, spansUnion } from "../../support/spans.js";

/** One field of the frame that was read last, filled only as far as it is asked for. */
export class FieldBuffer {
  readonly #values: Float32Array;
  #frame = -1;
  #loaded: Spans = [];
  /** All that was asked of this frame, which the next frame will most likely be asked too. */
  #asked: Spans = [];

  constructor(nAtoms: number) {
    this.#values = new Float32Array(3 * nAtoms);
  }

  /** `frame` is any number that tells frames apart. `fill` returns false if the frame lacks the field. */
  read(frame: number, spans: Spans, fill: (wanted: Spans, out: Float32Array) => boolean): Float32Array | null {
    const sameFrame = this.#frame === frame;
    const wanted = spansUnion(this.#asked, spans);
    this.#asked = sameFrame ? wanted : spans;
    if (sameFrame && spansCover(this.#loaded, spans)) return this.#values;

    // A fill that fails may leave the values half written.
    this.#frame = -1;
    if (!fill(wanted, this.#values)) return null;
    this.#frame = frame;
    this.#loaded = wanted;
    return this.#values;
  }
}
