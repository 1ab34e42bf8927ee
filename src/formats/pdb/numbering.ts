import type { Lines } from "../text/lines.js";
import { isDigit, isLetter } from "../text/numbers.js";

const [SPACE, ZERO, LOWER_A] = [32, 48, 97];

/** Reads a number that outgrew `width` decimal digits; NaN if the columns are not in this notation. */
type Notation = (lines: Lines, from: number, to: number, width: number) => number;

function inBase(base: number, lines: Lines, from: number, to: number): number {
  while (from < to - 1 && lines.byte(from) === SPACE) from++;
  let value = 0;
  for (let column = from; column < to; column++) {
    const byte = lines.byte(column);
    const digit = isDigit(byte) ? byte - ZERO : isLetter(byte) ? (byte | 32) - LOWER_A + 10 : base;
    if (digit >= base) return NaN;
    value = value * base + digit;
  }
  return value;
}

/** Upper case goes on from A000, and lower case from where that ends. */
const hybrid36: Notation = (lines, from, to, width) => {
  const first = lines.byte(to - width);
  if (!isLetter(first)) return NaN;
  return 10 ** width + inBase(36, lines, from, to) + (first >= LOWER_A ? 16 : -10) * 36 ** (width - 1);
};

/** OpenMM goes on from A000 in hexadecimal. */
const shiftedHexadecimal: Notation = (lines, from, to, width) =>
  isLetter(lines.byte(to - width)) ? 10 ** width + inBase(16, lines, from, to) - 10 * 16 ** (width - 1) : NaN;

/** VMD writes the number itself in hexadecimal. */
const hexadecimal: Notation = (lines, from, to) => inBase(16, lines, from, to);

const NOTATIONS = [hybrid36, shiftedHexadecimal, hexadecimal];

/** A column of serial or residue numbers. Its notation is told from how the count goes on once the digits run out. */
export class Numbering {
  private readonly largestDecimal: number;
  private notation = hybrid36;
  private last = 0;

  constructor(private readonly width: number) {
    this.largestDecimal = 10 ** width - 1;
  }

  /** The next atom's number, or NaN. */
  next(lines: Lines, from: number, to: number): number {
    const decimal = lines.integerOrNaN(from, to);
    const mayHaveRunOut = this.last >= this.largestDecimal - 1 && decimal !== this.last && decimal !== this.last + 1;
    if (!mayHaveRunOut && !Number.isNaN(decimal)) return (this.last = decimal);
    let value = this.notation(lines, from, to, this.width);
    for (let i = 0; i < NOTATIONS.length && !this.goesOn(value); i++) {
      value = NOTATIONS[i](lines, from, to, this.width);
      if (this.goesOn(value)) this.notation = NOTATIONS[i];
    }
    if (!this.goesOn(value)) value = this.lookUp(lines, from, to);
    if (!Number.isNaN(value)) this.last = value;
    return value;
  }

  /** A number out of sequence, in the notation found so far. Digits alone are decimal. */
  lookUp(lines: Lines, from: number, to: number): number {
    const decimal = lines.integerOrNaN(from, to);
    return Number.isNaN(decimal) ? this.notation(lines, from, to, this.width) : decimal;
  }

  /** Whether a number from CONECT could be another than `lookUp` gives: VMD's 18700 is also 100096. */
  isAmbiguous(serial: number): boolean {
    return this.notation === hexadecimal && serial > 18_699 && serial <= this.largestDecimal;
  }

  /** A TER record takes a serial number too, so the count may skip one. */
  private goesOn(value: number): boolean {
    return value >= this.last && value <= this.last + 2;
  }
}
