import { Viewable } from "../display/viewable.js";
import type { Members } from "./members.js";
import type { NumberColumnName, TextColumnName, Topology } from "./topology.js";
import type { Universe } from "./universe.js";

/**
 * What the topology says of a list of atoms, an entry an atom. An array of numbers is a copy that lasts until the
 * next `seek`: reading it in a loop is cheap, and changing it affects neither the group's methods nor another frame.
 */
export abstract class AtomColumns extends Viewable {
  abstract readonly universe: Universe;
  readonly #copies = new Map<string, { seeks: number; source: unknown; values: unknown }>();

  /** @internal */
  abstract get members(): Members;
  /** @internal */
  abstract get topology(): Topology;

  get length(): number {
    return this.members.indices.length;
  }

  /** Places in the Universe, from 0. */
  get indices(): Int32Array {
    return this.copyOf("indices", () => this.members.indices);
  }

  /** The file's serial numbers. */
  get ids(): Int32Array {
    return this.#numbers("ids", Int32Array);
  }

  get names(): readonly string[] {
    return this.#text("names");
  }

  get types(): readonly string[] {
    return this.#text("types");
  }

  get elements(): readonly string[] {
    return this.#text("elements");
  }

  get resnames(): readonly string[] {
    return this.#text("resnames");
  }

  get resids(): Int32Array {
    return this.#numbers("resids", Int32Array);
  }

  /** Places of the atoms' residues in the Universe, from 0. */
  get resindices(): Int32Array {
    return this.#numbers("resindices", Int32Array);
  }

  get icodes(): readonly string[] {
    return this.#text("icodes");
  }

  get altLocs(): readonly string[] {
    return this.#text("altLocs");
  }

  get segids(): readonly string[] {
    return this.#text("segids");
  }

  get chainIDs(): readonly string[] {
    return this.#text("chainIDs");
  }

  /** In amu. */
  get masses(): Float64Array {
    return this.copyOf("masses", () => this.topology.massesOf(this.members.indices));
  }

  /** In e. */
  get charges(): Float64Array {
    return this.#numbers("charges", Float64Array);
  }

  /** In Å, from a PQR file. */
  get radii(): Float64Array {
    return this.#numbers("radii", Float64Array);
  }

  get occupancies(): Float32Array {
    return this.#numbers("occupancies", Float32Array);
  }

  get tempfactors(): Float32Array {
    return this.#numbers("tempfactors", Float32Array);
  }

  /** @internal What `make` gives is kept, and users get a copy of it. */
  protected copyOf<T extends Int32Array | Float32Array | Float64Array>(key: string, make: () => T): T {
    const { seeks } = this.universe.trajectory;
    const source = this.members.remember(key, make);
    let copy = this.#copies.get(key);
    if (copy?.seeks !== seeks || copy.source !== source)
      this.#copies.set(key, (copy = { seeks, source, values: source.slice() }));
    return copy.values as T;
  }

  #text(column: TextColumnName): readonly string[] {
    return this.members.remember(column, () => {
      const { values, codes } = this.topology.text(column);
      return Object.freeze(Array.from(this.members.indices, (atom) => values[codes[atom]]));
    });
  }

  #numbers<T extends Int32Array | Float32Array | Float64Array>(
    column: NumberColumnName | "resids" | "resindices",
    kind: new (length: number) => T,
  ): T {
    return this.copyOf(column, () => {
      const all =
        column === "resids" || column === "resindices" ? this.topology.data[column] : this.topology.numbers(column);
      const values = new kind(this.length);
      this.members.indices.forEach((atom, i) => (values[i] = all[atom]));
      return values;
    });
  }
}
