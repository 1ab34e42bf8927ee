import { FormatError } from "../../support/errors.js";
import type { InputFile } from "../input-file.js";

const [LF, CR, SPACE] = [10, 13, 32];
const FIRST_CHUNK = 1 << 14;
const LARGEST_CHUNK = 1 << 18;
const LONGEST_LINE = 1 << 24;

/** Where a line starts, and its number from 1. */
export interface Mark {
  readonly offset: number;
  readonly line: number;
}

/**
 * A cursor over a file's lines, which holds one chunk at a time. The current line is `bytes[start, end)`, without its
 * line end and trailing blanks. Chunks start small and double, so that a short read costs little.
 */
export class LineStream {
  readonly file: InputFile;
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  number: number;
  /** The frame that errors name. */
  frame: number | undefined;
  /** Whether the file ended before the current line did, or before there was one. */
  exhausted = false;
  private store: Buffer = this.bytes;
  private chunkOffset: number;
  private chunkSize = FIRST_CHUNK;
  private following = 0;
  private lineEnd: number | undefined;

  constructor(file: InputFile, from: Mark = { offset: 0, line: 1 }) {
    this.file = file;
    this.chunkOffset = from.offset;
    this.number = from.line - 1;
  }

  get length(): number {
    return this.end - this.start;
  }

  /** Bytes after the current line. */
  get remaining(): number {
    return this.file.size - this.chunkOffset - this.following;
  }

  /** Moves to the next line; false at the end of the file. */
  next(): boolean {
    let stop = this.bytes.indexOf(this.lineEnd ?? LF, this.following);
    while (stop < 0 && this.refill()) stop = this.bytes.indexOf(this.lineEnd ?? LF, this.following);
    const { bytes, following: start } = this;
    if (stop < 0) this.exhausted = true;
    let end = stop < 0 ? bytes.length : stop;
    this.following = stop < 0 ? end : end + 1;
    while (end > start && bytes[end - 1] <= SPACE) end--;
    this.start = start;
    this.end = end;
    if (start === bytes.length) return false;
    this.number++;
    return true;
  }

  /** Moves to the next line that is not blank. */
  nextFilled(): boolean {
    while (this.next()) if (this.end > this.start) return true;
    return false;
  }

  /** Moves to the next line that is not blank, which must exist. */
  expect(what: string): void {
    if (!this.nextFilled()) this.fail(`the file ends before ${what}`);
  }

  /** The start of the current line. */
  mark(): Mark {
    return { offset: this.chunkOffset + this.start, line: this.number };
  }

  /** The start of the line after the current one. */
  markNext(): Mark {
    return { offset: this.chunkOffset + this.following, line: this.number + 1 };
  }

  /** Makes the marked line the next one. */
  seek({ offset, line }: Mark): void {
    if (offset < this.chunkOffset || offset > this.chunkOffset + this.bytes.length) {
      this.bytes = Buffer.alloc(0);
      this.chunkOffset = offset;
    }
    this.start = this.end = this.following = offset - this.chunkOffset;
    this.number = line - 1;
    this.exhausted = false;
  }

  /** Makes the current line the next one again. */
  back(): void {
    this.seek(this.mark());
  }

  fail(reason: string): never {
    const looksSound = this.bytes.subarray(this.start, this.end).includes("\u00a0");
    const hint = looksSound ? " (the line holds no-break spaces, as text copied from a web page does)" : "";
    throw new FormatError(this.file.path, reason + hint, { frame: this.frame, line: Math.max(1, this.number) });
  }

  /** Fails for a cause that a file cut short cannot have, even on its last line. */
  refuse(reason: string): never {
    this.exhausted = false;
    this.fail(reason);
  }

  private refill(): boolean {
    const unread = this.bytes.length - this.following;
    const offset = this.chunkOffset + this.following;
    if (offset + unread >= this.file.size) return false;
    if (unread > LONGEST_LINE) this.fail(`the next line is longer than ${LONGEST_LINE >> 20} MiB: this is not text`);
    const length = Math.min(unread + Math.max(unread, this.chunkSize), this.file.size - offset);
    // One buffer serves all chunks, since fresh memory costs more than the reading.
    if (this.store.length < length) this.store = Buffer.allocUnsafe(length + (length >> 4));
    const bytes = this.store.subarray(0, length);
    this.file.readInto(bytes, offset);
    this.chunkSize = Math.min(2 * this.chunkSize, LARGEST_CHUNK);
    this.lineEnd ??= lineEndOf(bytes);
    this.bytes = bytes;
    this.chunkOffset = offset;
    this.following = offset === 0 && hasByteOrderMark(bytes) ? 3 : 0;
    return true;
  }
}

export function hasByteOrderMark(bytes: Uint8Array): boolean {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
}

/** LF, or the lone CR of classic Mac OS; undefined while the bytes do not show which. */
function lineEndOf(bytes: Buffer): number | undefined {
  const feed = bytes.indexOf(LF);
  if (feed >= 0 && feed < bytes.length - 1) return LF;
  return /\r[^\r\n]/.test(bytes.toString("latin1")) ? CR : undefined;
}
