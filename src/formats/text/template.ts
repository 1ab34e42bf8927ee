// A frame of fixed columns is laid out once, with its labels. Each frame then only fills in its numbers' digits.
import { Unwritable, unwritableValue } from "../output.js";
import type { TextColumn } from "../topology-data.js";

const [SPACE, MINUS, POINT, ZERO] = [32, 45, 46, 48];
const POWERS = Array.from({ length: 10 }, (_, power) => 10 ** power);

/** A column for a number, as Fortran's Fw.d. */
export interface Fixed {
  readonly width: number;
  readonly decimals: number;
}

/** Rounds as C and Fortran do, a tie to even. Returns false if the value does not fit, or is not a number. */
export function putFixed(bytes: Uint8Array, start: number, { width, decimals }: Fixed, value: number): boolean {
  const scaled = Math.abs(value) * POWERS[decimals];
  if (!(scaled < 2 ** 53)) return false;
  let rounded = Math.round(scaled);
  if (rounded - scaled === 0.5 && rounded % 2 === 1) rounded--;
  let whole = Math.floor(rounded / POWERS[decimals]);
  let at = start + width;
  for (let fraction = (rounded - whole * POWERS[decimals]) | 0, left = decimals; left > 0; left--) {
    const rest = (fraction / 10) | 0;
    bytes[--at] = ZERO + fraction - 10 * rest;
    fraction = rest;
  }
  if (decimals) bytes[--at] = POINT;
  const isNegative = value < 0 && rounded > 0;
  const first = isNegative ? start + 1 : start;
  do {
    if (at === first) return false;
    const rest = Math.floor(whole / 10);
    bytes[--at] = ZERO + whole - 10 * rest;
    whole = rest;
  } while (whole > 0);
  if (isNegative) bytes[--at] = MINUS;
  while (at > start) bytes[--at] = SPACE;
  return true;
}

const tooWide = ({ width }: Fixed): string => `does not fit the format's ${width} columns`;

/** A number that is the same in all frames. */
export function fixedText(what: string, value: number, column: Fixed, atom?: number): string {
  const bytes = Buffer.allocUnsafe(column.width);
  if (putFixed(bytes, 0, column, value)) return bytes.toString("latin1");
  throw new Unwritable(`the ${what}, ${value}, ${tooWide(column)}.`, atom);
}

export function fitsColumns(label: string, width: number): boolean {
  return label.length <= width && /^[ -~]*$/.test(label);
}

/** Gives each atom's label, or `absent` for an empty one, and refuses one that does not fit. */
export function labelsOf(
  what: string,
  column: TextColumn | undefined,
  width: number,
  absent = "",
): (atom: number) => string {
  if (!column) return () => absent;
  const { values, codes } = column;
  const unfit = values.findIndex((label) => !fitsColumns(label, width));
  if (unfit < 0) return (atom) => values[codes[atom]] || absent;
  const why = values[unfit].length > width ? tooWide({ width, decimals: 0 }) : "is not plain ASCII";
  throw new Unwritable(`the ${what}, ${JSON.stringify(values[unfit])}, ${why}.`, codes.indexOf(unfit));
}

/** As {@link labelsOf}, for formats whose fields are told apart by blanks. */
export function wordsOf(what: string, column: TextColumn | undefined, absent: string): (atom: number) => string {
  const broken = column?.values.findIndex((label) => label.includes(" ")) ?? -1;
  if (!column || broken < 0) return labelsOf(what, column, Infinity, absent);
  const reason = `the ${what}, ${JSON.stringify(column.values[broken])}, has a blank, which the format cannot hold.`;
  throw new Unwritable(reason, column.codes.indexOf(broken));
}

/** Where numbers of one kind go. */
export class Slots {
  readonly starts: number[] = [];

  constructor(
    private readonly what: string,
    readonly column: Fixed,
  ) {}

  fill(bytes: Uint8Array, values: readonly number[]): void {
    this.starts.forEach((start, i) => {
      if (!putFixed(bytes, start, this.column, values[i]))
        throw new Unwritable(`the ${this.what}, ${values[i]}, ${tooWide(this.column)}.`);
    });
  }

  /** With three values an atom. */
  fillVectors(bytes: Uint8Array, values: Float32Array, scale = 1): void {
    const { starts, column } = this;
    for (let i = 0; i < starts.length; i++)
      if (!putFixed(bytes, starts[i], column, values[i] * scale))
        throw unwritableValue(this.what, values, i, tooWide(column));
  }
}

export class Template {
  private readonly pieces: string[] = [];
  private length = 0;

  text(text: string): this {
    this.pieces.push(text);
    this.length += text.length;
    return this;
  }

  /** Leaves room for `count` numbers, each after `gap`. */
  numbers(slots: Slots, count = 1, gap = ""): this {
    const { width } = slots.column;
    for (let i = 0; i < count; i++) slots.starts.push(this.length + gap.length + i * (gap.length + width));
    return this.text(" ".repeat(count * (gap.length + width)));
  }

  /** Leaves room for `count` numbers that run on over whole lines. */
  lines(slots: Slots, count: number, perLine: number): this {
    for (let left = count; left > 0; left -= perLine) this.numbers(slots, Math.min(left, perLine)).text("\n");
    return this;
  }

  finish(): Buffer {
    return Buffer.from(this.pieces.join(""), "latin1");
  }
}
