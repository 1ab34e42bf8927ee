import { ELEMENT_SYMBOLS } from "../../support/elements.js";
import { FormatError } from "../../support/errors.js";
import { shared, sharedArray } from "../../support/shared-array.js";
import type { Format } from "../format.js";
import type { InputFile } from "../input-file.js";
import { ifFilled, TextList } from "../text/columns.js";
import { headLines } from "../text/head.js";
import { Lines } from "../text/lines.js";
import { assembleTopology, distinctBonds } from "../text/topology.js";
import type { TextColumn, TopologyData } from "../topology-data.js";
import { anglesFromBeta } from "./box.js";
import { POINTER, Sections } from "./prmtop-sections.js";

/** Charges are stored times the root of Coulomb's constant, for which Amber and CHARMM have their own values. */
const CHARGE_SCALE = { amber: 18.2223, charmm: Math.sqrt(332.0716) };
const OLD_POINTERS = /^(?:[ \d]{5}\d){12}$/;

type Fail = (reason: string) => never;

function readSections(file: InputFile): Sections {
  const lines = new Lines(file);
  const sections = new Sections(lines);
  lines.expect("its first section");
  const isFlagged = lines.startsWith("%");
  const atPointers = (): boolean => OLD_POINTERS.test(lines.text().padStart(lines.length));
  if (!isFlagged && !atPointers() && !(lines.nextFilled() && atPointers()))
    lines.fail("this is not an Amber topology. For a GROMACS .top file, open the run's TPR or GRO file instead");
  lines.back();
  if (isFlagged) sections.readFlagged();
  else sections.readOld();
  return sections;
}

function residuesFrom(firstAtoms: Float64Array, nAtoms: number, fail: Fail): Int32Array {
  const resindices = sharedArray(Int32Array, nAtoms);
  if (firstAtoms[0] !== 1) fail("RESIDUE_POINTER does not start at atom 1");
  firstAtoms.forEach((first, residue) => {
    const next = firstAtoms[residue + 1] ?? nAtoms + 1;
    if (!Number.isInteger(first) || first >= next) fail(`RESIDUE_POINTER gives residue ${residue + 1} no atoms`);
    resindices.fill(residue, first - 1, next - 1);
  });
  return resindices;
}

/** A bond is three numbers: its atoms, as offsets among the coordinates, and its type. */
function bondsFrom(lists: Float64Array[], nAtoms: number, fail: Fail): Int32Array {
  const ends = new Int32Array((2 * (lists[0].length + lists[1].length)) / 3);
  let count = 0;
  for (const list of lists) {
    list.forEach((offset, i) => {
      if (i % 3 === 2) return;
      if (offset % 3 !== 0 || offset < 0 || offset >= 3 * nAtoms)
        fail(`a bond has ${offset}, which is no atom's offset`);
      ends[count++] = offset / 3;
    });
  }
  return distinctBonds(ends, nAtoms);
}

function elementsFrom(atomicNumbers: Float64Array): TextColumn | undefined {
  const elements = new TextList();
  for (const number of atomicNumbers) elements.addText(ELEMENT_SYMBOLS[number] ?? "");
  return ifFilled(elements.finish());
}

function readTopology(file: InputFile): TopologyData {
  const { text, numbers, pointers, isChamber } = readSections(file);
  const fail: Fail = (reason) => {
    throw new FormatError(file.path, reason);
  };
  const required = <T>(sections: Map<string, T>, flag: string): T =>
    sections.get(flag) ?? fail(`the ${flag} section is missing: the file may be cut short`);
  const nAtoms = pointers[POINTER.atoms];
  const resindices = residuesFrom(required(numbers, "RESIDUE_POINTER"), nAtoms, fail);
  const byAtom = ({ values, codes }: TextColumn): TextColumn => ({
    values,
    codes: shared(new Uint32Array(resindices).map((residue) => codes[residue])),
  });
  const scale = isChamber ? CHARGE_SCALE.charmm : CHARGE_SCALE.amber;
  const bondLists = ["BONDS_INC_HYDROGEN", "BONDS_WITHOUT_HYDROGEN"].map((flag) => required(numbers, flag));
  const [chainsByResidue, atomicNumbers] = [text.get("RESIDUE_CHAINID"), numbers.get("ATOMIC_NUMBER")];
  const chains = chainsByResidue && ifFilled(byAtom(chainsByResidue));
  const box = pointers[POINTER.box] ? numbers.get("BOX_DIMENSIONS") : undefined;
  return assembleTopology({
    resindices,
    resids: shared(resindices.map((residue) => residue + 1)),
    names: required(text, "ATOM_NAME"),
    types: required(text, "AMBER_ATOM_TYPE"),
    resnames: byAtom(required(text, "RESIDUE_LABEL")),
    chainIDs: chains,
    segids: chains,
    elements: atomicNumbers && elementsFrom(atomicNumbers),
    masses: required(numbers, "MASS"),
    charges: shared(required(numbers, "CHARGE").map((charge) => charge / scale)),
    radii: numbers.get("RADII"),
    bonds: bondsFrom(bondLists, nAtoms, fail),
    cellAngles: box && anglesFromBeta(pointers[POINTER.box], box[0]),
  });
}

export const PRMTOP: Format = {
  name: "PRMTOP",
  extensions: ["prmtop", "parm7", "top", "parm"],
  programs: "Amber, ParmEd, CHAMBER",
  holds: "names, residues, chains, types, elements, charges, masses, radii, bonds",
  recognises(head) {
    const lines = headLines(head, 3);
    const isOld = [0, 1].some((at) => OLD_POINTERS.test(lines[at] ?? "") && OLD_POINTERS.test(lines[at + 1] ?? ""));
    return isOld || (/^%(VERSION|FLAG)/.test(lines[0] ?? "") && lines.some((line) => line.startsWith("%FLAG")));
  },
  readTopology,
};
