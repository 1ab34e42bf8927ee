import { type NumberArray, shared } from "../../support/shared-array.js";
import type { TextColumn } from "../topology-data.js";
import { decodeText, type Lines } from "./lines.js";
import { isLetter } from "./numbers.js";

const SPACE = 32;
/** Seven ASCII characters of 7 bits fit a double exactly. */
const LONGEST_PACKED = 7;

/** A typed array that grows, so that memory follows what a file holds and not what its header claims. */
export class NumberList<T extends NumberArray> {
  length = 0;
  private values: T;
  private readonly kind: new (length: number) => T;

  constructor(kind: new (length: number) => T) {
    this.kind = kind;
    this.values = new kind(16);
  }

  push(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
  }

  /** The values so far, without a copy. */
  get view(): T {
    return this.values.subarray(0, this.length) as T;
  }

  /** The values in shared memory. */
  finish(): T {
    return shared(this.view);
  }

  private grow(): void {
    const larger = new this.kind(2 * this.length);
    larger.set(this.values);
    this.values = larger;
  }
}

/** Builds a TextColumn. Short text is looked up by its bytes, so a string is made only for a new value. */
export class TextList {
  private readonly values: string[] = [];
  private readonly codes = new NumberList(Uint32Array);
  private readonly known = new Map<number | string, number>();
  private lastKey = -1;
  private lastCode = 0;

  static several(count: number): TextList[] {
    return Array.from({ length: count }, () => new TextList());
  }

  /** Adds the trimmed text between two columns of the current line, and returns its code. */
  add(lines: Lines, from: number, to: number): number {
    const { bytes } = lines;
    let start = lines.start + from;
    let end = Math.min(lines.start + to, lines.end);
    while (start < end && bytes[start] <= SPACE) start++;
    while (start < end && bytes[end - 1] <= SPACE) end--;
    let key = 0;
    let allBits = end - start > LONGEST_PACKED ? 128 : 0;
    for (let at = start; at < end; at++) {
      key = key * 128 + bytes[at];
      allBits |= bytes[at];
    }
    if (allBits >= 128) return this.addText(decodeText(bytes.subarray(start, end)));
    if (key !== this.lastKey) {
      let code = this.known.get(key);
      if (code === undefined) this.known.set(key, (code = this.codeOf(decodeText(bytes.subarray(start, end)))));
      this.lastKey = key;
      this.lastCode = code;
    }
    this.codes.push(this.lastCode);
    return this.lastCode;
  }

  addField(lines: Lines, field: number): number {
    return this.add(lines, lines.from(field), lines.to(field));
  }

  addText(text: string): number {
    const code = this.codeOf(text);
    this.codes.push(code);
    return code;
  }

  finish(): TextColumn {
    return { values: this.values, codes: this.codes.finish() };
  }

  private codeOf(text: string): number {
    let code = this.known.get(text);
    if (code === undefined) this.known.set(text, (code = this.values.push(text) - 1));
    return code;
  }
}

/** The column, unless it is empty for every atom. */
export function ifFilled(column: TextColumn): TextColumn | undefined {
  return column.values.some(Boolean) ? column : undefined;
}

/** A column with each value converted; values that become equal are merged. */
export function mapText({ values, codes }: TextColumn, convert: (value: string) => string): TextColumn {
  const converted = values.map(convert);
  const distinct = new Map([...new Set(converted)].map((value, code) => [value, code]));
  if (distinct.size === values.length) return { values: converted, codes };
  const recoded = converted.map((value) => distinct.get(value) ?? 0);
  return { values: [...distinct.keys()], codes: shared(codes.map((code) => recoded[code])) };
}

/** Residue numbers that may carry an insertion code, as in 27A. */
export class ResidueLabels {
  readonly resids = new NumberList(Int32Array);
  readonly icodes = new TextList();

  static isAt(lines: Lines, from: number, to: number): boolean {
    return !Number.isNaN(lines.integerOrNaN(from, numberEnd(lines, from, to)));
  }

  add(lines: Lines, from: number, to: number): void {
    const end = numberEnd(lines, from, to);
    this.resids.push(lines.integer(from, end, "the residue number"));
    this.icodes.add(lines, end, to);
  }
}

function numberEnd(lines: Lines, from: number, to: number): number {
  while (to > from + 1 && lines.byte(to - 1) <= SPACE) to--;
  return to > from + 1 && isLetter(lines.byte(to - 1)) ? to - 1 : to;
}
