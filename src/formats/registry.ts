import type { Format } from "./format.js";
import { MDCRD } from "./amber/mdcrd.js";
import { PRMTOP } from "./amber/prmtop.js";
import { RST7 } from "./amber/restart.js";
import { CRD } from "./charmm-crd.js";
import { DCD } from "./dcd/dcd.js";
import { GRO } from "./gro.js";
import { LAMMPSDUMP } from "./lammps/dump.js";
import { MMCIF } from "./mmcif/mmcif.js";
import { MOL2 } from "./mol2.js";
import { NETCDF } from "./netcdf/netcdf.js";
import { PDB } from "./pdb/pdb.js";
import { PQR } from "./pdb/pqr.js";
import { PSF } from "./psf.js";
import { TPR } from "./tpr/tpr.js";
import { TRR } from "./trr.js";
import { XTC } from "./xtc.js";
import { XYZ } from "./xyz.js";

export const FORMATS: readonly Format[] = [
  // One format a line.
  XTC,
  TRR,
  DCD,
  NETCDF,
  TPR,
  PDB,
  GRO,
  MMCIF,
  PQR,
  MOL2,
  PSF,
  CRD,
  PRMTOP,
  MDCRD,
  RST7,
  LAMMPSDUMP,
  XYZ,
];
