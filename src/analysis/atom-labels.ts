// Short names of atoms and residues, for tables and legends.
import type { TextColumn, TopologyData } from "../formats/topology-data.js";
import type { Topology } from "../model/topology.js";

const textAt = (column: TextColumn | undefined, atom: number): string => column?.values[column.codes[atom]] ?? "";

/** One number for a residue's name and id. */
const nameKey = ({ resnames, resids }: TopologyData, atom: number): number =>
  resids[atom] * (resnames?.values.length ?? 1) + (resnames?.codes[atom] ?? 0);

const known = new WeakMap<TopologyData, Set<number>>();

/** The names and ids that residues of different segments share. */
function sharedNames(data: TopologyData, segments: TextColumn): Set<number> {
  let shared = known.get(data);
  if (shared) return shared;
  known.set(data, (shared = new Set()));
  const segmentOf = new Map<number, number>();
  for (let atom = 0; atom < data.nAtoms; atom++) {
    if (atom && data.resindices[atom] === data.resindices[atom - 1]) continue;
    const key = nameKey(data, atom);
    if ((segmentOf.get(key) ?? segments.codes[atom]) !== segments.codes[atom]) shared.add(key);
    segmentOf.set(key, segments.codes[atom]);
  }
  return shared;
}

/** The atom's residue, such as `ARG14`; with its segment if another has one of that name: `PROA:ARG14`. */
export function residueLabel({ data }: Topology, atom: number): string {
  const segments = [data.segids, data.chainIDs].find((column) => column && column.values.length > 1);
  const segment = segments && sharedNames(data, segments).has(nameKey(data, atom)) ? `${textAt(segments, atom)}:` : "";
  return `${segment}${textAt(data.resnames, atom)}${data.resids[atom]}${textAt(data.icodes, atom)}`;
}

/** Such as `ARG14:NH1`. */
export function atomLabel(topology: Topology, atom: number): string {
  const { names } = topology.data;
  return names ? `${residueLabel(topology, atom)}:${textAt(names, atom)}` : `atom ${atom}`;
}
