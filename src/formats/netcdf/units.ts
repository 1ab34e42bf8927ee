type Quantity = "length" | "time" | "energy";

/** In Å, ps and kJ/mol. Amber uses one unit of each kind; LAMMPS and ASE write the others. */
const UNITS: Readonly<Record<Quantity, ReadonlyMap<string, number>>> = {
  length: new Map(Object.entries({ angstrom: 1, nanometer: 10, nm: 10, bohr: 0.529177210903, lj: 1 })),
  time: new Map(Object.entries({ picosecond: 1, ps: 1, femtosecond: 1e-3, fs: 1e-3, nanosecond: 1e3, ns: 1e3 })),
  energy: new Map(Object.entries({ kilocalorie: 4.184, kcal: 4.184, kilojoule: 1, kj: 1, ev: 96.48533212 })),
};

/** The factor from a unit such as "kilocalorie/mole/angstrom" to pmda's, or NaN if the unit is unknown. */
export function unitFactor(unit: string, above: Quantity, below?: Quantity): number {
  const words = (unit.toLowerCase().match(/[^\s/()]+/g) ?? []).filter((word) => !/^mole?$/.test(word));
  const factor = (quantity: Quantity, word: string): number =>
    UNITS[quantity].get(word) ?? UNITS[quantity].get(word.replace(/s$/, "")) ?? NaN;
  if (words.length !== (below ? 2 : 1)) return NaN;
  return factor(above, words[0]) / (below ? factor(below, words[1]) : 1);
}
