import { DCD } from "./dcd/dcd.js";
import type { Format } from "./format.js";
import { GRO } from "./gro.js";
import { NETCDF } from "./netcdf/netcdf.js";
import { PDB } from "./pdb/pdb.js";
import { TPR } from "./tpr/tpr.js";
import { TRR } from "./trr.js";
import { XTC } from "./xtc.js";

export const FORMATS: readonly Format[] = [
  // One format a line.
  XTC,
  TRR,
  DCD,
  NETCDF,
  TPR,
  PDB,
  GRO,
];
