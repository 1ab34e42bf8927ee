// Each frame is a title, a cell and a model, as GROMACS writes them. Serial and residue numbers wrap as they do there.
import { dimensionsOf } from "../../support/cell.js";
import { warn } from "../../support/warn.js";
import type { Contents, Encoder, Writer } from "../output.js";
import { fitsColumns, fixedText, labelsOf, Slots, Template } from "../text/template.js";
import { addTitle } from "../text/title-slots.js";
import type { TextColumn, TopologyData } from "../topology-data.js";

const [SERIAL_WRAP, RESID_WRAP] = [100_000, 10_000];
const RESID = { width: 4, decimals: 0 };
const FACTOR = { width: 6, decimals: 2 };
const PARTNERS_A_LINE = 4;
/** What the format has for a structure without a cell. */
const NO_CELL = [1, 1, 1, 90, 90, 90];

const serialOf = (atom: number): string => String((atom + 1) % SERIAL_WRAP).padStart(5);

/** For a column that a PDB file does without, and that other topologies fill with long names. */
function optionalLabels(what: string, column: TextColumn | undefined, width: number): (atom: number) => string {
  const unfit = column?.values.find((label) => !fitsColumns(label, width));
  if (unfit !== undefined)
    warn(`A PDB file has no room for the ${what} "${unfit}", so it is written without ${what}s.`);
  return labelsOf(what, unfit === undefined ? column : undefined, width);
}

/** Whether a TER record follows an atom: at the end of a chain or segment, or of a run of bonded residues. */
function chainEnds({ nAtoms, resindices, chainIDs, segids, bonds, bondsArePartial }: TopologyData): Uint8Array {
  const followsOn = new Set<number>();
  for (let end = 0; bonds && !bondsArePartial && end < bonds.length; end++)
    if (resindices[bonds[end]] === resindices[bonds[end ^ 1]] + 1) followsOn.add(resindices[bonds[end]]);
  return new Uint8Array(nAtoms).map((_, atom) => {
    if (atom === nAtoms - 1) return 1;
    const [residue, next] = [resindices[atom], resindices[atom + 1]];
    if (residue === next) return 0;
    const changes = (column?: TextColumn): boolean => column?.codes[atom] !== column?.codes[atom + 1];
    return Number(changes(chainIDs) || changes(segids) || (followsOn.has(residue) && !followsOn.has(next)));
  });
}

function addAtoms(template: Template, atoms: TopologyData, positions: Slots): void {
  const recordOf = labelsOf("record type", atoms.recordTypes, 6, "ATOM");
  const nameOf = labelsOf("name", atoms.names, 4, "X");
  const altLocOf = labelsOf("alternate location", atoms.altLocs, 1, " ");
  const resnameOf = labelsOf("residue name", atoms.resnames, 4, "UNK");
  const icodeOf = labelsOf("insertion code", atoms.icodes, 1, " ");
  const elementOf = labelsOf("element", atoms.elements, 2);
  const chainOf = optionalLabels("chain ID", atoms.chainIDs, 1);
  const segidOf = optionalLabels("segment ID", atoms.segids, 4);
  const ends = chainEnds(atoms);
  for (let atom = 0; atom < atoms.nAtoms; atom++) {
    const [name, element] = [nameOf(atom), elementOf(atom).toUpperCase()];
    // An element's symbol ends in the name's second column, which is what tells calcium from an alpha carbon.
    const isFlush =
      name.length === 4 || /^\d/.test(name) || (element.length === 2 && name.toUpperCase().startsWith(element));
    const resid = fixedText("residue number", atoms.resids[atom] % RESID_WRAP, RESID, atom);
    const residue = resnameOf(atom).padStart(3).padEnd(4) + chainOf(atom).padEnd(1) + resid + icodeOf(atom);
    const occupancy = fixedText("occupancy", atoms.occupancies?.[atom] ?? 1, FACTOR, atom);
    const tempfactor = fixedText("temperature factor", atoms.tempfactors?.[atom] ?? 0, FACTOR, atom);
    template
      .text(`${recordOf(atom).padEnd(6)}${serialOf(atom)} ${(isFlush ? name : ` ${name}`).padEnd(4)}`)
      .text(`${altLocOf(atom)}${residue}   `)
      .numbers(positions, 3)
      .text(`${occupancy}${tempfactor}      ${segidOf(atom).padEnd(4)}${element.padStart(2)}  \n`);
    if (ends[atom]) template.text("TER\n");
  }
}

/** Serials that have wrapped would name the wrong atoms. */
function connections({ nAtoms, bonds }: TopologyData): string {
  if (!bonds || nAtoms >= SERIAL_WRAP) return "";
  const partners = Array.from({ length: nAtoms }, (): number[] => []);
  bonds.forEach((atom, end) => partners[atom].push(bonds[end ^ 1]));
  const lines: string[] = [];
  partners.forEach((others, atom) => {
    others.sort((a, b) => a - b);
    for (let from = 0; from < others.length; from += PARTNERS_A_LINE)
      lines.push(`CONECT${[atom, ...others.slice(from, from + PARTNERS_A_LINE)].map(serialOf).join("")}\n`);
  });
  return lines.join("");
}

function encoder(contents: Contents): Encoder {
  const atoms = contents.atoms as TopologyData;
  const lengths = new Slots("cell", { width: 9, decimals: 3 });
  const angles = new Slots("cell", { width: 7, decimals: 2 });
  const model = new Slots("model number", { width: 8, decimals: 0 });
  const positions = new Slots("position", { width: 8, decimals: 3 });
  const template = new Template().text("TITLE     ");
  const fillTitle = addTitle(template, contents);
  if (contents.cell) template.text("CRYST1").numbers(lengths, 3).numbers(angles, 3).text(" P 1           1\n");
  template.text("MODEL ").numbers(model).text("\n");
  addAtoms(template, atoms, positions);
  const bytes = template.text("ENDMDL\n").finish();
  return {
    frameBytes: bytes.length,
    encode(frame) {
      const dimensions = frame.cell ? dimensionsOf(frame.cell) : NO_CELL;
      fillTitle(bytes, frame);
      lengths.fill(bytes, dimensions);
      angles.fill(bytes, dimensions.slice(3));
      positions.fillVectors(bytes, frame.positions);
      return bytes;
    },
    number: (frame, place) => model.fill(frame, [place + 1]),
    tail: () => Buffer.from(`${connections(atoms)}END\n`),
  };
}

export const PDB_WRITER: Writer = { frames: "many", needs: ["names"], encoder };
