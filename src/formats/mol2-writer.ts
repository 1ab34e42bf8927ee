import { dimensionsOf } from "../support/cell.js";
import { warn } from "../support/warn.js";
import { type Contents, type Encoder, TITLE, type Writer } from "./output.js";
import { Slots, Template, wordsOf } from "./text/template.js";
import type { TopologyData } from "./topology-data.js";

const COLUMN = { width: 11, decimals: 4 };

/** A residue is known by its number alone. */
function residueNumbers({ resids, resindices }: TopologyData): Int32Array {
  const isDistinct = new Set(resids).size === new Set(resindices).size && resids.every((resid) => resid > 0);
  if (isDistinct) return resids;
  warn("MOL2 needs residue numbers that are positive and all different, so the residues are numbered from 1.");
  return resindices.map((residue) => residue + 1);
}

/** Types are the topology's own. It knows no bond orders, so all bonds are written as single. */
function encoder(contents: Contents): Encoder {
  const atoms = contents.atoms as TopologyData;
  const { nAtoms, charges, bonds = [] } = atoms;
  const nameOf = wordsOf("name", atoms.names, "X");
  const typeOf = wordsOf("type", atoms.types, "Du");
  const resnameOf = wordsOf("residue name", atoms.resnames, "UNK");
  const resids = residueNumbers(atoms);
  const firstAtoms = new Map<number, number>();
  resids.forEach((resid, atom) => firstAtoms.has(resid) || firstAtoms.set(resid, atom));
  const [positions, cell] = [new Slots("position", COLUMN), new Slots("cell", COLUMN)];
  const right = (value: number): string => ` ${String(value).padStart(6)}`;

  const template = new Template()
    .text(`@<TRIPOS>MOLECULE\n${TITLE}\n${[nAtoms, bonds.length / 2, firstAtoms.size, 0, 0].map(right).join("")}\n`)
    .text(`SMALL\n${charges ? "USER_CHARGES" : "NO_CHARGES"}\n\n\n@<TRIPOS>ATOM\n`);
  for (let atom = 0; atom < nAtoms; atom++) {
    const charge = (charges?.[atom] ?? 0).toFixed(6).padStart(10);
    template.text(`${right(atom + 1)} ${nameOf(atom).padEnd(6)}`).numbers(positions, 3, " ");
    template.text(` ${typeOf(atom).padEnd(8)}${right(resids[atom])} ${resnameOf(atom).padEnd(6)} ${charge}\n`);
  }
  template.text("@<TRIPOS>BOND\n");
  for (let end = 0; end < bonds.length; end += 2)
    template.text(`${right(end / 2 + 1)}${right(bonds[end] + 1)}${right(bonds[end + 1] + 1)} 1\n`);
  template.text("@<TRIPOS>SUBSTRUCTURE\n");
  for (const [resid, atom] of firstAtoms)
    template.text(`${right(resid)} ${resnameOf(atom).padEnd(6)}${right(atom + 1)} RESIDUE\n`);
  if (contents.cell) template.text("@<TRIPOS>CRYSIN\n").numbers(cell, 6, " ").text(" 1 1\n");
  const bytes = template.finish();
  return {
    frameBytes: bytes.length,
    encode(frame) {
      positions.fillVectors(bytes, frame.positions);
      cell.fill(bytes, frame.cell ? dimensionsOf(frame.cell) : [1, 1, 1, 90, 90, 90]);
      return bytes;
    },
  };
}

export const MOL2_WRITER: Writer = { frames: "many", needs: ["names", "types", "bonds"], encoder };
