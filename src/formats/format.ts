// The contract between a file format and the rest of pmda. Units are Å, ps, amu, e and kJ/mol.
import type { Cell } from "../support/cell.js";
import type { Spans } from "../support/spans.js";
import type { InputFile } from "./input-file.js";
import type { Writer } from "./output.js";
import type { TopologyData } from "./topology-data.js";

export type FrameField = "positions" | "velocities" | "forces";

/** The thermodynamic state that a replica was in. */
export interface ReplicaState {
  readonly temperature?: number;
  readonly pH?: number;
  readonly indices?: readonly number[];
  /** What each index counts, in the codes of Amber's remd_dimtype. */
  readonly kinds?: readonly number[];
}

export interface FrameHeader {
  /** Null where the file does not say. */
  readonly time: number | null;
  readonly cell: Cell | null;
  readonly step?: number;
  readonly state?: ReplicaState;
}

/**
 * What one pass over a file learnt, so that no worker repeats it. It is plain data, with long arrays in shared
 * memory. A format extends it with its own layout.
 */
export interface FrameIndex {
  readonly nAtoms: number;
  readonly nFrames: number;
}

/** Synchronous random access to frames. Cheap to make, and holds no buffer of a frame's size: an ensemble has hundreds. */
export interface FrameReader {
  header(frame: number): FrameHeader;
  /**
   * Writes x, y, z of the atoms in `spans` (others too, if that is cheaper) at 3 × their index in `out`, which has room
   * for all atoms. `atoms`, if given, lists in ascending order the only ones in `spans` that are needed.
   * Returns false if the frame lacks the field.
   */
  read(frame: number, field: FrameField, spans: Spans, out: Float32Array, atoms?: Int32Array): boolean;
  /** Writes just `atoms`, which ascend, one after another. For a format that must go through the others to find them. */
  pick?(frame: number, field: FrameField, atoms: Int32Array, out: Float32Array): boolean;
  /** Whether the frame holds the field. Left out by formats whose frames hold positions and nothing else. */
  has?(frame: number, field: FrameField): boolean;
}

/** What the topology knows and a trajectory format may not record itself. */
export interface IndexHints {
  readonly nAtoms?: number;
  /** alpha, beta and gamma, for formats that store only the cell's lengths. */
  readonly cellAngles?: readonly [number, number, number];
}

export interface FrameCodec<Index extends FrameIndex = FrameIndex> {
  /** Finds the whole frames, and warns once of a last frame cut short. */
  index(file: InputFile, hints: IndexHints): Index;
  reader(file: InputFile, index: Index): FrameReader;
}

export interface Format {
  /** Upper case, as the `format` option and messages spell it. */
  readonly name: string;
  /** Lower case, without the dot. */
  readonly extensions: readonly string[];
  /** For the docs' table: who writes it, and what pmda takes from it. */
  readonly programs: string;
  readonly holds: string;
  /** Whether the file's first bytes (up to 64 KiB) look like this format. Never throws. */
  recognises(head: Buffer): boolean;
  readTopology?(file: InputFile): TopologyData;
  readonly frames?: FrameCodec;
  readonly writers?: readonly Writer[];
}
