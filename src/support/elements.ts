const PERIODS = [
  "H He",
  "Li Be B C N O F Ne",
  "Na Mg Al Si P S Cl Ar",
  "K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr",
  "Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe",
  "Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn",
  "Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og",
];

/** By atomic number; empty at 0. */
export const ELEMENT_SYMBOLS: readonly string[] = ["", ...PERIODS.join(" ").split(" ")];

const BY_UPPER_CASE = new Map(ELEMENT_SYMBOLS.map((symbol) => [symbol.toUpperCase(), symbol]));

/** The periodic table's spelling of a symbol in any case, or "" if it is not one. */
export function elementSymbol(text: string): string {
  return BY_UPPER_CASE.get(text.toUpperCase()) ?? "";
}
