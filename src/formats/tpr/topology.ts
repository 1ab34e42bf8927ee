// Spreads the types of molecule over the whole system, and names segments and chains as MDAnalysis does.
import { ELEMENT_SYMBOLS } from "../../support/elements.js";
import { type NumberArray, shared, sharedArray } from "../../support/shared-array.js";
import { distinctBonds } from "../text/topology.js";
import type { TextColumn, TopologyData } from "../topology-data.js";
import type { Atom, Block, System } from "./system.js";

type ValueOf<T> = (atom: Atom, block: Block, blockIndex: number) => T;

/** Fills a column with a value for each atom of a type, plus a number that grows by `growth` a molecule. */
function spread<T extends NumberArray>(
  column: T,
  blocks: readonly Block[],
  valueOf: ValueOf<number>,
  growth: (block: Block) => number = () => 0,
): T {
  let [at, base] = [0, 0];
  blocks.forEach((block, blockIndex) => {
    if (block.nMolecules === 0) return;
    const values = Float64Array.from(block.type.atoms, (atom) => valueOf(atom, block, blockIndex));
    const step = growth(block);
    for (let molecule = 0; molecule < block.nMolecules; molecule++, base += step)
      for (let i = 0; i < values.length; i++) column[at++] = base + values[i];
  });
  return column;
}

function textColumn({ nAtoms, blocks }: System, textOf: ValueOf<string>): TextColumn {
  const known = new Map<string, number>();
  const codes = spread(sharedArray(Uint32Array, nAtoms), blocks, (...where) => {
    const text = textOf(...where);
    if (!known.has(text)) known.set(text, known.size);
    return known.get(text) ?? 0;
  });
  return { values: [...known.keys()], codes };
}

function residueIndices({ nAtoms, blocks }: System): Int32Array {
  const ranks = new Map<Block["type"], Map<number, number>>();
  for (const type of new Set(blocks.map((block) => block.type)))
    ranks.set(type, new Map([...new Set(type.atoms.map((atom) => atom.residue))].map((residue, i) => [residue, i])));
  return spread(
    sharedArray(Int32Array, nAtoms),
    blocks,
    (atom, { type }) => ranks.get(type)?.get(atom.residue) ?? 0,
    ({ type }) => ranks.get(type)?.size ?? 0,
  );
}

function allBonds({ nAtoms, blocks, bondsBetweenMolecules }: System): Int32Array {
  const length = blocks.reduce((sum, { type, nMolecules }) => sum + nMolecules * type.bonds.length, 0);
  const bonds = sharedArray(Int32Array, length + bondsBetweenMolecules.length);
  let [at, first] = [0, 0];
  for (const { type, nMolecules } of blocks)
    for (let molecule = 0; molecule < nMolecules; molecule++, first += type.atoms.length)
      for (const atom of type.bonds) bonds[at++] = first + atom;
  bonds.set(bondsBetweenMolecules, length);
  return bondsBetweenMolecules.length ? distinctBonds(bonds, nAtoms) : bonds;
}

export function topologyOf(system: System): TopologyData {
  const { nAtoms, blocks } = system;
  const resindices = residueIndices(system);
  const molnums = spread(
    sharedArray(Int32Array, nAtoms),
    blocks,
    () => 0,
    () => 1,
  );
  const elements = textColumn(system, ({ atomicNumber }) => ELEMENT_SYMBOLS[atomicNumber] ?? "");
  return {
    nAtoms,
    resindices,
    resids: shared(resindices.map((resindex) => resindex + 1)),
    molnums,
    names: textColumn(system, ({ name }) => name),
    types: textColumn(system, ({ type }) => type),
    resnames: textColumn(system, ({ resname }) => resname),
    moltypes: textColumn(system, (_, { type }) => type.name),
    segids: textColumn(system, (_, { type }, blockIndex) => `seg_${blockIndex}_${type.name}`),
    chainIDs: textColumn(system, (_, { type }) => type.name.replace(/^Protein_chain_/, "")),
    ...(elements.values.some(Boolean) && { elements }),
    masses: spread(sharedArray(Float64Array, nAtoms), blocks, ({ mass }) => mass),
    charges: spread(sharedArray(Float64Array, nAtoms), blocks, ({ charge }) => charge),
    bonds: allBonds(system),
  };
}
