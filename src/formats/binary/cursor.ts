import { FormatError } from "../../support/errors.js";
import type { InputFile } from "../input-file.js";

const WINDOW_BYTES = 16384;
const LONGEST_TEXT = 1 << 20;

/** Reads a header's big-endian values in order. What it skips is never read, and nothing may pass the file's end. */
export class Cursor {
  readonly file: InputFile;
  position = 0;
  private window: Buffer = Buffer.alloc(0);
  private windowStart = 0;

  constructor(file: InputFile) {
    this.file = file;
  }

  fail(reason: string): never {
    throw new FormatError(this.file.path, reason, { byte: this.position });
  }

  skip(length: number): void {
    if (!(length >= 0 && this.position + length <= this.file.size))
      this.fail(`${length} more bytes are due, but the file ends at ${this.file.size}. It is cut short or damaged.`);
    this.position += length;
  }

  /** Skips the padding that makes `length` a multiple of four. */
  pad(length: number): void {
    this.skip(-length & 3);
  }

  /** Refuses a count of items, each at least `itemBytes` long, that the rest of the file cannot hold. */
  checkCount(count: number, what: string, itemBytes: number): number {
    if (count >= 0 && count * itemBytes <= this.file.size - this.position) return count;
    return this.fail(`it claims ${count} ${what}, which the file cannot hold. It is cut short or damaged.`);
  }

  byte(): number {
    const at = this.take(1);
    return this.window[at];
  }

  int(): number {
    const at = this.take(4);
    return this.window.readInt32BE(at);
  }

  long(): number {
    return this.int() * 2 ** 32 + (this.int() >>> 0);
  }

  real(width: number): number {
    const at = this.take(width);
    return realAt(this.window, at, width);
  }

  text(length: number): string {
    if (length > LONGEST_TEXT) this.fail(`it claims a name of ${length} bytes. The file is damaged.`);
    const at = this.take(length);
    return this.window.toString("utf8", at, at + length).split("\0", 1)[0];
  }

  /** Moves past `length` bytes, and returns where they start in the window. */
  private take(length: number): number {
    const start = this.position;
    this.skip(length);
    if (this.position > this.windowStart + this.window.length) {
      this.window = this.file.read(start, Math.max(length, WINDOW_BYTES));
      this.windowStart = start;
    }
    return start - this.windowStart;
  }
}

/** A big-endian float or double. */
export function realAt(bytes: Buffer, at: number, width: number): number {
  return width === 4 ? bytes.readFloatBE(at) : bytes.readDoubleBE(at);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
