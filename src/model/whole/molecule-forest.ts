// Which atoms hang together, without guessing bonds: that would read a whole frame and need the elements.
import type { TextColumn, TopologyData } from "../../formats/topology-data.js";
import { BondGraph } from "../bond-graph.js";
import { NUCLEIC_RESIDUES, PROTEIN_RESIDUES } from "../residue-names.js";
import type { Topology } from "../topology.js";

/** A tree for each molecule, in which every atom is near its parent when the molecule is whole. */
export interface MoleculeForest {
  /** By atom; -1 for a root. */
  readonly parents: Int32Array;
  /** In Å: an atom and its parent that are farther apart than this in every image may not hang together after all. */
  readonly reach: number;
}

/** Neighbours in the file, within a residue or along a chain; also in a file of Cα atoms or of beads. */
const SEQUENCE_REACH = 8;
/** Where nothing is known of molecules. Shorter than any hydrogen bond. */
const COVALENT_REACH = 1.4;
const CHAIN_ENDS = new Set(["OXT", "OT2", "OC2", "H3T", "HO3'"]);
const CHAIN_MARKS = new Set(["CA", "BB"]);
const [MARKS_CHAIN, ENDS_CHAIN] = [1, 2];
const CALCIUM = /^(CA|CAL|CA2\+?|ION)$/i;

const forests = new WeakMap<Topology, MoleculeForest>();

function parentsByBonds(nAtoms: number, bonds: Int32Array): Int32Array {
  const { starts, neighbours } = new BondGraph(nAtoms, bonds);
  const UNSEEN = -2;
  const parents = new Int32Array(nAtoms).fill(UNSEEN);
  const queue = new Int32Array(nAtoms);
  for (let root = 0; root < nAtoms; root++) {
    if (parents[root] !== UNSEEN) continue;
    parents[root] = -1;
    queue[0] = root;
    for (let next = 0, end = 1; next < end; next++) {
      const atom = queue[next];
      for (let at = starts[atom]; at < starts[atom + 1]; at++) {
        if (parents[neighbours[at]] !== UNSEEN) continue;
        parents[neighbours[at]] = atom;
        queue[end++] = neighbours[at];
      }
    }
  }
  return parents;
}

function tester(column: TextColumn | undefined, test: (text: string) => boolean): (atom: number) => boolean {
  const passes = column?.values.map(test);
  return column && passes ? (atom) => passes[column.codes[atom]] : () => false;
}

/** Each atom hangs on the one before it, in a residue and from one residue of a protein or nucleic acid to the next. */
function parentsBySequence(data: TopologyData): Int32Array {
  const { nAtoms, resindices, resids, names, resnames, segids, chainIDs } = data;
  const hasChainName = tester(resnames, (name) => PROTEIN_RESIDUES.has(name) || NUCLEIC_RESIDUES.has(name));
  const isCalcium = tester(resnames, (name) => CALCIUM.test(name));
  const roles = Uint8Array.from(names?.values ?? [], (name) =>
    CHAIN_MARKS.has(name) ? MARKS_CHAIN : CHAIN_ENDS.has(name) ? ENDS_CHAIN : 0,
  );
  const codes = names?.codes;
  const parents = new Int32Array(nAtoms);
  let isChainOpen = false;
  for (let first = 0, end = 0; first < nAtoms; first = end) {
    let found = 0;
    for (; end < nAtoms && resindices[end] === resindices[first]; end++) {
      parents[end] = end - 1;
      if (codes) found |= roles[codes[end]];
    }
    const isInChain = hasChainName(first) || ((found & MARKS_CHAIN) !== 0 && !isCalcium(first));
    const continues =
      isChainOpen &&
      isInChain &&
      Math.abs(resids[first] - resids[first - 1]) <= 1 &&
      segids?.codes[first] === segids?.codes[first - 1] &&
      chainIDs?.codes[first] === chainIDs?.codes[first - 1];
    if (!continues) parents[first] = -1;
    isChainOpen = isInChain && !(found & ENDS_CHAIN);
  }
  return parents;
}

function grow({ data, nResidues }: Topology): MoleculeForest {
  if (data.bonds?.length && !data.bondsArePartial)
    return { parents: parentsByBonds(data.nAtoms, data.bonds), reach: Infinity };
  const knowsResidues = nResidues > 1 || data.resnames?.values.some(Boolean) || data.names?.values.includes("CA");
  return { parents: parentsBySequence(data), reach: knowsResidues ? SEQUENCE_REACH : COVALENT_REACH };
}

export function moleculeForest(topology: Topology): MoleculeForest {
  let forest = forests.get(topology);
  if (!forest) forests.set(topology, (forest = grow(topology)));
  return forest;
}
