// What the readers and the encoders of XTC, TRR and GRO share.

export const ANGSTROM_PER_NM = 10;

export const XTC_MAGIC = 1995;
export const MOST_UNPACKED_ATOMS = 9;
/** Up to where packed and plain frames differ. */
export const XTC_COMMON_HEADER = 56;

export const TRR_MAGIC = 1993;
/** Where a header's integers lie. The time and lambda follow them, in the frame's precision. */
export const TRR_AT = {
  box: 32,
  virial: 36,
  pressure: 40,
  positions: 52,
  velocities: 56,
  forces: 60,
  nAtoms: 64,
  step: 68,
};
export const TRR_INTEGERS_END = 76;
export const TRR_FIELDS = ["positions", "velocities", "forces"] as const;
/** From nm, nm/ps and kJ/mol/nm. */
export const TRR_SCALES = { positions: 10, velocities: 10, forces: 0.1 };

/** Atom and residue numbers start again from 0 here. */
export const GRO_WRAP = 100_000;
/** Where the box line's numbers go among the cell's nine: the diagonal comes first. */
export const GRO_BOX_ORDER = [0, 4, 8, 1, 2, 3, 5, 6, 7];
