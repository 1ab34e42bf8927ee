import type { TextColumn, TopologyData } from "../formats/topology-data.js";
import { MissingDataError } from "../support/errors.js";
import { type NumberArray, shared, sharedArray } from "../support/shared-array.js";
import { warn } from "../support/warn.js";
import { BondGraph } from "./bond-graph.js";
import { type Geometry, guessBonds } from "./guess/bonds.js";
import { BEAD, ELEMENTS, UNKNOWN } from "./guess/elements.js";
import { describeAtom, type Identities, identify, residueSizes } from "./guess/identify.js";

export type TextColumnName =
  | "names"
  | "resnames"
  | "segids"
  | "chainIDs"
  | "icodes"
  | "altLocs"
  | "types"
  | "elements"
  | "recordTypes"
  | "moltypes";
export type NumberColumnName = "ids" | "charges" | "radii" | "occupancies" | "tempfactors" | "molnums";

const SPOKEN: Partial<Record<TextColumnName | NumberColumnName, string>> = {
  names: "atom names",
  resnames: "residue names",
  chainIDs: "chain IDs",
  types: "atom types",
  recordTypes: "record types",
  moltypes: "molecule types",
  molnums: "molecule numbers",
  tempfactors: "temperature factors",
};
const FULL_TOPOLOGY = "Open the simulation's own topology, such as a TPR, PSF or prmtop file.";

function inSharedMemory(data: TopologyData): TopologyData {
  const entries = Object.entries(data).map(([key, value]) => {
    if (ArrayBuffer.isView(value)) return [key, shared(value as NumberArray)];
    return [key, value?.codes ? { values: value.values, codes: shared(value.codes) } : value];
  });
  return Object.fromEntries(entries) as TopologyData;
}

/** What is known of the atoms, in columns that threads share. What the file lacks is guessed on first need. */
export class Topology {
  readonly data: TopologyData;
  readonly nAtoms: number;
  readonly #derived = new Map<TextColumnName, TextColumn>();
  #nResidues?: number;
  #ids?: Int32Array;
  #identities?: Identities;
  #bondGraph?: BondGraph;
  #hasWarnedOfMasses = false;

  /** @param source The file, for messages. */
  constructor(
    data: TopologyData,
    readonly source: string,
  ) {
    this.data = inSharedMemory(data);
    this.nAtoms = data.nAtoms;
  }

  /** For a trajectory opened alone: one residue of atoms without names. */
  static nameless(nAtoms: number, source: string): Topology {
    const [resindices, resids] = [sharedArray(Int32Array, nAtoms), sharedArray(Int32Array, nAtoms).fill(1)];
    return new Topology({ nAtoms, resindices, resids }, source);
  }

  get nResidues(): number {
    if (this.#nResidues === undefined) {
      const { resindices } = this.data;
      let last = -1;
      for (let atom = 0; atom < resindices.length; atom++) if (resindices[atom] > last) last = resindices[atom];
      this.#nResidues = last + 1;
    }
    return this.#nResidues;
  }

  /** Which of elements, masses and bonds the file lacks, wholly or in part. */
  get guessed(): string[] {
    const { elements, masses, bonds, bondsArePartial } = this.data;
    const lacks = {
      elements: !elements || elements.values.includes(""),
      masses: !masses,
      bonds: !bonds || bondsArePartial,
    };
    return Object.entries(lacks).flatMap(([what, isLacking]) => (isLacking ? [what] : []));
  }

  text(column: TextColumnName): TextColumn {
    const own = this.data[column];
    if (own && column !== "elements") return own;
    let derived = this.#derived.get(column);
    if (!derived) this.#derived.set(column, (derived = this.#derive(column)));
    return derived;
  }

  numbers<Column extends NumberColumnName>(column: Column): NonNullable<TopologyData[Column]>;
  numbers(column: NumberColumnName): NumberArray {
    const own = this.data[column];
    if (own) return own;
    if (column !== "ids") throw this.#lacks(column);
    return (this.#ids ??= new Int32Array(this.nAtoms).map((_, atom) => atom + 1));
  }

  /** In amu. Refuses only if the mass of one of these atoms is neither in the file nor to be guessed. */
  massesOf(indices: Int32Array): Float64Array {
    const masses = new Float64Array(indices.length);
    const own = this.data.masses;
    if (own) {
      for (let at = 0; at < indices.length; at++) masses[at] = own[indices[at]];
      return masses;
    }
    const { codes, nGuessed } = this.#identify();
    for (let at = 0; at < indices.length; at++) {
      masses[at] = ELEMENTS[codes[indices[at]]].mass;
      if (Number.isNaN(masses[at])) throw this.#cannotGuess("masses", indices[at]);
    }
    if (!this.#hasWarnedOfMasses && indices.length > 0) {
      this.#hasWarnedOfMasses = true;
      warn(
        `${this.source} has no masses; they were guessed from ${nGuessed ? "atom and residue names" : "its elements"}.`,
      );
    }
    return masses;
  }

  /** The file's bonds. `firstFrame` is called only if some must be guessed. */
  bondGraph(firstFrame: () => Geometry): BondGraph {
    const { bonds, bondsArePartial } = this.data;
    return (this.#bondGraph ??= new BondGraph(
      this.nAtoms,
      bonds && !bondsArePartial ? bonds : this.#guessBonds(firstFrame),
    ));
  }

  #identify(): Identities {
    return (this.#identities ??= identify(this.data, this.nResidues));
  }

  #derive(column: TextColumnName): TextColumn {
    const everywhere = (value: string): TextColumn => ({ values: [value], codes: new Uint32Array(this.nAtoms) });
    if (column === "icodes" || column === "altLocs") return everywhere("");
    if (column === "segids") {
      const { chainIDs } = this.data;
      return chainIDs?.values.some(Boolean) ? chainIDs : everywhere("SYSTEM");
    }
    const { names, masses, elements } = this.data;
    if ((column !== "elements" && column !== "types") || !(names ?? masses ?? elements)) throw this.#lacks(column);
    if (column === "elements") return this.#elements();
    const { values, codes } = this.text("elements");
    return { values: values.map((symbol) => symbol.toUpperCase()), codes };
  }

  #elements(): TextColumn {
    const identities = this.#identify();
    const values: string[] = [];
    const places = new Int32Array(ELEMENTS.length).fill(-1);
    const codes = new Uint32Array(this.nAtoms);
    for (let atom = 0; atom < this.nAtoms; atom++) {
      const code = identities.codes[atom];
      if (places[code] < 0) {
        const { symbol } = ELEMENTS[code];
        places[code] = values.includes(symbol) ? values.indexOf(symbol) : values.push(symbol) - 1;
      }
      codes[atom] = places[code];
    }
    const stranger = identities.codes.findIndex((code) => code === UNKNOWN.code || code === BEAD.code);
    const notes = [
      identities.nGuessed > 0 &&
        `the elements of ${identities.nGuessed} atoms were guessed from their names${this.data.masses ? " and masses" : ""}`,
      stranger >= 0 && `some particles have no known element, such as ${describeAtom(this.data, stranger)}`,
    ].filter(Boolean);
    if (notes.length > 0) warn(`${this.source}: ${notes.join("; ")}.`);
    return { values, codes };
  }

  #guessBonds(firstFrame: () => Geometry): Int32Array {
    const identities = this.#identify();
    const { bonds = new Int32Array(0), resindices } = this.data;
    const sizes = residueSizes(this.data, this.nResidues);
    const isListed = new Uint8Array(this.nAtoms);
    for (const atom of bonds) isListed[atom] = 1;
    let [nInMolecules, nStrangers, stranger] = [0, 0, -1];
    for (let atom = 0; atom < this.nAtoms; atom++) {
      if (sizes[resindices[atom]] === 1) continue;
      nInMolecules++;
      if (isListed[atom] || !Number.isNaN(ELEMENTS[identities.codes[atom]].mass)) continue;
      if (nStrangers++ === 0) stranger = atom;
    }
    if (2 * nStrangers > nInMolecules) throw this.#cannotGuess("bonds", stranger);
    const pairs = guessBonds(this.data, identities, firstFrame());
    const left =
      nStrangers > 0
        ? ` ${nStrangers} atoms of unknown element got none, such as ${describeAtom(this.data, stranger)}.`
        : "";
    const lack = bonds.length > 0 ? "lists only some bonds; the others" : "has no bonds; they";
    warn(`${this.source} ${lack} were guessed from the distances in the first frame.${left}`);
    return pairs;
  }

  #lacks(column: TextColumnName | NumberColumnName): MissingDataError {
    const wayOut = this.data.names ? "" : " Open a topology with it: Universe.open(topology, trajectory).";
    return new MissingDataError(`${this.source} has no ${SPOKEN[column] ?? column}.${wayOut}`);
  }

  #cannotGuess(what: "masses" | "bonds", atom: number): MissingDataError {
    const why = this.#identify().codes[atom] === BEAD.code ? "is a coarse-grained bead" : "is of no known element";
    return new MissingDataError(
      `${this.source} has no ${what}, and they cannot be guessed: ${describeAtom(this.data, atom)} ${why}. ${FULL_TOPOLOGY}`,
    );
  }
}
