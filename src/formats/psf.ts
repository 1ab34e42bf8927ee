// The protein structure file of CHARMM, NAMD and X-PLOR. Its variants differ in column widths, so it is read by fields.
import { warn } from "../support/warn.js";
import type { Format } from "./format.js";
import type { InputFile } from "./input-file.js";
import { ifFilled, NumberList, ResidueLabels, TextList } from "./text/columns.js";
import { checkAtomCount } from "./text/frames.js";
import { headLines } from "./text/head.js";
import { checkLastNumber } from "./text/last-number.js";
import { Lines } from "./text/lines.js";
import { assembleTopology, distinctBonds } from "./text/topology.js";
import type { TopologyData } from "./topology-data.js";
import { PSF_WRITER } from "./psf-writer.js";

const BANG = 33;
const NARROWEST_SEGMENT = 4;
const SHORTEST_ATOM_LINE = 14;

/** The count on the current line, if the line heads the section. */
function countOfSection(lines: Lines, section: string): number | undefined {
  const bang = lines.find(BANG);
  if (bang < 0 || !lines.text(bang + 1).startsWith(section) || !/^-?[\d*]+$/.test(lines.text(0, bang)))
    return undefined;
  return lines.integer(0, bang, `the count of !${section}`);
}

/** Where an atom's residue number and charge are among its fields: the segment's and the residue's names may be blank. */
function layoutOf(lines: Lines): { residue: number; charge: number } {
  lines.splitAtLeast(6, "an atom");
  const isReal = (field: number): boolean =>
    lines.fieldIsDecimal(field) && Number.isNaN(lines.integerOrNaN(lines.from(field), lines.to(field)));
  const charge = isReal(4) && isReal(5) ? 4 : isReal(5) && lines.fieldIsDecimal(6) ? 5 : 6;
  if (lines.nFields < charge + 2) lines.fail(`expected an atom with a charge and a mass, but found ${lines.quote()}`);
  const isResidue = (field: number): boolean => ResidueLabels.isAt(lines, lines.from(field), lines.to(field));
  const lacksSegment = charge < 6 && (lines.from(1) - lines.to(0) > NARROWEST_SEGMENT || !isResidue(2));
  if (charge === 4 && !lacksSegment) lines.fail(`the atom lacks a name or a type: ${lines.quote()}`);
  return { residue: lacksSegment ? 1 : 2, charge };
}

function readBonds(lines: Lines, nAtoms: number): Int32Array | undefined {
  checkLastNumber(lines, true);
  if (!lines.nextFilled()) {
    warn(`${lines.file.path}: the file ends after its atoms, so it gives no bonds.`);
    return undefined;
  }
  const nBonds =
    countOfSection(lines, "NBOND") ?? lines.fail(`expected !NBOND after ${nAtoms} atoms, but found ${lines.quote()}`);
  lines.checkCount(nBonds, 4, "bonds");
  const ends = new NumberList(Int32Array);
  while (ends.length < 2 * nBonds) {
    lines.expect("the last bond");
    for (let field = 0, nFields = lines.split(); field < nFields; field++) {
      const atom = lines.integerField(field, "a bond's atom");
      if (atom < 1 || atom > nAtoms) lines.fail(`a bond names atom ${atom}, but there are ${nAtoms} atoms`);
      ends.push(atom - 1);
    }
    if (lines.exhausted && lines.length % lines.to(0) !== 0) lines.fail("the file ends inside a bond");
  }
  if (ends.length > 2 * nBonds) lines.fail(`there are more bonds than the ${nBonds} that !NBOND counts`);
  return distinctBonds(ends.view, nAtoms);
}

function readTopology(file: InputFile): TopologyData {
  const lines = new Lines(file);
  let nAtoms: number | undefined;
  while (nAtoms === undefined) {
    lines.expect("its !NATOM section");
    nAtoms = countOfSection(lines, "NATOM");
  }
  checkAtomCount(lines, lines.checkCount(nAtoms, SHORTEST_ATOM_LINE, "atoms"));
  const [segids, resnames, names, types] = TextList.several(4);
  const [charges, masses] = [new NumberList(Float64Array), new NumberList(Float64Array)];
  const [ids, residues] = [new NumberList(Int32Array), new ResidueLabels()];
  for (let atom = 0; atom < nAtoms; atom++) {
    lines.expect("the last atom");
    const { residue, charge } = layoutOf(lines);
    ids.push(lines.integerField(0, "the atom number"));
    segids.add(lines, lines.to(0), lines.from(residue));
    residues.add(lines, lines.from(residue), lines.to(residue));
    resnames.add(lines, lines.to(residue), lines.from(charge - 2));
    names.addField(lines, charge - 2);
    types.addField(lines, charge - 1);
    charges.push(lines.decimalField(charge, "the charge"));
    masses.push(lines.decimalField(charge + 1, "the mass"));
  }
  return assembleTopology({
    ids: ids.finish(),
    segids: ifFilled(segids.finish()),
    resids: residues.resids.finish(),
    icodes: residues.icodes.finish(),
    resnames: resnames.finish(),
    names: names.finish(),
    types: types.finish(),
    charges: charges.finish(),
    masses: masses.finish(),
    bonds: readBonds(lines, nAtoms),
  });
}

export const PSF: Format = {
  name: "PSF",
  extensions: ["psf"],
  programs: "CHARMM, NAMD, VMD",
  holds: "names, residues, segments, types, charges, masses, bonds",
  recognises(head) {
    const [first = "", second = ""] = headLines(head, 2);
    return /^\s*PSF\b/.test(first) && /!\s*N(TITLE|ATOM)/.test(second);
  },
  readTopology,
  writers: [PSF_WRITER],
};
