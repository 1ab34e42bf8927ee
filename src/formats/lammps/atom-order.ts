import { NumberList } from "../text/columns.js";
import type { Lines } from "../text/lines.js";
import { type DumpHeader, nextAtom } from "./header.js";

/** The ids of the frame that `lines` is about to read, ascending; undefined without an id column. */
export function readSortedIds(lines: Lines, { nAtoms, columns }: DumpHeader): Int32Array | undefined {
  const field = columns.indexOf("id");
  if (field < 0) return undefined;
  const start = lines.markNext();
  const ids = new NumberList(Int32Array);
  for (let atom = 0; atom < nAtoms; atom++) {
    nextAtom(lines, columns);
    ids.push(lines.integerField(field, "the id"));
  }
  lines.seek(start);
  return ids.finish().sort();
}

/** Finds the atom that each line of a frame describes: LAMMPS writes them in any order. */
export class AtomOrder {
  private readonly field: number;
  private readonly seen: Uint8Array;
  private position = 0;

  constructor(
    private readonly lines: Lines,
    private readonly columns: readonly string[],
    private readonly ids: Int32Array | undefined,
  ) {
    this.field = columns.indexOf("id");
    if (ids && this.field < 0) lines.fail("the frame has no id column, but the first has");
    this.seen = new Uint8Array(ids?.length ?? 0);
  }

  /** Moves to the next atom's line, splits it, and returns the atom's index. */
  next(): number {
    const { lines, ids, seen } = this;
    nextAtom(lines, this.columns);
    if (!ids) return this.position++;
    const id = lines.integerField(this.field, "the id");
    const atom = ids[id - ids[0]] === id ? id - ids[0] : search(ids, id);
    if (ids[atom] !== id) lines.fail(`atom ${id} is not in the first frame`);
    if (seen[atom]++) lines.fail(`atom ${id} is listed twice`);
    return atom;
  }
}

function search(sorted: Int32Array, value: number): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
