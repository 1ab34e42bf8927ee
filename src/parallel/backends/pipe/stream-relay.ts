import { StringDecoder } from "node:string_decoder";
import type { Dropped, Printed } from "../../block-job.js";
import { PrintThrottle } from "../../console-relay.js";

const LONGEST_LINE = 2 ** 16;

/** Turns what is written to `process.stdout` and `process.stderr` into messages, until the returned function is called. */
export function relayStreams(emit: (message: Printed | Dropped) => void): () => void {
  const throttle = new PrintThrottle();
  const restorers = (["stdout", "stderr"] as const).map((stream) => {
    const { write } = process[stream];
    const decoder = new StringDecoder();
    let unfinished = "";
    const print = (text: string): void => void (throttle.admit() && emit({ kind: "printed", stream, text }));
    process[stream].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      const lines = (unfinished + (typeof chunk === "string" ? chunk : decoder.write(Buffer.from(chunk)))).split("\n");
      unfinished = (lines.at(-1) as string).length < LONGEST_LINE ? (lines.pop() as string) : "";
      lines.forEach(print);
      const written = rest.at(-1);
      if (typeof written === "function") process.nextTick(written);
      return true;
    };
    return () => {
      process[stream].write = write;
      if (unfinished) print(unfinished);
    };
  });
  return () => {
    for (const restore of restorers) restore();
    if (throttle.dropped) emit({ kind: "dropped", lines: throttle.dropped });
  };
}
