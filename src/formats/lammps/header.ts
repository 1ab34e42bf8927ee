// The items before the atoms of each frame in a LAMMPS dump.
import { type Cell, cellFromVectors } from "../../support/cell.js";
import { checkedCell } from "../text/frames.js";
import type { Lines } from "../text/lines.js";

export interface Box {
  readonly origin: readonly number[];
  /** a, b and c, flat, whether or not they are periodic. */
  readonly vectors: readonly number[];
  readonly cell: Cell | null;
}

export interface DumpHeader {
  readonly nAtoms: number;
  readonly box: Box;
  readonly columns: readonly string[];
  readonly step?: number;
  /** In the run's own units. */
  readonly time?: number;
  readonly units?: string;
}

/** The bounds of a tilted box enclose it, so the tilts come off them. */
function boxFromBounds([[x0, x1, xy = 0], [y0, y1, xz = 0], [z0, z1, yz = 0]]: number[][]): Omit<Box, "cell"> {
  const [xLow, xHigh] = [x0 - Math.min(0, xy, xz, xy + xz), x1 - Math.max(0, xy, xz, xy + xz)];
  const [yLow, yHigh] = [y0 - Math.min(0, yz), y1 - Math.max(0, yz)];
  return { origin: [xLow, yLow, z0], vectors: [xHigh - xLow, 0, 0, xy, yHigh - yLow, 0, xz, yz, z1 - z0] };
}

function readBox(lines: Lines, words: string[]): Box {
  const isGeneral = words.includes("abc");
  const count = isGeneral ? 4 : words.includes("xy") ? 3 : 2;
  const rows = [0, 1, 2].map(() => {
    lines.expect("the box");
    if (lines.split() !== count) lines.fail(`expected ${count} numbers of the box, but found ${lines.quote()}`);
    return Array.from({ length: count }, (_, field) => lines.decimalField(field, "the box"));
  });
  const { origin, vectors } = isGeneral
    ? { origin: rows.map((row) => row[3]), vectors: rows.flatMap((row) => row.slice(0, 3)) }
    : boxFromBounds(rows);
  if (!isGeneral && [0, 4, 8].some((i) => vectors[i] < 0)) lines.fail("a side of the box is negative");
  const boundaries = words.filter((word) => /^[pfsm]{2}$/.test(word));
  const periodic = vectors.map((value, i) => ((boundaries[Math.floor(i / 3)] ?? "pp") === "pp" ? value : 0));
  return { origin, vectors, cell: checkedCell(lines, cellFromVectors(periodic)) };
}

/** Reads from the current line to that of ITEM: ATOMS. */
export function readHeader(lines: Lines): DumpHeader {
  let [nAtoms, step, time]: (number | undefined)[] = [];
  let box: Box | undefined;
  let units: string | undefined;
  const value = (what: string): number => {
    lines.expect(what);
    lines.split();
    return lines.decimalField(0, what);
  };
  for (; ; lines.expect("the frame's atoms")) {
    const [item, ...words] = lines.text().split(/\s+/);
    if (item !== "ITEM:") lines.fail(`expected an ITEM: line, but found ${lines.quote()}`);
    const name = words.slice(0, 3).join(" ");
    if (words[0] === "ATOMS") {
      if (nAtoms === undefined || !box) lines.fail("the frame lacks its NUMBER OF ATOMS or its BOX BOUNDS");
      return { nAtoms, box, step, time, units, columns: words.slice(1) };
    }
    if (words[0] === "BOX") box = readBox(lines, words);
    else if (words[0] === "TIMESTEP") step = value("the timestep");
    else if (name === "TIME") time = value("the time");
    else if (name !== "UNITS" && name !== "NUMBER OF ATOMS")
      lines.fail(`${lines.quote()} does not belong in a dump of atoms`);
    else {
      lines.expect(`the ${name}`);
      if (name === "UNITS") units = lines.text();
      else nAtoms = lines.integer(0, lines.length, "the number of atoms");
    }
  }
}

/** The fields of three columns such as vx, vy and vz, if all are there. */
export function vectorFields(columns: readonly string[], prefix: string, suffix = ""): number[] | undefined {
  const fields = ["x", "y", "z"].map((axis) => columns.indexOf(prefix + axis + suffix));
  return fields.includes(-1) ? undefined : fields;
}

/** The kind of positions to read, in MDAnalysis's order of preference. */
export function positionFields(lines: Lines, columns: readonly string[]): { fields: number[]; isScaled: boolean } {
  for (const suffix of ["", "s", "u", "su"]) {
    const fields = vectorFields(columns, "", suffix);
    if (fields) return { fields, isScaled: suffix.startsWith("s") };
  }
  lines.fail("the columns hold no positions: expected x y z, xs ys zs, xu yu zu or xsu ysu zsu");
}

/** Moves to the next atom's line and splits it. */
export function nextAtom(lines: Lines, columns: readonly string[]): void {
  lines.expect("the frame's last atom");
  if (lines.split() !== columns.length)
    lines.fail(`expected an atom's ${columns.length} values, but found ${lines.quote()}`);
}
