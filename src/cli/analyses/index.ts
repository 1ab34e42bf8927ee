import { angle, dihedral, distance } from "./centres.js";
import type { AnalysisCommand } from "./definition.js";
import { density } from "./density.js";
import { hbonds } from "./hydrogen-bonds.js";
import { msd } from "./msd.js";
import { closest, contacts, leaflets, q1q2, rdf, rdfSites } from "./pairs.js";
import { ramachandran, rgyr, rmsd, rmsf } from "./structure.js";

/** Each is a command, and a command of `bench`. */
export const ANALYSES: readonly AnalysisCommand[] = [
  rmsd,
  rmsf,
  rgyr,
  distance,
  angle,
  dihedral,
  ramachandran,
  rdf,
  rdfSites,
  contacts,
  q1q2,
  hbonds,
  closest,
  leaflets,
  density,
  msd,
];
