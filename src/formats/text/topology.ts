import { shared, sharedArray } from "../../support/shared-array.js";
import type { TopologyData } from "../topology-data.js";
import { NumberList } from "./columns.js";

type Columns = Omit<TopologyData, "nAtoms" | "resindices"> & { readonly resindices?: Int32Array };

/** Completes a topology. Unless `resindices` says otherwise, a residue is a run of atoms that agree on its labels. */
export function assembleTopology(columns: Columns): TopologyData {
  const present = Object.fromEntries(Object.entries(columns).filter(([, column]) => column !== undefined)) as Columns;
  return { ...present, nAtoms: columns.resids.length, resindices: columns.resindices ?? residuesByRun(columns) };
}

function residuesByRun({ resids, resnames, icodes, segids, chainIDs }: Columns): Int32Array {
  const resindices = sharedArray(Int32Array, resids.length);
  for (const column of [resnames, icodes, segids, chainIDs]) {
    if (!column || column.values.length < 2) continue;
    const { buffer, byteOffset, length } = column.codes;
    markChanges(new Int32Array(buffer, byteOffset, length), resindices);
  }
  markChanges(resids, resindices);
  for (let atom = 1; atom < resindices.length; atom++) resindices[atom] += resindices[atom - 1];
  return resindices;
}

function markChanges(labels: Int32Array, changes: Int32Array): void {
  for (let atom = 1; atom < labels.length; atom++) changes[atom] |= Number(labels[atom] !== labels[atom - 1]);
}

/** Residues for formats in which a residue's atoms share a number but need not be neighbours. */
export function residuesByNumber(resids: Int32Array): Int32Array {
  const resindexOf = new Map<number, number>();
  const resindices = resids.map((resid) => {
    if (!resindexOf.has(resid)) resindexOf.set(resid, resindexOf.size);
    return resindexOf.get(resid) ?? 0;
  });
  return shared(resindices);
}

/** Flat pairs of atom indices with each bond once, lower index first, and without bonds from an atom to itself. */
export function distinctBonds(pairs: Int32Array, nAtoms: number): Int32Array {
  const keys = new Float64Array(pairs.length / 2);
  for (let bond = 0; bond < keys.length; bond++) {
    const a = pairs[2 * bond];
    const b = pairs[2 * bond + 1];
    keys[bond] = Math.min(a, b) * nAtoms + Math.max(a, b);
  }
  keys.sort();
  const bonds = new NumberList(Int32Array);
  for (let bond = 0; bond < keys.length; bond++) {
    const low = Math.floor(keys[bond] / nAtoms);
    const high = keys[bond] - low * nAtoms;
    if (low === high || (bond > 0 && keys[bond] === keys[bond - 1])) continue;
    bonds.push(low);
    bonds.push(high);
  }
  return bonds.finish();
}
