import type { TextColumn } from "../formats/topology-data.js";
import type { AtomGroup } from "./atom-group.js";

const SHOWN = 6;
const count = (value: number): string => value.toLocaleString("en-US");

/** The commonest values among some atoms, with how often each occurs. */
function commonest(column: TextColumn | undefined, atoms: Int32Array): string {
  if (!column || !atoms.length) return "";
  const tally = new Uint32Array(column.values.length);
  for (const atom of atoms) tally[column.codes[atom]]++;
  const present = [...tally.keys()].filter((code) => tally[code]).sort((a, b) => tally[b] - tally[a]);
  const listed = present.slice(0, SHOWN).map((code) => `${column.values[code]} ${count(tally[code])}`);
  return ` (${listed.join(", ")}${present.length > SHOWN ? ", …" : ""})`;
}

export function atomFacts({ members, residues, topology: { data } }: AtomGroup): [string, string][] {
  return [
    ["atoms", count(members.indices.length) + commonest(data.names, members.indices)],
    ["residues", count(residues.length) + commonest(data.resnames, residues.firstAtoms.members.indices)],
  ];
}
