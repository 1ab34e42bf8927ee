// How often each kind of hydrogen bond was seen. Every table has the most frequent first.
import type { Topology } from "../../model/topology.js";
import { checkOptions, finiteNumber, oneOf, refuse } from "../../support/arguments.js";
import { makeTable, type Table } from "../../support/table.js";
import { atomLabel, residueLabel } from "../atom-labels.js";
import { groupRows, largestFirst, take } from "../group-rows.js";
import type { HydrogenBondColumns } from "./search.js";

export interface OccupancyOptions {
  /** Between atoms, through any hydrogen, or between residues. Default: "atom". */
  readonly by?: "atom" | "residue";
  /** Leave out the pairs with a lower occupancy. Default: 0. */
  readonly minimum?: number;
}

/** A run's bonds. */
export interface Bonds extends HydrogenBondColumns {
  /** The place of each bond's frame in the run. */
  readonly step: Int32Array;
  readonly nFrames: number;
}

/** Rows share one string for each atom. */
function labels(atoms: Int32Array, label: (atom: number) => string): string[] {
  const known = new Map<number, string>();
  return Array.from(atoms, (atom) => {
    if (!known.has(atom)) known.set(atom, label(atom));
    return known.get(atom) as string;
  });
}

export function countByType({ donor, acceptor }: HydrogenBondColumns, topology: Topology): Table {
  const { resnames } = topology.data;
  const types = topology.text("types");
  const codes = new Map<string, number>();
  const kindOf = new Int32Array(topology.nAtoms).map((_, atom) => {
    const kind = `${resnames ? `${resnames.values[resnames.codes[atom]]}:` : ""}${types.values[types.codes[atom]]}`;
    if (!codes.has(kind)) codes.set(kind, codes.size);
    return codes.get(kind) as number;
  });
  const kinds = [...codes.keys()];
  const { firsts, sizes } = groupRows([take(kindOf, donor), take(kindOf, acceptor)]);
  const order = largestFirst(sizes);
  const named = (atoms: Int32Array): string[] => Array.from(order, (group) => kinds[kindOf[atoms[firsts[group]]]]);
  return makeTable({ donor: named(donor), acceptor: named(acceptor), count: take(sizes, order) });
}

export function countByPair({ donor, hydrogen, acceptor, nFrames }: Bonds): Table {
  const { firsts, sizes } = groupRows([donor, hydrogen, acceptor]);
  const order = largestFirst(sizes);
  const [rows, count] = [take(firsts, order), take(sizes, order)];
  return makeTable({
    donor: take(donor, rows),
    hydrogen: take(hydrogen, rows),
    acceptor: take(acceptor, rows),
    count,
    occupancy: new Float64Array(count).map((frames) => frames / nFrames),
  });
}

export function occupancy(bonds: Bonds, topology: Topology, options: OccupancyOptions): Table {
  checkOptions("occupancy", options, ["by", "minimum"]);
  const byResidue = oneOf("by", options.by ?? "atom", ["atom", "residue"]) === "residue";
  const minimum = finiteNumber("minimum", options.minimum ?? 0);
  if (minimum < 0 || minimum > 1) refuse("minimum", "a fraction from 0 to 1", minimum);
  const { donor, acceptor, step, nFrames } = bonds;
  const keys = [donor, acceptor].map((atoms) => (byResidue ? take(topology.data.resindices, atoms) : atoms));
  const { order, starts, firsts } = groupRows(keys);
  const frames = firsts.map((_, group) => {
    let distinct = 1;
    for (let at = starts[group] + 1; at < starts[group + 1]; at++)
      if (step[order[at]] !== step[order[at - 1]]) distinct++;
    return distinct;
  });
  const kept = largestFirst(frames).filter((group) => frames[group] / nFrames >= minimum);
  const rows = take(firsts, kept);
  const label = (atom: number): string => (byResidue ? residueLabel : atomLabel)(topology, atom);
  return makeTable({
    donor: take(keys[0], rows),
    acceptor: take(keys[1], rows),
    donorLabel: labels(take(donor, rows), label),
    acceptorLabel: labels(take(acceptor, rows), label),
    frames: take(frames, kept),
    occupancy: new Float64Array(kept).map((group) => frames[group] / nFrames),
  });
}
