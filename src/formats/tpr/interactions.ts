// GROMACS numbers its kinds of interaction by their place in one list, which has grown over the versions. A file holds
// the parameters of each interaction in use, and for each molecule a list of atoms for every kind.
import { distinctBonds } from "../text/topology.js";
import type { TprInput } from "./input.js";

/** How many reals and integers the parameters take. */
type Size = readonly [reals: number, integers?: number];

interface Kind {
  readonly name: string;
  /** Left out for mere energy terms. */
  readonly size?: Size;
  /** The tpx version that added it. */
  readonly since?: number;
  readonly isBond?: boolean;
}

function energyTerms(names: string, since?: number): Kind[] {
  return names.split(" ").map((name) => ({ name, since }));
}

function kindsIn(version: number): Kind[] {
  const generalisedBorn: Size = [(version < 68 ? 4 : 0) + (version < 113 ? 5 : 0)];
  // Several kinds gained parameters for a second state.
  const statesFrom = (added: number): number => (version < added ? 1 : 2);
  const kinds: Kind[] = [
    { name: "bond", size: [4], isBond: true },
    { name: "G96 bond", size: [4], isBond: true },
    { name: "Morse", size: [3 * statesFrom(79)], isBond: true },
    { name: "cubic bond", size: [3], isBond: true },
    { name: "connection", size: [0], isBond: true },
    { name: "harmonic potential", size: [4], isBond: true },
    { name: "FENE", size: [2], isBond: true },
    { name: "tabulated bond", size: [2, 1], isBond: true },
    { name: "tabulated bond without exclusions", size: [2, 1], isBond: true },
    { name: "restraint potential", size: [8], isBond: true, since: 70 },
    { name: "angle", size: [4] },
    { name: "G96 angle", size: [4] },
    { name: "restricted angle", size: [2 * statesFrom(134)], since: 98 },
    { name: "linear angle", size: [4], since: 76 },
    { name: "cross bond-bond", size: [3] },
    { name: "cross bond-angle", size: [4] },
    { name: "Urey-Bradley", size: [4 * statesFrom(79)] },
    { name: "quartic angle", size: [6] },
    { name: "tabulated angle", size: [2, 1] },
    { name: "proper dihedral", size: [4, 1] },
    { name: "Ryckaert-Bellemans", size: [12] },
    { name: "restricted dihedral", size: [2 * statesFrom(134)], since: 98 },
    { name: "combined bending-torsion", size: [6 * statesFrom(134)], since: 98 },
    { name: "Fourier dihedral", size: [12] },
    { name: "improper dihedral", size: [4] },
    { name: "periodic improper", size: [4, 1] },
    { name: "tabulated dihedral", size: [2, 1] },
    { name: "CMAP", size: [0, 2], since: 65 },
    { name: "GB 1-2", size: generalisedBorn, since: 60 },
    { name: "GB 1-3", size: generalisedBorn, since: 61 },
    { name: "GB 1-4", size: generalisedBorn, since: 61 },
    ...energyTerms("GB-polarisation nonpolar-solvation", 72),
    { name: "LJ 1-4", size: [4] },
    ...energyTerms("Coulomb-14"),
    { name: "LJ and Coulomb 1-4", size: [5] },
    { name: "LJ and Coulomb pair", size: [4] },
    { name: "LJ", size: [2] },
    { name: "Buckingham", size: [3] },
    ...energyTerms("LJ-LR Buckingham-LR dispersion Coulomb-SR Coulomb-LR RF-exclusion Coulomb-reciprocal"),
    ...energyTerms("LJ-reciprocal", 93),
    ...energyTerms("DPD"),
    { name: "polarisation", size: [1] },
    { name: "water polarisation", size: [6] },
    { name: "Thole polarisation", size: [version < 127 ? 4 : 3] },
    { name: "anharmonic polarisation", size: [3], since: 76 },
    { name: "position restraint", size: [12] },
    { name: "flat-bottomed restraint", size: [5, 1], since: 90 },
    { name: "distance restraint", size: [4, 2] },
    ...energyTerms("distance-violation"),
    { name: "orientation restraint", size: [3, 3] },
    ...energyTerms("orientation-deviation"),
    { name: "angle restraint", size: [4, 1] },
    { name: "angle restraint to z", size: [4, 1] },
    { name: "dihedral restraint", size: version < 82 ? [3, 2] : [6] },
    ...energyTerms("dihedral-violation"),
    { name: "constraint", size: [2], isBond: true },
    { name: "constraint without exclusions", size: [2], isBond: true },
    { name: "SETTLE", size: [2] },
    { name: "virtual site 1", size: [0], since: 121 },
    { name: "virtual site 2", size: [1] },
    { name: "virtual site 2fd", size: [1], since: 118 },
    { name: "virtual site 3", size: [2] },
    { name: "virtual site 3fd", size: [2] },
    { name: "virtual site 3fad", size: [2] },
    { name: "virtual site 3out", size: [3] },
    { name: "virtual site 4fd", size: [3] },
    { name: "virtual site 4fdn", size: [3] },
    { name: "virtual site N", size: [1, 1] },
    ...energyTerms("pull"),
    ...energyTerms("density-fitting", 117),
    ...energyTerms("quantum"),
    { name: "neural network", size: [0], since: 137 },
    ...energyTerms("potential kinetic total conserved temperature"),
    ...energyTerms("virial-temperature", 69),
    ...energyTerms("dispersion-pressure", 66),
    ...energyTerms("pressure dH/dl-constraints dV/dl dK/dl"),
    ...energyTerms("dV/dl-Coulomb dV/dl-VdW dV/dl-bonded dV/dl-restraints dV/dl-temperature", 79),
  ];
  return kinds.filter(({ since = 0 }) => since <= version);
}

export function skipForceField(input: TprInput): void {
  const kinds = kindsIn(input.version);
  input.skipValues(0, 1);
  let [reals, integers] = [0, 0];
  for (let left = input.count("sets of parameters"); left > 0; left--) {
    const { name, size } = kinds[input.index("kind of interaction", kinds.length)];
    if (!size) input.fail(`it has parameters for "${name}", which takes none. The file is damaged.`);
    reals += size[0];
    integers += size[1] ?? 0;
  }
  // The repulsion's power, always a double, and the scale of 1-4 charges precede the parameters.
  if (input.version >= 66) input.skip(8);
  input.skipValues(1 + reals, integers);
}

/** Reads the lists of all kinds, and returns their bonds as flat pairs, each once. */
export function readBonds(input: TprInput, nAtoms: number): Int32Array {
  const bonds: number[] = [];
  const atom = (): number => input.index("atom", nAtoms);
  for (const { name, isBond } of kindsIn(input.version)) {
    const length = input.count(`entries for "${name}"`);
    const end = input.position + 4 * length;
    if (!isBond && name !== "SETTLE") input.skipValues(0, length);
    while (input.position < end) {
      input.skipValues(0, 1);
      const first = atom();
      if (isBond) bonds.push(first, atom());
      // Old files name only the oxygen of a water, which its hydrogens follow.
      else
        for (const next of [1, 2]) bonds.push(first, input.version < 78 ? Math.min(first + next, nAtoms - 1) : atom());
    }
    if (input.position !== end) input.fail(`the list for "${name}" is damaged.`);
  }
  return distinctBonds(Int32Array.from(bonds), nAtoms);
}
