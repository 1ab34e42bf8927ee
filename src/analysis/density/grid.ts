// A finished density, and its units.
import type { Voxels } from "./voxels.js";

export interface DensityGrid extends Voxels {
  /** By voxel, z varying fastest: (i, j, k) is at `(i * shape[1] + j) * shape[2] + k`. */
  readonly values: Float64Array;
}

export type DensityUnits = "A^-3" | "nm^-3" | "molar" | "water" | "TIP3P" | "TIP4P" | "SPC";

/** 1 mol/L in Å⁻³. */
const MOLAR = 6.02214076e-4;
/** In g/mol. This and the densities at 298 K and 1 bar, in g/cm³, are those that MDAnalysis uses. */
const WATER_MASS = 18.016;

const bulk = (name: string, density: number): { size: number; label: string } => ({
  size: (1000 * density * MOLAR) / WATER_MASS,
  label: `× bulk ${name}`,
});

/** Each unit's size in Å⁻³. */
export const UNITS: Record<DensityUnits, { size: number; label: string }> = {
  "A^-3": { size: 1, label: "Å⁻³" },
  "nm^-3": { size: 1e-3, label: "nm⁻³" },
  molar: { size: MOLAR, label: "mol/L" },
  water: bulk("water", 0.997),
  TIP3P: bulk("TIP3P", 1.002),
  TIP4P: bulk("TIP4P", 1.001),
  SPC: bulk("SPC", 0.985),
};
