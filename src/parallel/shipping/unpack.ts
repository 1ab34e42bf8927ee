import { Guard } from "./guard.js";
import { indexBasics } from "./libraries.js";
import type { Codec, Parcel } from "./parcel.js";
import { Rebuilder } from "./rebuild.js";
import { ResultSender } from "./results.js";
import { tableCodec } from "./table-codec.js";

export interface Unpacked {
  readonly value: unknown;
  /** Gives a ShippingError for an attempt to change a shipped value, and any other error as it is. */
  explain(error: unknown): unknown;
  /** Throws if a shipped array or typed array has been changed. Call it when a block ends. */
  checkUnchanged(): void;
  /** Turns a result into plain data for the caller's `receive`. */
  send(result: unknown): unknown;
  /** A deep copy, so that a frame's value never shares a buffer with the next one's. */
  snapshot(value: unknown): unknown;
}

/** Rebuilds what `pack` made. The parcel is left as it was, and may be unpacked again. */
export async function unpack({ nodes }: Parcel, options: { codecs?: readonly Codec[] } = {}): Promise<Unpacked> {
  await indexBasics();
  const codecs = [...(options.codecs ?? []), tableCodec];
  const guard = new Guard(nodes);
  const rebuilder = new Rebuilder(nodes, codecs, guard);
  await rebuilder.rebuild();
  const { values } = rebuilder;
  guard.protect(values);
  const results = new ResultSender(nodes, values, codecs);
  return {
    value: (values[0] as unknown[])[0],
    explain: (error) => guard.explain(error),
    checkUnchanged: () => guard.checkUnchanged(),
    send: (result) => results.send(result),
    snapshot: (value) => results.snapshot(value),
  };
}
