import { elementSymbol } from "../../support/elements.js";
import { warn } from "../../support/warn.js";
import type { InputFile } from "../input-file.js";
import { ifFilled, mapText, NumberList, TextList } from "../text/columns.js";
import { Lines } from "../text/lines.js";
import { isDigit } from "../text/numbers.js";
import { assembleTopology } from "../text/topology.js";
import type { TopologyData } from "../topology-data.js";
import { Connections } from "./conect.js";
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
  const [recordTypes, names, altLocs, resnames, chainIDs, icodes, segids, types] = TextList.several(8);
  const [ids, resids] = [new NumberList(Int32Array), new NumberList(Int32Array)];
  const occupancies = new OptionalColumn("occupancies", 54, 1);
  const tempfactors = new OptionalColumn("B-factors", 60, 0);
  const [serials, residues] = [new Numbering(5), new ResidueNumbers()];
  const connections = new Connections(serials);
  let id = 0;

  const addAtom = (): void => {
    if (lines.length < 47) lines.fail(`the atom's record ends before its coordinates do: ${lines.quote()}`);
    // A sixth or seventh digit of the serial number may take the blanks after ATOM.
    const serialStart = isDigit(lines.byte(5)) ? 4 : 6;
    recordTypes.add(lines, 0, serialStart);
    const serial = serials.next(lines, serialStart, 11);
    ids.push((id = Number.isNaN(serial) ? id + 1 : serial));
    const name = names.add(lines, 12, 16);
    altLocs.add(lines, 16, 17);
    const resname = resnames.add(lines, 17, 21);
    resids.push(residues.next(lines, name, resname, chainIDs.add(lines, 21, 22), segids.add(lines, 72, 76)));
    icodes.add(lines, residueNumberEnd(lines), 27);
    occupancies.add(lines);
    tempfactors.add(lines);
    types.add(lines, 76, 78);
  };
  eachAtomOfFirstModel(lines, addAtom, () => connections.add(lines));
  connections.addRest(lines);

  const [chains, symbols, serialNumbers] = [chainIDs.finish(), types.finish(), ids.finish()];
  const elements = ifFilled(mapText(symbols, elementSymbol));
  const bonds = connections.bonds(serialNumbers, file.path);
  return assembleTopology({
    recordTypes: recordTypes.finish(),
    ids: serialNumbers,
    names: names.finish(),
    altLocs: altLocs.finish(),
    resnames: resnames.finish(),
    chainIDs: chains,
    resids: resids.finish(),
    icodes: icodes.finish(),
    segids: ifFilled(segids.finish()) ?? ifFilled(chains),
    occupancies: occupancies.finish(),
    tempfactors: tempfactors.finish(),
    types: elements && symbols,
    elements,
    bonds,
    bondsArePartial: bonds && true,
  });
}
