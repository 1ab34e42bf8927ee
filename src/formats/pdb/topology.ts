import { elementSymbol } from "../../support/elements.js";
import { warn } from "../../support/warn.js";
import type { InputFile } from "../input-file.js";
import { ifFilled, mapText, NumberList } from "../text/columns.js";
import { Lines } from "../text/lines.js";
import { isDigit } from "../text/numbers.js";
import { assembleTopology } from "../text/topology.js";
import type { TopologyData } from "../topology-data.js";
import { Connections } from "./conect.js";
import { packLabel, unpackLabels } from "./labels.js";
import { eachAtomOfFirstModel } from "./models.js";
import { Numbering } from "./numbering.js";
import { residueNumberEnd, ResidueNumbers } from "./residue-numbers.js";

/** Occupancies or B-factors. Programs put anything there, so a malformed one costs its column and not the file. */
class OptionalColumn {
  private readonly values = new NumberList(Float32Array);
  private isPresent = false;
  private fault = "";

  constructor(
    private readonly what: string,
    private readonly from: number,
    private readonly whenBlank: number,
  ) {}

  add(lines: Lines): void {
    const to = this.from + 6;
    const value = lines.decimalOrNaN(this.from, to);
    this.values.push(Number.isNaN(value) ? this.whenBlank : value);
    if (!Number.isNaN(value)) this.isPresent = true;
    else if (!this.fault && !lines.isBlank(this.from, to))
      this.fault = `${lines.file.path}, line ${lines.number}: ${lines.quote(this.from, to)} is not a number`;
  }

  finish(): Float32Array | undefined {
    if (this.fault) warn(`${this.fault}, so the ${this.what} are left out.`);
    return this.isPresent && !this.fault ? this.values.finish() : undefined;
  }
}

export function readPdbTopology(file: InputFile): TopologyData {
  const lines = new Lines(file);
  const [ids, resids, names, resnames, segids, types, letters] = Array.from(
    { length: 7 },
    () => new NumberList(Int32Array),
  );
  const occupancies = new OptionalColumn("occupancies", 54, 1);
  const tempfactors = new OptionalColumn("B-factors", 60, 0);
  const [serials, residues] = [new Numbering(5), new ResidueNumbers()];
  const connections = new Connections(serials);
  let id = 0;

  const addAtom = (): void => {
    if (lines.length < 47) lines.fail(`the atom's record ends before its coordinates do: ${lines.quote()}`);
    const { bytes, start } = lines;
    // A sixth or seventh digit of the serial number may take the blanks after ATOM.
    const serial = serials.next(lines, isDigit(bytes[start + 5]) ? 4 : 6, 11);
    ids.push((id = Number.isNaN(serial) ? id + 1 : serial));
    const name = packLabel(lines, 12, 16);
    const resname = packLabel(lines, 17, 21);
    const segid = packLabel(lines, 72, 76);
    const chain = bytes[start + 21];
    const icode = residueNumberEnd(lines) === 26 ? bytes[start + 26] : 0;
    names.push(name);
    resnames.push(resname);
    segids.push(segid);
    types.push(packLabel(lines, 76, 78));
    // The one-letter labels: the record's initial, the alternate location, the chain and the insertion code.
    letters.push(bytes[start] | (bytes[start + 16] << 8) | (chain << 16) | (icode << 24));
    resids.push(residues.next(lines, name, resname, chain, segid));
    occupancies.add(lines);
    tempfactors.add(lines);
  };
  eachAtomOfFirstModel(lines, addAtom, () => connections.add(lines));
  connections.addRest(lines);

  const [initials, altLocs, chainIDs, icodes] = [0, 1, 2, 3].map((byte) => unpackLabels(letters.view, byte, 1));
  const symbols = unpackLabels(types.view);
  const elements = ifFilled(mapText(symbols, elementSymbol));
  const bonds = connections.bonds(ids.view, file.path);
  return assembleTopology({
    recordTypes: mapText(initials, (initial) => (initial === "A" ? "ATOM" : "HETATM")),
    ids: ids.finish(),
    names: unpackLabels(names.view),
    altLocs,
    resnames: unpackLabels(resnames.view),
    chainIDs,
    resids: resids.finish(),
    icodes,
    segids: ifFilled(unpackLabels(segids.view)) ?? ifFilled(chainIDs),
    occupancies: occupancies.finish(),
    tempfactors: tempfactors.finish(),
    types: elements && symbols,
    elements,
    bonds,
    bondsArePartial: bonds && true,
  });
}
