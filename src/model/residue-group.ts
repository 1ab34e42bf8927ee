import { Viewable } from "../display/viewable.js";
import type { View } from "../display/views.js";
import type { AtomGroup } from "./atom-group.js";
import { listedIndices } from "./frame-range.js";
import { ascending } from "./index-sets.js";
import { atomFacts } from "./summary.js";
import type { Topology } from "./topology.js";
import type { Universe } from "./universe.js";

export interface Residue {
  /** Its place in the Universe, from 0. */
  readonly resindex: number;
  readonly resid: number;
  readonly resname: string;
  readonly segid: string;
  readonly atoms: AtomGroup;
}

/** Residue r has the atoms from `atoms[starts[r]]` up to `atoms[starts[r + 1]]`. They need not be neighbours in the file. */
export interface ResidueAtoms {
  readonly starts: Int32Array;
  readonly atoms: Int32Array;
}

const known = new WeakMap<Topology, ResidueAtoms>();

export function residueAtoms(topology: Topology): ResidueAtoms {
  let table = known.get(topology);
  if (!table) {
    const { resindices } = topology.data;
    const starts = new Int32Array(topology.nResidues + 1);
    for (const residue of resindices) starts[residue + 1]++;
    for (let residue = 1; residue < starts.length; residue++) starts[residue] += starts[residue - 1];
    const [next, atoms] = [starts.slice(), new Int32Array(topology.nAtoms)];
    resindices.forEach((residue, atom) => (atoms[next[residue]++] = atom));
    known.set(topology, (table = { starts, atoms }));
  }
  return table;
}

/** Residues in the order of the file. Its arrays have an entry a residue. */
export class ResidueGroup extends Viewable {
  readonly universe: Universe;
  readonly #resindices: Int32Array;
  #firstAtoms: AtomGroup | undefined;
  #atoms: AtomGroup | undefined;

  /** @internal */
  constructor(universe: Universe, resindices: Int32Array) {
    super();
    this.universe = universe;
    this.#resindices = resindices;
  }

  get length(): number {
    return this.#resindices.length;
  }

  get resindices(): Int32Array {
    return this.firstAtoms.resindices;
  }

  get resids(): Int32Array {
    return this.firstAtoms.resids;
  }

  get resnames(): readonly string[] {
    return this.firstAtoms.resnames;
  }

  get segids(): readonly string[] {
    return this.firstAtoms.segids;
  }

  /** All atoms of the residues. */
  get atoms(): AtomGroup {
    if (!this.#atoms) {
      const { starts, atoms } = residueAtoms(this.universe.topology);
      const all = new Int32Array(
        this.#resindices.reduce((sum, residue) => sum + starts[residue + 1] - starts[residue], 0),
      );
      let to = 0;
      for (const residue of this.#resindices)
        for (let at = starts[residue]; at < starts[residue + 1]; at++) all[to++] = atoms[at];
      this.#atoms = this.universe.groupOf(ascending(all));
    }
    return this.#atoms;
  }

  /** @internal */
  get firstAtoms(): AtomGroup {
    const { starts, atoms } = residueAtoms(this.universe.topology);
    return (this.#firstAtoms ??= this.universe.groupOf(this.#resindices.map((residue) => atoms[starts[residue]])));
  }

  /** A negative place counts from the end. */
  at(place: number): Residue {
    const [i] = listedIndices("place", this.length, [place]);
    const { starts, atoms } = residueAtoms(this.universe.topology);
    const resindex = this.#resindices[i];
    const own = this.universe.groupOf(atoms.subarray(starts[resindex], starts[resindex + 1]));
    return { resindex, resid: this.resids[i], resname: this.resnames[i], segid: this.segids[i], atoms: own };
  }

  *[Symbol.iterator](): Generator<Residue, void, undefined> {
    for (let place = 0; place < this.length; place++) yield this.at(place);
  }

  /** @internal */
  views(): View[] {
    return [{ title: "ResidueGroup", facts: atomFacts(this.atoms).reverse() }];
  }
}
