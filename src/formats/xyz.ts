// XYZ: a count, a comment, and a line an atom. In extended XYZ the comment describes the cell and the columns.
import { type Cell, cellFromVectors } from "../support/cell.js";
import { elementSymbol } from "../support/elements.js";
import { sharedArray } from "../support/shared-array.js";
import type { Spans } from "../support/spans.js";
import type { Format } from "./format.js";
import type { InputFile } from "./input-file.js";
import { NumberList, TextList } from "./text/columns.js";
import { checkAtomCount, checkedCell, eachAtomIn, readFields, textFrames } from "./text/frames.js";
import type { ScannedFrame } from "./text/frames.js";
import { headLines, NUMBER } from "./text/head.js";
import { checkLastNumber } from "./text/last-number.js";
import { Lines } from "./text/lines.js";
import { decimalOf } from "./text/numbers.js";
import { assembleTopology } from "./text/topology.js";
import type { TopologyData } from "./topology-data.js";

const SHORTEST_ATOM_LINE = 6;
const ATOM_LINE = new RegExp(String.raw`^\s*[^\s=]+(\s+${NUMBER}){3}(\s|$)`);
const CP2K_CLOCK = /^i\s*=\s*(\d+),\s*time\s*=\s*(-?\d+\.\d+)/;
const LAMMPS_STEP = /^Atoms\. Timestep: (\d+)/;

/** The first field of each property, by its name in lower case. */
interface Layout {
  readonly fields: ReadonlyMap<string, number>;
  readonly position: number;
  readonly nFields: number;
}

const PLAIN: Layout = { fields: new Map([["species", 0]]), position: 1, nFields: 4 };

function valueOf(comment: string, key: string): string | undefined {
  const match = new RegExp(
    String.raw`(?:^|\s)${key}\s*=\s*(?:"([^"]*)"|'([^']*)'|\{([^}]*)\}|(\[.*?\])(?=\s+\w|$)|(\S+))`,
    "i",
  );
  return match
    .exec(comment)
    ?.slice(1)
    .find((value) => value !== undefined);
}

function wordsOf(value: string): string[] {
  return value.split(/[\s,[\]]+/).filter(Boolean);
}

function layoutIn(lines: Lines, comment: string): Layout {
  const properties = valueOf(comment, "Properties");
  if (!properties) return PLAIN;
  const fields = new Map<string, number>();
  let nFields = 0;
  for (const [, name, count] of properties.matchAll(/(?:^|:)([^:]+):[SRIL]:(\d{1,4})/gi)) {
    fields.set(name.toLowerCase(), nFields);
    nFields += Number(count);
  }
  return { fields, nFields, position: fields.get("pos") ?? lines.fail("Properties lists no pos:R:3") };
}

function cellIn(lines: Lines, comment: string): Cell | null {
  const lattice = valueOf(comment, "Lattice");
  // Plain comments have their own uses for the word.
  if (lattice === undefined || /^[^\s,"'[]*$/.test(lattice)) return null;
  const numbers = wordsOf(lattice).map(decimalOf);
  if (numbers.length !== 9 || numbers.some(Number.isNaN)) lines.fail("Lattice does not hold nine numbers");
  const isOpen = wordsOf(valueOf(comment, "pbc") ?? "").map((flag) => /^[f0]/i.test(flag));
  const periodic = numbers.map((value, i) => (isOpen[isOpen.length === 1 ? 0 : Math.floor(i / 3)] ? 0 : value));
  return checkedCell(lines, cellFromVectors(periodic));
}

function clockIn(comment: string): { time?: number; step?: number } {
  const [, step, femtoseconds] = CP2K_CLOCK.exec(comment) ?? LAMMPS_STEP.exec(comment) ?? [];
  return { step: step ? Number(step) : undefined, time: femtoseconds ? Number(femtoseconds) / 1000 : undefined };
}

/** Reads from the count's line to the comment's. A blank line there is the comment only if an atom follows it. */
function readHeading(lines: Lines, first?: ScannedFrame): { nAtoms: number; comment: string } {
  const nAtoms = lines.integer(0, lines.length, "the number of atoms");
  checkAtomCount(lines, nAtoms, first);
  if (!first) lines.checkCount(nAtoms, SHORTEST_ATOM_LINE, "atoms");
  const commentLine = lines.markNext().line;
  lines.expect("the frame's atoms");
  const comment = lines.text();
  if (lines.number === commentLine || !ATOM_LINE.test(comment)) return { nAtoms, comment };
  lines.back();
  return { nAtoms, comment: "" };
}

function scanFrame(lines: Lines, first?: ScannedFrame): ScannedFrame | null {
  if (!lines.nextFilled()) return null;
  const start = lines.mark();
  const { nAtoms, comment } = readHeading(lines, first);
  const [cell, { nFields }] = [cellIn(lines, comment), layoutIn(lines, comment)];
  for (let atom = 0; atom < nAtoms; atom++) lines.expect("the frame's last atom");
  lines.splitAtLeast(nFields, `atom ${nAtoms} of ${nAtoms}`);
  checkLastNumber(lines, !first);
  return { start, nAtoms, cell, ...clockIn(comment) };
}

function readAtoms(lines: Lines, spans: Spans, out: Float32Array): void {
  lines.expect("the number of atoms");
  const { position, nFields } = layoutIn(lines, readHeading(lines).comment);
  eachAtomIn(
    spans,
    () => lines.expect("the frame's last atom"),
    (at) => {
      lines.splitAtLeast(nFields, "an atom");
      readFields(lines, position, out, at);
    },
  );
}

function readTopology(file: InputFile): TopologyData {
  const lines = new Lines(file);
  lines.expect("the number of atoms");
  const { nAtoms, comment } = readHeading(lines);
  const { fields, nFields } = layoutIn(lines, comment);
  const [name, mass, charge] = [["species"], ["masses", "mass"], ["charges", "charge", "initial_charges"]].map((keys) =>
    keys.map((key) => fields.get(key)).find((field) => field !== undefined && field < nFields),
  );
  const [labels, masses, charges] = [new TextList(), new NumberList(Float64Array), new NumberList(Float64Array)];
  for (let atom = 0; atom < nAtoms; atom++) {
    lines.expect("the last atom");
    lines.splitAtLeast(nFields, "an atom");
    if (name !== undefined) labels.addField(lines, name);
    if (mass !== undefined) masses.push(lines.decimalField(mass, "the mass"));
    if (charge !== undefined) charges.push(lines.decimalField(charge, "the charge"));
  }
  const names = name === undefined ? undefined : labels.finish();
  return assembleTopology({
    names,
    // Some programs write atom names here, and then CA is not calcium.
    elements: names?.values.every((value) => elementSymbol(value) === value) ? names : undefined,
    masses: masses.length ? masses.finish() : undefined,
    charges: charges.length ? charges.finish() : undefined,
    resids: sharedArray(Int32Array, nAtoms).fill(1),
  });
}

export const XYZ: Format = {
  name: "XYZ",
  extensions: ["xyz", "extxyz"],
  programs: "CP2K, ASE, LAMMPS, VMD",
  holds: "names or elements; frames, with the cell of extended XYZ",
  recognises(head) {
    const [count = "", comment = "", atom = ""] = headLines(head, 3);
    if (!/^\s*\d+$/.test(count)) return false;
    // A fixed-column format whose title is blank or a number has a count here too.
    const isAtom = (line: string): boolean =>
      ATOM_LINE.test(line) && !/^\s*(-?\d*\.|\S+\s+\d+\s+\d+\s+\d+\.\d{3}$)/.test(line);
    return isAtom(comment) || isAtom(atom) || /Properties=\S*pos:R:3/i.test(comment);
  },
  readTopology,
  frames: textFrames(scanFrame, readAtoms),
};
