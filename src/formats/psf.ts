// The protein structure file of CHARMM, NAMD and X-PLOR. Its variants differ in column widths, so it is read by fields.
import type { Format } from "./format.js";
import type { InputFile } from "./input-file.js";
import { ifFilled, NumberList, ResidueLabels, TextList } from "./text/columns.js";
import { checkAtomCount } from "./text/frames.js";
import { headLines } from "./text/head.js";
import { Lines } from "./text/lines.js";
import { assembleTopology, distinctBonds } from "./text/topology.js";
import type { TopologyData } from "./topology-data.js";

const [POINT, BANG] = [46, 33];
const SHORTEST_ATOM_LINE = 14;

/** The count on the current line, if the line heads the section. */
function countOfSection(lines: Lines, section: string): number | undefined {
  const bang = lines.find(BANG);
  if (bang < 0 || !lines.text(bang + 1).startsWith(section) || !/^-?[\d*]+$/.test(lines.text(0, bang)))
    return undefined;
  return lines.integer(0, bang, `the count of !${section}`);
}

/** The field of the residue number, which is one earlier where the segment's name is blank. */
function residueField(lines: Lines): number {
  const nFields = lines.splitAtLeast(7, "an atom");
  if (nFields === 7) return 1;
  const massMayBeFlag = nFields === 8 && lines.find(POINT, lines.from(7)) < 0;
  const isResidue = (field: number): boolean => ResidueLabels.isAt(lines, lines.from(field), lines.to(field));
  const lacksSegment = isResidue(1) && (massMayBeFlag || !isResidue(2)) && lines.fieldIsDecimal(5);
  return lacksSegment && lines.find(POINT, lines.from(5)) < lines.to(5) ? 1 : 2;
}

function readBonds(lines: Lines, nAtoms: number): Int32Array {
  lines.expect("its !NBOND section");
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
  return distinctBonds(ends.finish(), nAtoms);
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
    const residue = residueField(lines);
    ids.push(lines.integerField(0, "the atom number"));
    segids.add(lines, lines.to(0), lines.from(residue));
    residues.add(lines, lines.from(residue), lines.to(residue));
    resnames.addField(lines, residue + 1);
    names.addField(lines, residue + 2);
    types.addField(lines, residue + 3);
    charges.push(lines.decimalField(residue + 4, "the charge"));
    masses.push(lines.decimalField(residue + 5, "the mass"));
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
};
