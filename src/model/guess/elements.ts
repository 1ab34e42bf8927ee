// Symbol, standard atomic weight (amu; a long-lived isotope's for the unstable) and covalent radius (Å; Cordero et al.,
// Dalton Trans. 2008). Deuterium is listed since neutron structures give it as an element.
const TABLE = `
H 1.008 0.31   D 2.0141 0.31  He 4.0026 0.28  Li 6.941 1.28   Be 9.0122 0.96  B 10.811 0.84   C 12.011 0.76
N 14.007 0.71  O 15.999 0.66  F 18.998 0.57   Ne 20.1797 0.58 Na 22.98977 1.66 Mg 24.305 1.41 Al 26.9815 1.21
Si 28.0855 1.11 P 30.974 1.07 S 32.06 1.05    Cl 35.45 1.02   Ar 39.948 1.06  K 39.0983 2.03  Ca 40.078 1.76
Sc 44.956 1.70 Ti 47.867 1.60 V 50.9415 1.53  Cr 51.996 1.39  Mn 54.938 1.39  Fe 55.845 1.32  Co 58.933 1.26
Ni 58.693 1.24 Cu 63.546 1.32 Zn 65.38 1.22   Ga 69.723 1.22  Ge 72.63 1.20   As 74.922 1.19  Se 78.971 1.20
Br 79.904 1.20 Kr 83.798 1.16 Rb 85.468 2.20  Sr 87.62 1.95   Y 88.906 1.90   Zr 91.224 1.75  Nb 92.906 1.64
Mo 95.95 1.54  Tc 98 1.47     Ru 101.07 1.46  Rh 102.906 1.42 Pd 106.42 1.39  Ag 107.868 1.45 Cd 112.414 1.44
In 114.818 1.42 Sn 118.71 1.39 Sb 121.76 1.39 Te 127.6 1.38   I 126.9045 1.39 Xe 131.293 1.40 Cs 132.905 2.44
Ba 137.327 2.15 La 138.905 2.07 Ce 140.116 2.04 Pr 140.908 2.03 Nd 144.242 2.01 Pm 145 1.99   Sm 150.36 1.98
Eu 151.964 1.98 Gd 157.25 1.96 Tb 158.925 1.94 Dy 162.5 1.92  Ho 164.93 1.92  Er 167.259 1.89 Tm 168.934 1.90
Yb 173.045 1.87 Lu 174.967 1.87 Hf 178.49 1.75 Ta 180.948 1.70 W 183.84 1.62  Re 186.207 1.51 Os 190.23 1.44
Ir 192.217 1.41 Pt 195.084 1.36 Au 196.967 1.36 Hg 200.592 1.32 Tl 204.38 1.45 Pb 207.2 1.46  Bi 208.98 1.48
Po 209 1.40    At 210 1.50    Rn 222 1.50     Fr 223 2.60     Ra 226 2.21     Ac 227 2.15     Th 232.038 2.06
Pa 231.036 2.00 U 238.029 1.96 Np 237 1.90    Pu 244 1.87     Am 243 1.80     Cm 247 1.69`;

const NONMETALS = new Set("H D B C N O F Si P S Cl As Se Br Te I".split(" "));

export interface Element {
  /** The place in `ELEMENTS`, which fits a byte. */
  readonly code: number;
  readonly symbol: string;
  readonly mass: number;
  readonly radius: number;
  /** Forms covalent bonds with other residues. */
  readonly isNonmetal: boolean;
}

export const UNKNOWN: Element = { code: 0, symbol: "", mass: NaN, radius: NaN, isNonmetal: false };
/** A virtual site or lone pair. */
export const SITE: Element = { code: 1, symbol: "", mass: 0, radius: NaN, isNonmetal: false };
/** A coarse-grained particle. */
export const BEAD: Element = { code: 2, symbol: "", mass: NaN, radius: NaN, isNonmetal: false };
const NOT_ATOMS = [UNKNOWN, SITE, BEAD];

export const ELEMENTS: readonly Element[] = [
  ...NOT_ATOMS,
  ...Array.from(TABLE.matchAll(/(\w+) (\S+) (\S+)/g), ([, symbol, mass, radius], row) => ({
    code: NOT_ATOMS.length + row,
    symbol,
    mass: Number(mass),
    radius: Number(radius),
    isNonmetal: NONMETALS.has(symbol),
  })),
];

const BY_SYMBOL = new Map(ELEMENTS.slice(NOT_ATOMS.length).map((element) => [element.symbol.toUpperCase(), element]));

/** The element with this symbol, in any case, or `UNKNOWN`. */
export function elementOf(symbol: string): Element {
  return BY_SYMBOL.get(symbol.toUpperCase()) ?? UNKNOWN;
}

export function isHydrogen({ symbol }: Element): boolean {
  return symbol === "H" || symbol === "D";
}
