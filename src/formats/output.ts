// The contract between a format's encoder and the writing of files. Units are pmda's, as in format.ts.
import type { Cell } from "../support/cell.js";
import type { ReplicaState } from "./format.js";
import type { TopologyData } from "./topology-data.js";

/** What all frames of a file have in common. It is plain data. */
export interface Contents {
  readonly nAtoms: number;
  /** The written atoms, if the writer needs labels. */
  readonly atoms?: TopologyData;
  /** One frame's, to show what kind of cell the frames have. */
  readonly cell: Cell | null;
  /** One frame's, to show which values the frames have. */
  readonly state?: ReplicaState;
  readonly hasTimes: boolean;
  readonly velocities: boolean;
  readonly forces: boolean;
  /** For XTC: steps in a nanometre. */
  readonly precision: number;
}

export interface OutputFrame {
  /** Its number in the trajectory that it comes from. */
  readonly frame: number;
  /** Zero without times, which is how formats that must have one say so. */
  readonly time: number;
  readonly step: number;
  readonly cell: Cell | null;
  readonly state?: ReplicaState;
  readonly positions: Float32Array;
  readonly velocities?: Float32Array;
  readonly forces?: Float32Array;
}

/** The frames that a file ends up with. */
export interface Clock {
  readonly times: readonly number[];
  readonly steps: readonly number[];
}

/** A file is a head, frames that do not depend on one another, and a tail. */
export interface Encoder {
  /** Left out where frames differ in size. */
  readonly frameBytes?: number;
  /** Its length does not depend on `clock`. */
  head?(clock: Clock): Uint8Array;
  /** Valid until the next call. */
  encode(frame: OutputFrame): Uint8Array;
  /** Writes a frame's place in the file, from 0, into its bytes. Only for frames of one size. */
  number?(bytes: Uint8Array, place: number): void;
  tail?(): Uint8Array;
}

/** Besides positions. "vectors" means that the cell is stored whole, and not as lengths and angles. */
export type Ability = "velocities" | "forces" | "vectors" | "precision";
/** What is guessed where the topology lacks it. */
export type Need = "names" | "types" | "masses" | "bonds";

export interface Writer {
  /** Default: the format's own. */
  readonly extensions?: readonly string[];
  /** How many frames a file holds. */
  readonly frames: "many" | "one" | "none";
  readonly can?: readonly Ability[];
  /** A writer that needs names writes a topology. */
  readonly needs?: readonly Need[];
  encoder(contents: Contents): Encoder;
}

/** A value that a format cannot hold. Whoever catches it adds the file, and the atom's name. */
export class Unwritable extends Error {
  /** @param atom A place among the written atoms. */
  constructor(
    reason: string,
    readonly atom?: number,
  ) {
    super(reason);
  }
}

/** The same in every file, which holds no date or version either, so that equal frames give equal bytes. */
export const TITLE = "Written by pmda";

/** The value at `index` of an array with three values an atom. */
export function unwritableValue(what: string, values: Float32Array, index: number, why: string): Unwritable {
  const value = Number(values[index].toPrecision(7));
  const reason = Number.isFinite(value) ? why : "is not a finite number";
  return new Unwritable(`the ${what}'s ${"xyz"[index % 3]}, ${value}, ${reason}.`, Math.floor(index / 3));
}
