import { warn } from "../../support/warn.js";
import { NumberList } from "../text/columns.js";
import { Lines } from "../text/lines.js";
import { distinctBonds } from "../text/topology.js";
import type { Numbering } from "./numbering.js";
import { isAtom } from "./records.js";

const WIDTH = 5;
const FIRST_COLUMN = 6;
const AMBIGUOUS = -1;

/** Collects CONECT records, and turns their serial numbers into bonds. */
export class Connections {
  private readonly serials: Numbering;
  private readonly pairs = new NumberList(Int32Array);
  private unreadable = 0;

  constructor(serials: Numbering) {
    this.serials = serials;
  }

  /** Takes the current line if it is a CONECT record. */
  add(lines: Lines): void {
    if (!lines.startsWith("CONECT")) return;
    const [atom, ...partners] = this.serialsOn(lines);
    if ([atom, ...partners].some((serial) => Number.isNaN(serial) || this.serials.isAmbiguous(serial)))
      this.unreadable++;
    else for (const serial of partners.flatMap((partner) => [atom, partner])) this.pairs.push(serial);
  }

  /** Reads on from the first model's end. Records after the last model are found without reading those between. */
  addRest(lines: Lines): void {
    if (this.addUpToAtom(lines) || this.pairs.length) return;
    const { file } = lines;
    const earliest = lines.mark().offset;
    for (let size = 1 << 16; ; size *= 4) {
      const offset = Math.max(earliest, file.size - size);
      const tail = new Lines(file, { offset, line: 1 });
      let afterAtoms = offset === earliest ? tail.markNext() : undefined;
      while (tail.next()) if (isAtom(tail)) afterAtoms = tail.markNext();
      if (!afterAtoms) continue;
      tail.seek(afterAtoms);
      this.addUpToAtom(tail);
      return;
    }
  }

  bonds(ids: Int32Array, path: string): Int32Array | undefined {
    const pairs = this.pairs.view;
    const atomOf = new Map<number, number | undefined>(Array.from(pairs, (serial) => [serial, undefined]));
    if (pairs.length)
      ids.forEach((id, atom) => atomOf.has(id) && atomOf.set(id, atomOf.get(id) === undefined ? atom : AMBIGUOUS));
    const bonds = new NumberList(Int32Array);
    let ignored = this.unreadable;
    for (let i = 0; i < pairs.length; i += 2) {
      const ends = [atomOf.get(pairs[i]) ?? AMBIGUOUS, atomOf.get(pairs[i + 1]) ?? AMBIGUOUS];
      if (ends.includes(AMBIGUOUS)) ignored++;
      else for (const end of ends) bonds.push(end);
    }
    if (ignored)
      warn(`${path}: ignoring ${ignored} CONECT entries that are malformed, or whose serials name no atom or several.`);
    return bonds.length ? distinctBonds(bonds.view, ids.length) : undefined;
  }

  /** True if the file ended first. */
  private addUpToAtom(lines: Lines): boolean {
    while (lines.nextFilled()) {
      if (isAtom(lines)) return false;
      this.add(lines);
    }
    return true;
  }

  private serialsOn(lines: Lines): number[] {
    // Entries from before 1996 carry their own code and a line number in the last columns.
    const end = lines.length > 72 && lines.isBlank(61, 72) ? lines.text(0, 61).length : lines.length;
    const inColumns: number[] = [];
    for (let from = FIRST_COLUMN; from < end; from += WIDTH)
      if (!lines.isBlank(from, from + WIDTH)) inColumns.push(this.serials.lookUp(lines, from, from + WIDTH));
    if ((end - FIRST_COLUMN) % WIDTH === 0 && !inColumns.some(Number.isNaN)) return inColumns;
    if (lines.exhausted || lines.split(FIRST_COLUMN, end) < 2) return [NaN];
    return Array.from({ length: lines.nFields }, (_, field) => lines.integerOrNaN(lines.from(field), lines.to(field)));
  }
}
