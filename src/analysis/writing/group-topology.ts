import type { Need } from "../../formats/output.js";
import type { TextColumn, TopologyData } from "../../formats/topology-data.js";
import type { AtomGroup } from "../../model/atom-group.js";

const TEXTS = [
  "names",
  "resnames",
  "segids",
  "chainIDs",
  "icodes",
  "altLocs",
  "types",
  "elements",
  "recordTypes",
] as const;
const NUMBERS = ["charges", "occupancies", "tempfactors"] as const;

/** Numbers the values that occur at `indices` from 0, in order of first appearance. */
function renumber(column: ArrayLike<number>, indices: Int32Array): { distinct: number[]; codes: Int32Array } {
  const places = new Map<number, number>();
  const codes = indices.map((atom) => {
    if (!places.has(column[atom])) places.set(column[atom], places.size);
    return places.get(column[atom]) as number;
  });
  return { distinct: [...places.keys()], codes };
}

function textOf({ values, codes }: TextColumn, indices: Int32Array): TextColumn {
  const kept = renumber(codes, indices);
  return { values: kept.distinct.map((code) => values[code]), codes: new Uint32Array(kept.codes.buffer) };
}

function bondsAmong(pairs: Int32Array, indices: Int32Array, nAtoms: number): Int32Array {
  const places = new Int32Array(nAtoms).fill(-1);
  indices.forEach((atom, place) => (places[atom] = place));
  return pairs.map((atom) => places[atom]).filter((place, end, ends) => place >= 0 && ends[end ^ 1] >= 0);
}

/** The topology of a group alone. What its file lacks is guessed only if it is among `needs`. */
export function topologyOf(group: AtomGroup, needs: readonly Need[]): TopologyData {
  const { topology, members, universe } = group;
  const { indices } = members;
  const { data } = topology;
  const columns: Record<string, unknown> = {};
  for (const name of TEXTS) {
    const column = needs.includes(name as Need) ? topology.text(name) : data[name];
    if (column) columns[name] = textOf(column, indices);
  }
  for (const name of NUMBERS) {
    const column = data[name];
    if (column) columns[name] = Float64Array.from(indices, (atom) => column[atom]);
  }
  const bonds = needs.includes("bonds") ? universe.bondGraph.pairs : data.bonds;
  return {
    ...columns,
    nAtoms: indices.length,
    resindices: renumber(data.resindices, indices).codes,
    resids: indices.map((atom) => data.resids[atom]),
    masses: needs.includes("masses") ? topology.massesOf(indices) : undefined,
    bonds: bonds && bondsAmong(bonds, indices, topology.nAtoms),
    bondsArePartial: !needs.includes("bonds") && data.bondsArePartial,
  };
}
