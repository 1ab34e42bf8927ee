// The body of a TPR file: the box, a table of names, the force field, each type of molecule once, blocks that repeat
// those types, groups, and then positions and velocities.
import type { InputFile } from "../input-file.js";
import { TprInput } from "./input.js";
import { readBonds, skipForceField } from "./interactions.js";

const KINDS_OF_GROUP = 10;

export interface Atom {
  readonly name: string;
  readonly type: string;
  readonly resname: string;
  /** From 0 within its molecule. */
  readonly residue: number;
  readonly mass: number;
  readonly charge: number;
  readonly atomicNumber: number;
}

export interface MoleculeType {
  readonly name: string;
  readonly atoms: readonly Atom[];
  readonly bonds: Int32Array;
}

export interface Block {
  readonly type: MoleculeType;
  readonly nMolecules: number;
}

export interface System {
  readonly nAtoms: number;
  readonly blocks: readonly Block[];
  readonly bondsBetweenMolecules: Int32Array;
  readonly box: readonly number[] | null;
  readonly width: number;
  readonly starts: { readonly positions?: number; readonly velocities?: number };
}

function repeat<T>(length: number, item: () => T): T[] {
  const items: T[] = [];
  while (items.length < length) items.push(item());
  return items;
}

function readAtoms(input: TprInput, symbol: () => string): Atom[] {
  const [nAtoms, nResidues] = [input.count("atoms in a molecule", 44), input.count("residues in a molecule")];
  const numbers = repeat(nAtoms, () => {
    const [mass, charge] = [input.real(input.width), input.real(input.width)];
    // The second state's mass and charge, the type's number in both states, and the kind of particle.
    input.skipValues(2, 1);
    input.skip(2 * input.stored(2));
    return { mass, charge, residue: input.index("residue", nResidues), atomicNumber: input.int() };
  });
  const [names, types] = [repeat(nAtoms, symbol), repeat(nAtoms, symbol)];
  input.skipValues(0, nAtoms);
  const resnames = repeat(nResidues, () => {
    const name = symbol();
    // The residue's number and insertion code.
    if (input.version >= 63) input.skip(4 + input.stored(1));
    return name;
  });
  return numbers.map((atom, i) => ({ ...atom, name: names[i], type: types[i], resname: resnames[atom.residue] }));
}

function readMoleculeType(input: TprInput, symbol: () => string): MoleculeType {
  const [name, atoms] = [symbol(), readAtoms(input, symbol)];
  const bonds = readBonds(input, atoms.length);
  input.skipValues(0, input.count("charge groups") + 1);
  input.skipValues(0, input.count("lists of exclusions") + input.count("exclusions") + 1);
  return { name, atoms, bonds };
}

function readBlock(input: TprInput, types: readonly MoleculeType[]): Block {
  const [type, nMolecules] = [types[input.index("type of molecule", types.length)], input.count("molecules")];
  input.skipValues(0, 1);
  for (let state = 0; state < 2; state++) input.skipValues(3 * input.count("restrained positions"), 0);
  return { type, nMolecules };
}

/** What lies between the molecules and the positions. */
function skipTables(input: TprInput): void {
  const { version } = input;
  if (version < 128) {
    const nTypes = input.count("atom types");
    const solvationParameters = version < 60 ? 3 : 5;
    input.skipValues(version < 113 ? solvationParameters * nTypes : 0, nTypes);
  }
  if (version >= 65) input.skipValues(input.count("correction maps") * input.int() ** 2 * 4, 0);
  for (let kind = 0; kind < KINDS_OF_GROUP; kind++) input.skipValues(0, input.count("groups"));
  input.skipValues(0, input.count("names of groups"));
  for (let kind = 0; kind < KINDS_OF_GROUP; kind++) input.skip(input.count("atoms in groups", 1) * input.stored(1));
  if (version >= 120) input.skipValues(0, input.long());
}

export function readSystem(file: InputFile): System {
  const input: TprInput = new TprInput(file);
  const { version, width, nAtoms, holds } = input;
  if (!holds.topology || nAtoms === 0) input.fail("the file holds no atoms.");
  const box = holds.box ? repeat(9, () => input.real(width)) : null;
  // The box's relative shape and its velocity, then the thermostats' state.
  input.skipValues((box ? 18 : 0) + input.nCouplingGroups * (version < 69 ? 2 : 1), 0);
  const symbols = repeat(input.count("names", 8), () => input.string());
  const symbol = (): string => symbols[input.index("name", symbols.length)];
  // The system's title.
  symbol();
  skipForceField(input);
  const types = repeat(input.count("types of molecule"), () => readMoleculeType(input, symbol));
  const blocks = repeat(input.count("blocks of molecules"), () => readBlock(input, types));
  const inBlocks = blocks.reduce((sum, { type, nMolecules }) => sum + nMolecules * type.atoms.length, 0);
  if (inBlocks !== nAtoms || input.int() !== nAtoms)
    input.fail(`its molecules have ${inBlocks} atoms, but its header claims ${nAtoms}. The file is damaged.`);
  const bondsBetweenMolecules = version >= 103 && input.flag() ? readBonds(input, nAtoms) : new Int32Array();
  skipTables(input);
  const vectors = (present: boolean): number | undefined => {
    if (!present) return undefined;
    input.skipValues(3 * nAtoms, 0);
    return input.position - 3 * nAtoms * width;
  };
  const starts = { positions: vectors(holds.positions), velocities: vectors(holds.velocities) };
  return { nAtoms, blocks, bondsBetweenMolecules, box, width, starts };
}
