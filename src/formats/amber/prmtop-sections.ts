// The sections of a prmtop that pmda uses, from the %FLAG format or from the older one, which has a fixed order instead.
import { NumberList, TextList } from "../text/columns.js";
import { checkAtomCount } from "../text/frames.js";
import type { Lines } from "../text/lines.js";
import type { TextColumn } from "../topology-data.js";

/** Places in the POINTERS section. */
export const POINTER = { atoms: 0, hydrogenBonds: 2, residues: 11, heavyBonds: 12, box: 27 };

interface Layout {
  readonly perLine: number;
  readonly width: number;
}

export class Sections {
  readonly text = new Map<string, TextColumn>();
  readonly numbers = new Map<string, Float64Array>();
  isChamber = false;

  constructor(private readonly lines: Lines) {}

  get pointers(): Float64Array {
    return this.numbers.get("POINTERS") ?? this.lines.fail("the POINTERS section is missing, or does not come first");
  }

  readFlagged(): void {
    const { lines } = this;
    while (lines.nextFilled()) {
      if (!lines.startsWith("%FLAG")) continue;
      const flag = lines.text(5);
      this.isChamber ||= flag === "CTITLE";
      if (flag === "POINTERS") {
        this.readPointers(this.readLayout(flag));
      } else if (Object.hasOwn(COUNTS, flag)) {
        this.read(flag, this.readLayout(flag), COUNTS[flag](this.pointers));
        if (!lines.nextFilled()) break;
        if (!lines.startsWith("%")) lines.fail(`${flag} holds more values than POINTERS counts`);
        lines.back();
      }
    }
  }

  /** Reads from after the title. */
  readOld(): void {
    const [integers, reals, labels] = [
      { perLine: 12, width: 6 },
      { perLine: 5, width: 16 },
      { perLine: 20, width: 4 },
    ];
    this.readPointers(integers, 3);
    const p = this.pointers;
    const read = (flag: string, layout: Layout): void => this.read(flag, layout, COUNTS[flag](p));
    const skip = ({ perLine }: Layout, ...counts: number[]): void => {
      for (const count of counts)
        for (let done = 0; done < count; done += perLine) this.lines.expect("its last section");
    };
    const [nAtoms, nTypes] = p;
    const nPairs = (nTypes * (nTypes + 1)) / 2;
    read("ATOM_NAME", labels);
    read("CHARGE", reals);
    read("MASS", reals);
    skip(integers, nAtoms, nAtoms, nTypes ** 2);
    read("RESIDUE_LABEL", labels);
    read("RESIDUE_POINTER", integers);
    // Parameters of bonds, angles, dihedrals, solvation and Lennard-Jones pairs.
    skip(reals, p[15], p[15], p[16], p[16], p[17], p[17], p[17], p[18], nPairs, nPairs);
    read("BONDS_INC_HYDROGEN", integers);
    read("BONDS_WITHOUT_HYDROGEN", integers);
    // Angles, dihedrals and exclusions, then the three parameters of hydrogen bonds.
    skip(integers, 4 * p[4], 4 * p[13], 5 * p[6], 5 * p[14], p[10]);
    skip(reals, p[19], p[19], p[19]);
    read("AMBER_ATOM_TYPE", labels);
    if (!p[POINTER.box]) return;
    skip(labels, nAtoms);
    skip(integers, nAtoms, nAtoms, 3);
    skip(integers, this.lines.integer(6, 12, "the number of molecules"));
    read("BOX_DIMENSIONS", reals);
  }

  private readLayout(flag: string): Layout {
    const { lines } = this;
    do lines.expect(`the %FORMAT of ${flag}`);
    while (lines.startsWith("%COMMENT"));
    const [, perLine, width] = /^%FORMAT\s*\(\s*([1-9]\d{0,2})\(?[AIEF]([1-9]\d?)/i.exec(lines.text()) ?? [];
    if (!width) lines.fail(`expected the %FORMAT of ${flag}, but found ${lines.quote()}`);
    return { perLine: Number(perLine), width: Number(width) };
  }

  private readPointers({ width }: Layout, nLines = Infinity): void {
    const { lines } = this;
    const pointers: number[] = [];
    for (let line = 0; line < nLines && pointers.length < 100; line++) {
      lines.expect("the end of POINTERS");
      if (lines.startsWith("%")) {
        lines.back();
        break;
      }
      for (let from = 0; from < lines.length; from += width)
        pointers.push(lines.integer(from, from + width, "a count"));
    }
    if (pointers.length <= POINTER.box) lines.fail(`POINTERS holds only ${pointers.length} counts`);
    if (pointers.some((count) => count < 0)) lines.fail("POINTERS holds a negative count");
    checkAtomCount(lines, lines.checkCount(pointers[POINTER.atoms], 4, "atoms"));
    lines.checkCount(pointers[POINTER.residues], 4, "residues");
    lines.checkCount(pointers[POINTER.hydrogenBonds] + pointers[POINTER.heavyBonds], 6, "bonds");
    this.numbers.set("POINTERS", Float64Array.from(pointers));
  }

  private read(flag: string, { perLine, width }: Layout, count: number): void {
    const { lines } = this;
    const [text, numbers] = [TEXT_FLAGS.includes(flag) ? new TextList() : undefined, new NumberList(Float64Array)];
    const what = `a value of ${flag}`;
    for (let done = 0; done < count; done += perLine) {
      // Only chains may be blank for a whole line.
      const found = flag === "RESIDUE_CHAINID" ? lines.next() : lines.nextFilled();
      if (!found || lines.startsWith("%FLAG")) lines.fail(`${flag} ends after ${done} of ${count} values`);
      const length = width * Math.min(perLine, count - done);
      if (lines.length > length) lines.fail(`${flag} holds more values than POINTERS counts`);
      if (lines.length < length && !text) lines.fail(`a line of ${flag} stops short of ${length / width} values`);
      if (lines.length <= length - width && flag !== "RESIDUE_CHAINID") lines.fail(`a line of ${flag} stops short`);
      for (let from = 0; from < length; from += width) {
        if (text) text.add(lines, from, from + width);
        else numbers.push(lines.decimal(from, from + width, what));
      }
    }
    if (text) this.text.set(flag, text.finish());
    else this.numbers.set(flag, numbers.finish());
  }
}

const perAtom = (pointers: Float64Array): number => pointers[POINTER.atoms];
const perResidue = (pointers: Float64Array): number => pointers[POINTER.residues];

const COUNTS: Record<string, (pointers: Float64Array) => number> = {
  ATOM_NAME: perAtom,
  AMBER_ATOM_TYPE: perAtom,
  CHARGE: perAtom,
  MASS: perAtom,
  ATOMIC_NUMBER: perAtom,
  RADII: perAtom,
  RESIDUE_LABEL: perResidue,
  RESIDUE_POINTER: perResidue,
  RESIDUE_CHAINID: perResidue,
  BONDS_INC_HYDROGEN: (pointers) => 3 * pointers[POINTER.hydrogenBonds],
  BONDS_WITHOUT_HYDROGEN: (pointers) => 3 * pointers[POINTER.heavyBonds],
  BOX_DIMENSIONS: () => 4,
};
const TEXT_FLAGS = ["ATOM_NAME", "AMBER_ATOM_TYPE", "RESIDUE_LABEL", "RESIDUE_CHAINID"];
