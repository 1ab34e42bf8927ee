import type { Lines } from "../text/lines.js";

/** Reads a number that outgrew `width` decimal digits; NaN if the text is not in this notation. */
type Notation = (text: string, width: number) => number;

const hybrid36: Notation = (text, width) => {
  const isLower = /^[a-z][\da-z]*$/.test(text);
  if (text.length !== width || !(isLower || /^[A-Z][\dA-Z]*$/.test(text))) return NaN;
  return 10 ** width + parseInt(text, 36) + (isLower ? 16 : -10) * 36 ** (width - 1);
};

/** OpenMM goes on from A000 in hexadecimal. */
const shiftedHexadecimal: Notation = (text, width) =>
  /^[A-F][\dA-F]*$/.test(text) ? 10 ** width + parseInt(text, 16) - 10 * 16 ** (width - 1) : NaN;

/** VMD writes the number itself in hexadecimal. */
const hexadecimal: Notation = (text) => (/^[\da-f]+$/i.test(text) ? parseInt(text, 16) : NaN);

const NOTATIONS = [hybrid36, shiftedHexadecimal, hexadecimal];

/** A column of serial or residue numbers. Its notation is told from how the count goes on once the digits run out. */
export class Numbering {
  private readonly width: number;
  private readonly largestDecimal: number;
  private notation = hybrid36;
  private last = 0;

  constructor(width: number) {
    this.width = width;
    this.largestDecimal = 10 ** width - 1;
  }

  /** The next atom's number, or NaN. */
  next(lines: Lines, from: number, to: number): number {
    const decimal = lines.integerOrNaN(from, to);
    const mayHaveRunOut = this.last >= this.largestDecimal - 1 && decimal !== this.last && decimal !== this.last + 1;
    if (!mayHaveRunOut && !Number.isNaN(decimal)) return (this.last = decimal);
    const text = lines.text(from, to);
    // A TER record takes a serial number too, so the count may skip one.
    const goesOn = (notation: Notation): boolean => [0, 1, 2].includes(notation(text, this.width) - this.last);
    const notation = [this.notation, ...NOTATIONS].find(goesOn);
    if (notation) this.notation = notation;
    const value = notation || Number.isNaN(decimal) ? this.notation(text, this.width) : decimal;
    if (!Number.isNaN(value)) this.last = value;
    return value;
  }

  /** A number out of sequence, in the notation found so far. In VMD's, digits alone are ambiguous and read as decimal. */
  lookUp(text: string): number {
    return /^\d+$/.test(text) ? Number(text) : this.notation(text, this.width);
  }
}
