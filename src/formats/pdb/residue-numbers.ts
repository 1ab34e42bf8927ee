import type { Lines } from "../text/lines.js";
import { isDigit } from "../text/numbers.js";
import { Numbering } from "./numbering.js";

const WRAP = 10_000;

/** The end of the residue number's columns: CHARMM and NAMD let a fifth digit take the insertion code's place. */
export function residueNumberEnd(lines: Lines): number {
  return isDigit(lines.byte(26)) ? 27 : 26;
}

/** Gives each atom its residue's number, counting on where the file's numbers wrap or overflow. */
export class ResidueNumbers {
  private readonly numbering = new Numbering(4);
  private written = 0;
  private wrapped = 0;
  private resid = 0;
  private firstName = -1;
  private resname = -1;
  private chain = -1;
  private segid = -1;

  /** The other arguments are the atom's packed labels. */
  next(lines: Lines, name: number, resname: number, chain: number, segid: number): number {
    const written = this.numbering.next(lines, 22, residueNumberEnd(lines));
    const previous = this.resid;
    if (!Number.isNaN(written)) this.follow(written, chain !== this.chain || segid !== this.segid);
    else if (lines.isBlank(22, 26)) this.resid = 1;
    else if (!lines.startsWith("****", 22)) lines.integer(22, residueNumberEnd(lines), "the residue number");
    else if (name === this.firstName || resname !== this.resname) this.resid++;
    if (this.resid !== previous) this.firstName = name;
    this.resname = resname;
    this.chain = chain;
    this.segid = segid;
    return this.resid;
  }

  private follow(written: number, isNewChain: boolean): void {
    const startsAfresh = isNewChain && written !== (this.written + 1) % WRAP;
    if (startsAfresh || written >= WRAP || this.written >= WRAP) this.wrapped = 0;
    else if (written < this.written - WRAP / 2) this.wrapped += WRAP;
    this.written = written;
    this.resid = written + this.wrapped;
  }
}
