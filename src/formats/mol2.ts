// Tripos MOL2. Each MOLECULE record starts a frame.
import type { Cell } from "../support/cell.js";
import { elementSymbol } from "../support/elements.js";
import type { Spans } from "../support/spans.js";
import type { Format } from "./format.js";
import type { InputFile } from "./input-file.js";
import { ifFilled, mapText, NumberList, TextList } from "./text/columns.js";
import { checkAtomCount, crystalCell, eachAtomIn, readFields, textFrames } from "./text/frames.js";
import type { ScannedFrame } from "./text/frames.js";
import { headLines } from "./text/head.js";
import { checkLastNumber } from "./text/last-number.js";
import type { Mark } from "./text/line-stream.js";
import { Lines } from "./text/lines.js";
import { assembleTopology, distinctBonds, residuesByNumber } from "./text/topology.js";
import type { TextColumn, TopologyData } from "./topology-data.js";
import { MOL2_WRITER } from "./mol2-writer.js";

const RECORD = "@<TRIPOS>";
const ATOM = { id: 0, name: 1, x: 2, type: 5, resid: 6, resname: 7, charge: 8 };
const [HASH, AT, SHORTEST_ATOM_LINE] = [35, 64, 12];

interface Molecule extends ScannedFrame {
  readonly hasCharges: boolean;
}

/** Moves to the next line that is neither blank nor a comment, and splits it. */
function nextEntry(lines: Lines): boolean {
  while (lines.nextFilled()) if (lines.split() && lines.byte(lines.from(0)) !== HASH) return true;
  return false;
}

function recordOn(lines: Lines): string | undefined {
  return lines.byte(lines.from(0)) === AT ? lines.text().slice(RECORD.length).toUpperCase() : undefined;
}

/** The counts follow the molecule's name, which may be blank, or numbers itself. */
function readHeading(lines: Lines): { nAtoms: number; nBonds: number; hasCharges: boolean } {
  const heading: string[] = [];
  while (nextEntry(lines) && recordOn(lines) === undefined) if (heading.length < 4) heading.push(lines.text());
  const counts = [heading[1], heading[0]].find((line) => /^\d+(\s+\d+)*$/.test(line ?? ""));
  if (!counts || lines.exhausted)
    lines.fail("the MOLECULE record has no counts of atoms and bonds, or no atoms follow");
  lines.back();
  const [nAtoms, nBonds = 0] = counts.split(/\s+/).map(Number);
  return { nAtoms, nBonds, hasCharges: !heading.includes("NO_CHARGES") };
}

function readCrysin(lines: Lines): Cell | null {
  lines.splitAtLeast(lines.exhausted ? 7 : 6, "the cell");
  return crystalCell(
    lines,
    [0, 1, 2, 3, 4, 5].map((field) => lines.decimalField(field, "the cell")),
  );
}

/** Reads up to the next MOLECULE record, calling `visit` on the lines of atoms and bonds. */
function scanMolecule(lines: Lines, first?: ScannedFrame, visit?: (record: "ATOM" | "BOND") => void): Molecule | null {
  do if (!nextEntry(lines)) return null;
  while (recordOn(lines) !== "MOLECULE" && !(first && lines.exhausted));
  const { nAtoms, nBonds, hasCharges } = readHeading(lines);
  checkAtomCount(lines, nAtoms, first);
  if (!first) lines.checkCount(nAtoms, SHORTEST_ATOM_LINE, "atoms");
  const found = { ATOM: 0, BOND: 0 };
  let [record, cell]: [string, Cell | null] = ["", null];
  let start: Mark | undefined;
  while (nextEntry(lines)) {
    const next = recordOn(lines);
    if (next === "MOLECULE" || (next !== undefined && lines.exhausted && "MOLECULE".startsWith(next))) {
      lines.back();
      break;
    }
    if (next !== undefined) record = next;
    else if (record === "CRYSIN") cell = readCrysin(lines);
    else if (record === "ATOM" || record === "BOND") {
      if (record === "ATOM") start ??= lines.mark();
      const least = record === "ATOM" ? ATOM.type + 1 : 4;
      if (lines.nFields < least) lines.splitAtLeast(least, record === "ATOM" ? "an atom" : "a bond");
      if (record === "ATOM") checkLastNumber(lines, !first);
      found[record]++;
      visit?.(record);
    }
  }
  if (!start || found.ATOM !== nAtoms) lines.fail(`the molecule counts ${nAtoms} atoms, but lists ${found.ATOM}`);
  if (found.BOND < nBonds) lines.fail(`the molecule counts ${nBonds} bonds, but lists ${found.BOND}`);
  if (lines.exhausted && first?.cell && !cell) lines.fail("the file ends before the molecule's CRYSIN record");
  return { start, nAtoms, cell, hasCharges };
}

/** A SYBYL type starts with its element. Force fields' types, such as ca, NA and Ho, only look like elements. */
function elementsOf(types: TextColumn): TextColumn | undefined {
  const symbolOf = (type: string): string => {
    const [prefix] = type.split(".");
    return elementSymbol(prefix) === prefix ? prefix : "";
  };
  const isSybyl = types.values.some((type) => type.includes(".")) || types.values.every(symbolOf);
  return isSybyl ? ifFilled(mapText(types, symbolOf)) : undefined;
}

function readTopology(file: InputFile): TopologyData {
  const lines: Lines = new Lines(file);
  const [names, types, resnames] = TextList.several(3);
  const [ids, resids, ends] = [0, 1, 2].map(() => new NumberList(Int32Array));
  const charges = new NumberList(Float64Array);
  const atomOf = new Map<number, number>();
  const addAtom = (): void => {
    const id = lines.integerField(ATOM.id, "the atom number");
    atomOf.set(id, ids.length);
    ids.push(id);
    names.addField(lines, ATOM.name);
    types.addField(lines, ATOM.type);
    resids.push(lines.nFields > ATOM.resid ? lines.integerField(ATOM.resid, "the residue number") : 1);
    if (lines.nFields > ATOM.resname) resnames.addField(lines, ATOM.resname);
    else resnames.addText("");
    if (lines.nFields > ATOM.charge) charges.push(lines.decimalField(ATOM.charge, "the charge"));
    if (charges.length && charges.length !== ids.length) lines.fail("some atoms have a charge and others none");
  };
  const addBond = (): void => {
    for (const field of [1, 2]) {
      const id = lines.integerField(field, "a bond's atom");
      ends.push(atomOf.get(id) ?? lines.fail(`a bond names atom ${id}, which does not exist`));
    }
  };
  const molecule = scanMolecule(lines, undefined, (record) => (record === "ATOM" ? addAtom() : addBond()));
  if (!molecule) lines.fail("the file has no MOLECULE record");
  const [typeColumn, residColumn] = [types.finish(), resids.finish()];
  return assembleTopology({
    ids: ids.finish(),
    names: names.finish(),
    types: typeColumn,
    elements: elementsOf(typeColumn),
    resids: residColumn,
    resindices: residuesByNumber(residColumn),
    resnames: ifFilled(resnames.finish()),
    charges: molecule.hasCharges && charges.length ? charges.finish() : undefined,
    bonds: ends.length ? distinctBonds(ends.view, molecule.nAtoms) : undefined,
  });
}

function readAtoms(lines: Lines, spans: Spans, out: Float32Array): void {
  const advance = (): void => {
    if (!nextEntry(lines) || lines.nFields <= ATOM.type) lines.fail("the molecule's atoms end early");
  };
  eachAtomIn(spans, advance, (at) => readFields(lines, ATOM.x, out, at));
}

export const MOL2: Format = {
  name: "MOL2",
  extensions: ["mol2"],
  programs: "antechamber, docking programs",
  holds: "names, residues, types, elements, charges, bonds; molecules as frames, with cell",
  recognises: (head) => headLines(head, 500).some((line) => line.trim() === `${RECORD}MOLECULE`),
  readTopology,
  frames: textFrames((lines, first) => scanMolecule(lines, first), readAtoms),
  writers: [MOL2_WRITER],
};
