// PQR: PDB's records with a charge and a radius after the position, in columns of any width.
import { elementSymbol } from "../../support/elements.js";
import type { Format } from "../format.js";
import type { InputFile } from "../input-file.js";
import { ifFilled, mapText, NumberList, ResidueLabels, TextList } from "../text/columns.js";
import { readFields } from "../text/frames.js";
import { checkLastNumber } from "../text/last-number.js";
import { Lines } from "../text/lines.js";
import { isDigit, isLetter } from "../text/numbers.js";
import { assembleTopology } from "../text/topology.js";
import type { TopologyData } from "../topology-data.js";
import { eachAtomOfFirstModel, modelFrames } from "./models.js";
import { flavourOf } from "./recognise.js";

const [STAR, MINUS, POINT] = [42, 45, 46];
const [CHARGE, RADIUS, ELEMENT] = [3, 4, 5];

/** Splits the line from x on, where a minus sign may be all that separates two numbers. Returns x's column. */
function splitNumbers(lines: Lines): number {
  let x = lines.find(POINT);
  while (x > 0 && !isDigit(lines.byte(x + 1))) x = lines.find(POINT, x + 1);
  while (x > 0 && isDigit(lines.byte(x - 1))) x--;
  if (lines.byte(x - 1) === MINUS) x--;
  const { bounds } = lines;
  lines.split(x < 0 ? lines.length : x);
  for (let field = 0; field < Math.min(lines.nFields, RADIUS); field++) {
    const minus = lines.find(MINUS, lines.from(field) + 1);
    if (minus < 0 || minus >= lines.to(field) || !isDigit(lines.byte(minus - 1))) continue;
    bounds.length = 2 * lines.nFields++;
    bounds.splice(2 * field + 1, 0, minus, minus);
  }
  if (lines.nFields <= RADIUS) lines.fail(`expected a position, a charge and a radius, but found ${lines.quote()}`);
  return x;
}

function readTopology(file: InputFile): TopologyData {
  const lines = new Lines(file);
  const [recordTypes, names, resnames, chainIDs, symbols] = TextList.several(5);
  const [charges, radii] = [new NumberList(Float64Array), new NumberList(Float64Array)];
  const [ids, residues] = [new NumberList(Int32Array), new ResidueLabels()];
  eachAtomOfFirstModel(lines, () => {
    const x = splitNumbers(lines);
    charges.push(lines.decimalField(CHARGE, "the charge"));
    radii.push(lines.decimalField(RADIUS, "the radius"));
    if (lines.nFields > ELEMENT) symbols.addField(lines, ELEMENT);
    else symbols.addText("");
    const recordEnd = lines.startsWith("ATOM") ? 4 : 6;
    recordTypes.add(lines, 0, recordEnd);
    // Labels that fill PDB's columns run together, and only those columns tell them apart.
    const nLabels = lines.split(recordEnd, x);
    const runTogether = nLabels > 1 && lines.from(1) < 16 && lines.to(1) > 17;
    if (nLabels < (runTogether ? 3 : 4) || nLabels > 5)
      lines.fail(`expected a number, a name, a residue and its number, but found ${lines.quote(recordEnd, x)}`);
    ids.push(lines.byte(lines.from(0)) === STAR ? ids.length + 1 : lines.integerField(0, "the atom number"));
    const resname = runTogether ? 1 : 2;
    names.add(lines, lines.from(1), runTogether ? 16 : lines.to(1));
    resnames.add(lines, runTogether ? 17 : lines.from(resname), lines.to(resname));
    const label = lines.from(nLabels - 1);
    const number = isLetter(lines.byte(label)) ? label + 1 : label;
    chainIDs.add(lines, lines.to(resname), number);
    residues.add(lines, number, x);
  });
  const chains = ifFilled(chainIDs.finish());
  return assembleTopology({
    recordTypes: recordTypes.finish(),
    ids: ids.finish(),
    names: names.finish(),
    resnames: resnames.finish(),
    chainIDs: chains,
    segids: chains,
    resids: residues.resids.finish(),
    icodes: residues.icodes.finish(),
    charges: charges.finish(),
    radii: radii.finish(),
    elements: ifFilled(mapText(symbols.finish(), elementSymbol)),
  });
}

export const PQR: Format = {
  name: "PQR",
  extensions: ["pqr"],
  programs: "PDB2PQR, CPPTRAJ, GROMACS",
  holds: "names, residues, chains, charges, radii; models as frames",
  recognises: (head) => flavourOf(head) === "PQR",
  readTopology,
  frames: modelFrames({
    check(lines) {
      if (!lines.exhausted) return;
      splitNumbers(lines);
      checkLastNumber(lines, lines.frame === 0);
    },
    read(lines, out, at) {
      splitNumbers(lines);
      readFields(lines, 0, out, at);
    },
  }),
};
