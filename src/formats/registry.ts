import type { Format } from "./format.js";
import { XTC } from "./xtc.js";

export const FORMATS: readonly Format[] = [
  // One format a line.
  XTC,
import { PDB } from "./pdb/pdb.js";
import { GRO } from "./gro.js";

export const FORMATS: readonly Format[] = [
  // One format a line.
  PDB,
  GRO,
];
