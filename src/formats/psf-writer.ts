// CHARMM's extended columns, with types by name. Where a label is too long for them, NAMD's flag tells readers to go by blanks.
import { warn } from "../support/warn.js";
import { type Contents, type Encoder, TITLE, type Writer } from "./output.js";
import { labelsOf, wordsOf } from "./text/template.js";
import type { TopologyData } from "./topology-data.js";

const LABEL_WIDTH = 8;
/** CHARMM has six columns for a type, but NAMD and MDAnalysis read four. */
const TYPE_WIDTH = 4;
const EMPTY_SECTIONS = ["NTHETA: angles", "NPHI: dihedrals", "NIMPHI: impropers", "NDON: donors", "NACC: acceptors"];

const integer = (value: number): string => String(value).padStart(10);

function inLines(values: ArrayLike<number>): string {
  const texts = Array.from(values, (value, i) => integer(value) + (i % 8 === 7 || i === values.length - 1 ? "\n" : ""));
  return texts.join("") || "\n";
}

function atomLines(atoms: TopologyData): { lines: string; keepsToColumns: boolean } {
  const icodeOf = labelsOf("insertion code", atoms.icodes, 1);
  const labels = [
    wordsOf("segment ID", atoms.segids ?? atoms.chainIDs, "SYSTEM"),
    (atom: number) => `${atoms.resids[atom]}${icodeOf(atom)}`,
    wordsOf("residue name", atoms.resnames, "UNK"),
    wordsOf("name", atoms.names, "X"),
  ];
  const typeOf = wordsOf("type", atoms.types, "X");
  const real = (value = 0): string => ` ${value.toFixed(6).padStart(13)}`;
  let keepsToColumns = true;
  const lines = Array.from({ length: atoms.nAtoms }, (_, atom) => {
    const fields = labels.map((labelOf) => labelOf(atom).padEnd(LABEL_WIDTH));
    keepsToColumns &&= typeOf(atom).length <= TYPE_WIDTH && fields.every(({ length }) => length === LABEL_WIDTH);
    const numbers = `${real(atoms.charges?.[atom])}${real(atoms.masses?.[atom])}       0`;
    return `${integer(atom + 1)} ${fields.join(" ")} ${typeOf(atom).padEnd(TYPE_WIDTH)} ${numbers}\n`;
  });
  return { lines: lines.join(""), keepsToColumns };
}

function encoder(contents: Contents): Encoder {
  const atoms = contents.atoms as TopologyData;
  const { nAtoms, bonds = new Int32Array(0) } = atoms;
  if (!atoms.charges) warn("The topology has no charges, so those in the PSF file are all zero.");
  const { lines, keepsToColumns } = atomLines(atoms);
  const sections = [
    `PSF EXT ${keepsToColumns ? "XPLOR" : "NAMD"}\n`,
    `${integer(1)} !NTITLE\n REMARKS ${TITLE}\n`,
    `${integer(nAtoms)} !NATOM\n${lines}`,
    `${integer(bonds.length / 2)} !NBOND: bonds\n${inLines(bonds.map((atom) => atom + 1))}`,
    ...EMPTY_SECTIONS.map((section) => `${integer(0)} !${section}\n\n`),
    `${integer(0)} !NNB\n\n${inLines(new Int32Array(nAtoms))}`,
    `${integer(1)}${integer(0)} !NGRP\n${inLines([0, 0, 0])}\n`,
  ];
  const bytes = Buffer.from(sections.join("\n"), "latin1");
  return { encode: () => bytes };
}

export const PSF_WRITER: Writer = { frames: "none", needs: ["names", "types", "masses", "bonds"], encoder };
