import { closeSync, openSync, rmSync } from "node:fs";
import { setImmediate as pause } from "node:timers/promises";
import { readFully } from "../../formats/files/descriptors.js";
import type { Encoder } from "../../formats/output.js";
import { FileError } from "../../support/errors.js";
import { type Piece, type Plan, writeAt } from "./block-writer.js";
import { writing } from "./destination.js";
import type { Outputs } from "./outputs.js";

const CHUNK_BYTES = 4 << 20;

function readAt(path: string, file: string, chunk: Uint8Array, position: number): void {
  const descriptor = openSync(file, "r");
  try {
    if (!readFully(path, descriptor, chunk, position))
      throw new FileError(path, "a block's part is shorter here than where it was written. Is the file system shared?");
  } finally {
    closeSync(descriptor);
  }
}

/** Appends the other parts to the first, and removes each as it goes. Returns where the frames end. */
async function appendParts(plan: Plan, encoder: Encoder, pieces: readonly Piece[], outputs: Outputs): Promise<number> {
  const { path } = plan.subject;
  const [first, ...others] = pieces;
  const unit = encoder.frameBytes ?? 1;
  const buffer = Buffer.allocUnsafeSlow(others.length && unit * Math.ceil(CHUNK_BYTES / unit));
  let [end, place] = [first.end, first.frames.length];
  for (const piece of others) {
    for (let from = plan.headBytes; from < piece.end; from += buffer.length) {
      const chunk = buffer.subarray(0, Math.min(buffer.length, piece.end - from));
      writing(path, () => readAt(path, piece.file, chunk, from));
      for (let at = 0; encoder.number && at < chunk.length; at += unit) encoder.number(chunk.subarray(at), place++);
      writing(path, () => writeAt(first.file, chunk, end));
      end += chunk.length;
      await pause();
      outputs.checkSignals();
    }
    writing(path, () => rmSync(piece.file));
  }
  return end;
}

/** Makes one whole file of what the blocks wrote, and returns its path. No piece is empty. */
export async function joinPieces(
  plan: Plan,
  encoder: Encoder,
  pieces: readonly Piece[],
  outputs: Outputs,
): Promise<string> {
  const { file } = pieces[0];
  const end =
    plan.layout === "parts" ? await appendParts(plan, encoder, pieces, outputs) : pieces[pieces.length - 1].end;
  const clock = { times: pieces.flatMap(({ times }) => times), steps: pieces.flatMap(({ steps }) => steps) };
  const [head, tail] = outputs.warningOnce(() => [encoder.head?.(clock), encoder.tail?.()]);
  writing(plan.subject.path, () => {
    if (head) writeAt(file, head, 0);
    if (tail) writeAt(file, tail, end);
  });
  return file;
}
