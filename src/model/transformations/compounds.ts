// The sets of atoms that move as one across the cell's faces: molecules or residues.
import { shared } from "../../support/shared-array.js";
import { type Spans, spansOf } from "../../support/spans.js";
import { BondGraph } from "../bond-graph.js";
import { WATER_RESIDUES } from "../residue-names.js";
import type { Topology } from "../topology.js";
import type { Universe } from "../universe.js";

/** Plain data in shared memory. Compound k has the places from `starts[k]` up to `starts[k + 1]`. */
export interface CompoundData {
  readonly starts: Int32Array;
  /** By place: an atom, and the atom at an earlier place that it is tied to. */
  readonly atoms: Int32Array;
  readonly parents: Int32Array;
  /** By atom. */
  readonly compoundOf: Int32Array;
  /** By compound: 1 for a water molecule or a single atom. */
  readonly isSolvent: Uint8Array;
}

/** All atoms of a system, as one spanning tree for each compound. They are numbered in the order of their first atoms. */
export class Compounds {
  constructor(readonly data: CompoundData) {}

  /** By compound: 1 if it has one of these atoms. */
  marked(atoms: Int32Array): Uint8Array {
    const marks = new Uint8Array(this.data.starts.length - 1);
    for (let i = 0; i < atoms.length; i++) marks[this.data.compoundOf[atoms[i]]] = 1;
    return marks;
  }

  /** Those of the marked compounds, or of all, that reach into `spans`; and the spans of all their atoms. */
  within(spans: Spans, marks?: Uint8Array): { list: Int32Array; spans: Spans } {
    const { compoundOf, starts } = this.data;
    const isMet = new Uint8Array(starts.length - 1);
    for (let i = 0; i < spans.length; i += 2)
      for (let atom = spans[i]; atom < spans[i + 1]; atom++)
        isMet[compoundOf[atom]] = marks ? marks[compoundOf[atom]] : 1;
    const [list, atoms]: number[][] = [[], []];
    for (let compound = 0; compound < isMet.length; compound++) if (isMet[compound]) list.push(compound);
    for (let atom = 0; atom < compoundOf.length; atom++) if (isMet[compoundOf[atom]]) atoms.push(atom);
    return { list: Int32Array.from(list), spans: spansOf(Int32Array.from(atoms)) };
  }
}

function treesOf(graph: BondGraph, { data: { resnames, resindices } }: Topology): Compounds {
  const { nAtoms, neighbours, fragments, nFragments } = graph;
  const [atoms, parents] = [new Int32Array(nAtoms), new Int32Array(nAtoms)];
  const starts = new Int32Array(nFragments + 1).fill(nAtoms);
  const isSolvent = new Uint8Array(nFragments);
  const isWater = resnames?.values.map((name) => WATER_RESIDUES.has(name));
  const isPlaced = new Uint8Array(nAtoms);
  let end = 0;
  const place = (atom: number, parent: number): void => {
    isPlaced[atom] = 1;
    atoms[end] = atom;
    parents[end++] = parent;
  };
  for (let first = 0; first < nAtoms; first++) {
    if (isPlaced[first]) continue;
    const start = (starts[fragments[first]] = end);
    place(first, first);
    for (let at = start; at < end; at++)
      for (let bond = graph.starts[atoms[at]]; bond < graph.starts[atoms[at] + 1]; bond++)
        if (!isPlaced[neighbours[bond]]) place(neighbours[bond], atoms[at]);
    const isOneWater = resnames && isWater?.[resnames.codes[first]] && resindices[atoms[end - 1]] === resindices[first];
    isSolvent[fragments[first]] = end - start === 1 || isOneWater ? 1 : 0;
  }
  return new Compounds({
    starts: shared(starts),
    atoms: shared(atoms),
    parents: shared(parents),
    compoundOf: shared(fragments),
    isSolvent: shared(isSolvent),
  });
}

/** Flat pairs: each atom with the one before it in its residue. */
function residueLinks({ data: { resindices }, nResidues }: Topology): number[] {
  const last = new Int32Array(nResidues).fill(-1);
  const links: number[] = [];
  resindices.forEach((residue, atom) => {
    if (last[residue] >= 0) links.push(last[residue], atom);
    last[residue] = atom;
  });
  return links;
}

/** By residue: 1 if it may hold many molecules, as where a file has no residues. A true one repeats no atom name. */
function findLumps({ data: { names, resnames, resindices }, nResidues }: Topology): Uint8Array {
  const isLump = new Uint8Array(nResidues);
  if (!names || !resnames) return isLump.fill(1);
  const lastSeenIn = new Int32Array(names.values.length).fill(-1);
  resindices.forEach((residue, atom) => {
    if (lastSeenIn[names.codes[atom]] === residue) isLump[residue] = 1;
    lastSeenIn[names.codes[atom]] = residue;
  });
  return isLump;
}

/**
 * The bonds, and a tie wherever they leave a residue in pieces: topologies list none for virtual sites. A site in a
 * residue of its own is known by its molecule number and by having no mass.
 */
function moleculeGraph(topology: Topology, bonds: BondGraph): BondGraph {
  const { molnums, masses, resindices } = topology.data;
  const { fragments, starts, nAtoms } = bonds;
  const isLump = findLumps(topology);
  const links = residueLinks(topology);
  const ties: number[] = [];
  for (let i = 0; i < links.length; i += 2) {
    const [before, atom] = [links[i], links[i + 1]];
    if (fragments[before] === fragments[atom]) continue;
    if (molnums ? molnums[before] === molnums[atom] : !isLump[resindices[atom]]) ties.push(before, atom);
  }
  if (molnums && masses)
    for (let atom = 1; atom < nAtoms; atom++)
      if (masses[atom] === 0 && starts[atom] === starts[atom + 1] && molnums[atom] === molnums[atom - 1])
        ties.push(atom - 1, atom);
  if (!ties.length) return bonds;
  const pairs = new Int32Array(bonds.pairs.length + ties.length);
  pairs.set(bonds.pairs);
  pairs.set(ties, bonds.pairs.length);
  return new BondGraph(nAtoms, pairs);
}

const known = { molecules: new WeakMap<Topology, Compounds>(), residues: new WeakMap<Topology, Compounds>() };

/** Worked out once a topology, which the members of an ensemble share. */
export function compoundsOf(universe: Universe, kind: keyof typeof known): Compounds {
  const { topology } = universe;
  let compounds = known[kind].get(topology);
  if (!compounds) {
    const graph =
      kind === "molecules"
        ? moleculeGraph(topology, universe.bondGraph)
        : new BondGraph(topology.nAtoms, Int32Array.from(residueLinks(topology)));
    known[kind].set(topology, (compounds = treesOf(graph, topology)));
  }
  return compounds;
}
