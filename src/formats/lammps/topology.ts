import { elementSymbol } from "../../support/elements.js";
import { sharedArray } from "../../support/shared-array.js";
import type { InputFile } from "../input-file.js";
import { ifFilled, mapText, TextList } from "../text/columns.js";
import { checkAtomCount } from "../text/frames.js";
import { Lines } from "../text/lines.js";
import { assembleTopology, residuesByNumber } from "../text/topology.js";
import type { TextColumn, TopologyData } from "../topology-data.js";
import { AtomOrder, readSortedIds } from "./atom-order.js";
import { readHeader } from "./header.js";

/** What the first frame's columns say of the atoms. Molecules become residues. */
export function readDumpTopology(file: InputFile): TopologyData {
  const lines = new Lines(file);
  lines.expect("its first frame");
  const header = readHeader(lines);
  const { nAtoms, columns } = header;
  checkAtomCount(lines, lines.checkCount(nAtoms, 2 * Math.max(1, columns.length), "atoms"));
  const ids = readSortedIds(lines, header);
  const order = new AtomOrder(lines, columns, ids);

  const readers: ((atom: number) => void)[] = [];
  const numbers = (column: string): Float64Array | undefined => {
    const field = columns.indexOf(column);
    if (field < 0) return undefined;
    const values = sharedArray(Float64Array, nAtoms);
    readers.push((atom) => (values[atom] = lines.decimalField(field, column)));
    return values;
  };
  const text = (column: string): (() => TextColumn) | undefined => {
    const field = columns.indexOf(column);
    if (field < 0) return undefined;
    const [list, codes] = [new TextList(), sharedArray(Uint32Array, nAtoms)];
    readers.push((atom) => (codes[atom] = list.addField(lines, field)));
    return () => ({ values: list.finish().values, codes });
  };
  const [charges, masses] = [numbers("q"), numbers("mass")];
  const [types, symbols] = [text("type") ?? text("typelabel"), text("element")];
  const [resids, molecule] = [sharedArray(Int32Array, nAtoms).fill(1), columns.indexOf("mol")];
  if (molecule >= 0) readers.push((atom) => (resids[atom] = lines.integerField(molecule, "mol")));

  for (let line = 0; line < nAtoms; line++) {
    const atom = order.next();
    for (const read of readers) read(atom);
  }
  const names = symbols?.();
  return assembleTopology({
    ids,
    resids,
    resindices: residuesByNumber(resids),
    types: types?.(),
    names,
    // The column is free text, in which CA need not be calcium.
    elements: names && ifFilled(mapText(names, (name) => (elementSymbol(name) === name ? name : ""))),
    charges,
    masses,
  });
}
