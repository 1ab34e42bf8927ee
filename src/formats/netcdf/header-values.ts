// The few numbers that a frame has besides its atoms'. Sorting an ensemble reads them for every frame of every file.
import type { InputFile } from "../input-file.js";
import { type Column, knownScale, valuesIn } from "./columns.js";

/** They lie together at the end of a frame, just before the time of the next, so one read mostly gets them all. */
const BYTES_BEFORE = 128;
const BYTES_AFTER = 512;

/** The part of the file that was read last. */
interface Window {
  readonly bytes: Buffer;
  start: number;
  end: number;
}

/** Returns what gives a small variable's numbers in a frame, in pmda's units; undefined if the frame lacks them. */
export function headerValues(file: InputFile): (column: Column | undefined, frame: number) => number[] | undefined {
  const newWindow = (): Window => ({ bytes: Buffer.allocUnsafe(BYTES_BEFORE + BYTES_AFTER), start: 0, end: 0 });
  const [ofFrames, ofConstants] = [newWindow(), newWindow()];
  return (column, frame) => {
    if (!column) return undefined;
    const window = column.stride ? ofFrames : ofConstants;
    const position = column.start + frame * column.stride;
    const needed = position + column.count * column.width;
    if (position < window.start || needed > window.end) {
      const start = Math.max(0, position - BYTES_BEFORE);
      const end = Math.max(needed, Math.min(file.size, start + window.bytes.length));
      window.end = 0;
      file.readInto(end - start < window.bytes.length ? window.bytes.subarray(0, end - start) : window.bytes, start);
      window.start = start;
      window.end = end;
    }
    const values = valuesIn(window.bytes, position - window.start, column.count, column);
    for (let i = 0; values && i < values.length; i++) values[i] *= knownScale(file, column);
    return values;
  };
}
