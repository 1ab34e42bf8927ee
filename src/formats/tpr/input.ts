// The start of a TPR file, and the two encodings of its body.
import { FormatError } from "../../support/errors.js";
import { Cursor } from "../binary/cursor.js";
import type { InputFile } from "../input-file.js";

const OLDEST = { version: 58, release: "4.0" };
const NEWEST = { version: 138, release: "2026" };
export const RELEASES = `GROMACS ${OLDEST.release} to ${NEWEST.release}`;
const WAY_OUT = "Write a PDB file with `gmx editconf -f topol.tpr -conect -o topol.pdb`, or use the run's GRO file.";

export function recognises(head: Buffer): boolean {
  const startsWell = head.length >= 15 && head.readInt32BE(0) === head.readInt32BE(4) + 1;
  return startsWell && head.toString("latin1", 8, 15) === "VERSION";
}

export class TprInput extends Cursor {
  readonly version: number;
  /** Bytes a real number. */
  readonly width: number;
  readonly nAtoms: number;
  readonly nCouplingGroups: number;
  readonly holds: Readonly<Record<"topology" | "positions" | "velocities" | "box", boolean>>;
  /** From GROMACS 2020 on, the body is not XDR: small values and strings are not padded to four bytes. */
  private packed = false;

  constructor(file: InputFile) {
    super(file);
    if (!recognises(file.read(0, 15)))
      throw new FormatError(file.path, 'this is not a TPR file, which starts with "VERSION".');
    const release = this.string().replace(/^VERSION\s*/, "");
    this.width = this.int();
    if (this.width !== 4 && this.width !== 8) this.fail(`the header claims real numbers of ${this.width} bytes.`);
    const version = (this.version = this.int());
    if (version < OLDEST.version || version > NEWEST.version) {
      const known = `${OLDEST.version} to ${NEWEST.version} (${RELEASES})`;
      throw new FormatError(
        file.path,
        `it has tpx version ${version} (GROMACS ${release}); pmda reads ${known}. ${WAY_OUT}`,
      );
    }
    if (version >= 77 && version <= 79) this.string();
    const generation = this.int();
    if (version >= 81) this.string();
    this.nAtoms = this.checkCount(this.int(), "atoms", 3 * this.width);
    this.nCouplingGroups = this.int();
    if (version < 62) this.skipValues(1, 1);
    this.skipValues(1, version >= 79 ? 1 : 0);
    const [, topology, positions, velocities, , box] = Array.from({ length: 6 }, () => this.flag());
    this.holds = { topology, positions, velocities, box };
    if (version < 119 || generation < 27) return;
    if (4 * this.long() === file.size - this.position)
      throw new FormatError(file.path, `it is from a beta of GROMACS 2020, whose encoding was dropped. ${WAY_OUT}`);
    this.packed = true;
  }

  /** Bytes that an integer takes which has `bytes` in memory. */
  stored(bytes: number): number {
    return this.packed ? bytes : 4;
  }

  flag(): boolean {
    return (this.packed ? this.byte() : this.int()) !== 0;
  }

  string(): string {
    if (this.packed) return this.text(this.long());
    this.int();
    const length = this.int();
    const text = this.text(length);
    this.pad(length);
    return text;
  }

  count(what: string, itemBytes = 4): number {
    return this.checkCount(this.int(), what, itemBytes);
  }

  /** An index into a list of `length` items. */
  index(what: string, length: number): number {
    const index = this.int();
    if (index < 0 || index >= length) this.fail(`it refers to ${what} ${index} of ${length}. The file is damaged.`);
    return index;
  }

  skipValues(reals: number, integers: number): void {
    this.skip(reals * this.width + integers * 4);
  }
}
