/** Text by atom, stored once a distinct value: atom i has `values[codes[i]]`. */
export interface TextColumn {
  readonly values: readonly string[];
  readonly codes: Uint32Array;
}

/** What a file says of its atoms. Every column has an entry an atom; one that the file lacks is left out, not guessed. */
export interface TopologyData {
  readonly nAtoms: number;
  /** From 0 and without gaps, numbered in order of first appearance. */
  readonly resindices: Int32Array;
  readonly resids: Int32Array;
  readonly names?: TextColumn;
  readonly resnames?: TextColumn;
  readonly segids?: TextColumn;
  readonly chainIDs?: TextColumn;
  readonly icodes?: TextColumn;
  readonly altLocs?: TextColumn;
  readonly types?: TextColumn;
  /** Symbols as in the periodic table ("Na"); empty where the file leaves an atom's out. */
  readonly elements?: TextColumn;
  readonly recordTypes?: TextColumn;
  readonly moltypes?: TextColumn;
  readonly molnums?: Int32Array;
  /** The file's own serial numbers. */
  readonly ids?: Int32Array;
  readonly masses?: Float64Array;
  readonly charges?: Float64Array;
  readonly radii?: Float64Array;
  readonly occupancies?: Float32Array;
  readonly tempfactors?: Float32Array;
  /** Pairs of atom indices, flat, each bond once. */
  readonly bonds?: Int32Array;
  /** Set where the format lists only some bonds, as PDB's CONECT records do; the rest are guessed. */
  readonly bondsArePartial?: boolean;
  /** alpha, beta and gamma, where the topology records them for its trajectories (Amber). */
  readonly cellAngles?: readonly [number, number, number];
}
