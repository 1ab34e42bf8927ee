import { isUtf8 } from "node:buffer";
import { LineStream } from "./line-stream.js";
import { parseDecimal, parseInteger } from "./numbers.js";

const SPACE = 32;
const LONGEST_QUOTE = 60;

/** UTF-8 where the bytes allow it, else Latin-1. */
export function decodeText(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
}

/**
 * Reads the current line by columns, which count from 0 and end exclusively, or by the fields that blanks separate.
 * `what` names the value in the error that a malformed one raises.
 */
export class Lines extends LineStream {
  /** After `split`, field i spans the columns from `bounds[2i]` to `bounds[2i + 1]`. */
  readonly bounds: number[] = [];
  nFields = 0;

  /** A blank beyond the line's end. */
  byte(column: number): number {
    return this.start + column < this.end ? this.bytes[this.start + column] : SPACE;
  }

  /** The first column from `from` that holds the byte, or -1. */
  find(byte: number, from = 0): number {
    for (let at = this.start + from; at < this.end; at++) if (this.bytes[at] === byte) return at - this.start;
    return -1;
  }

  startsWith(word: string, column = 0): boolean {
    if (column + word.length > this.length) return false;
    for (let i = 0; i < word.length; i++) if (this.bytes[this.start + column + i] !== word.charCodeAt(i)) return false;
    return true;
  }

  isBlank(from: number, to: number): boolean {
    for (let column = from; column < to; column++) if (this.byte(column) > SPACE) return false;
    return true;
  }

  text(from = 0, to = this.length): string {
    return decodeText(this.bytes.subarray(this.start + from, Math.min(this.start + to, this.end))).trim();
  }

  /** The text as messages show it. */
  quote(from = 0, to = this.length): string {
    const text = this.text(from, to);
    return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
  }

  decimalOrNaN(from: number, to: number): number {
    return parseDecimal(this.bytes, this.start + from, Math.min(this.start + to, this.end));
  }

  integerOrNaN(from: number, to: number): number {
    return parseInteger(this.bytes, this.start + from, Math.min(this.start + to, this.end));
  }

  decimal(from: number, to: number, what: string): number {
    const value = this.decimalOrNaN(from, to);
    return Number.isNaN(value) ? this.malformed(from, to, what, "a number") : value;
  }

  integer(from: number, to: number, what: string): number {
    const value = this.integerOrNaN(from, to);
    return Number.isNaN(value) ? this.malformed(from, to, what, "a whole number") : value;
  }

  /** Finds the fields between two columns, and returns how many there are. */
  split(from = 0, to = this.length): number {
    const { bytes, start, bounds } = this;
    const end = Math.min(start + to, this.end);
    let count = 0;
    for (let at = start + from; at < end; at++) {
      if (bytes[at] <= SPACE) continue;
      bounds[count++] = at - start;
      while (at < end && bytes[at] > SPACE) at++;
      bounds[count++] = at - start;
    }
    return (this.nFields = count / 2);
  }

  /** Splits a line that must have at least `count` fields. */
  splitAtLeast(count: number, what: string): number {
    if (this.split() < count) this.fail(`expected ${what} (${count} values), but found ${this.quote()}`);
    return this.nFields;
  }

  from(field: number): number {
    return this.bounds[2 * field];
  }

  to(field: number): number {
    return this.bounds[2 * field + 1];
  }

  field(field: number): string {
    return this.text(this.from(field), this.to(field));
  }

  fieldIsDecimal(field: number): boolean {
    return field < this.nFields && !Number.isNaN(this.decimalOrNaN(this.from(field), this.to(field)));
  }

  decimalField(field: number, what: string): number {
    return this.decimal(this.from(field), this.to(field), what);
  }

  integerField(field: number, what: string): number {
    return this.integer(this.from(field), this.to(field), what);
  }

  /** Refuses a count that is impossible, given the least room that an item takes, before anything is allocated. */
  checkCount(count: number, leastBytes: number, what: string): number {
    if (count < 0) this.fail(`the number of ${what} is negative (${count})`);
    if (count * leastBytes > this.remaining + 1)
      this.fail(`the header claims ${count} ${what}, more than the remaining ${this.remaining} bytes could hold`);
    return count;
  }

  private malformed(from: number, to: number, what: string, kind: string): never {
    const place = `${what} in columns ${from + 1}-${to}`;
    if (this.isBlank(from, to)) this.fail(`${place} is missing`);
    const overflowed = /^\*+$/.test(this.text(from, to))
      ? ": the value was too wide for the program that wrote it"
      : "";
    this.fail(`${place} is ${this.quote(from, to)}, not ${kind}${overflowed}`);
  }
}
