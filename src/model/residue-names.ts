// The residues that MDAnalysis's `protein`, `nucleic` and `water` select, so that the same words give the same atoms.
const words = (text: string): string[] => text.split(/\s+/);

const AMBER_CHAIN_ENDS = words(
  "ALA ARG ASN ASP CYS CYX GLN GLU GLY HID HIE HIP ILE LEU LYS MET PHE PRO SER THR TRP TYR VAL",
).flatMap((name) => [`N${name}`, `C${name}`]);

export const PROTEIN_RESIDUES: ReadonlySet<string> = new Set([
  ...words("ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET PHE PRO SER THR TRP TYR VAL MSE"),
  ...words("ALAD HSD HSE HSP"), // CHARMM
  ...words("ARGN ASN1 ASPH CYS1 CYS2 CYSH GLUH HIS1 HIS2 HISA HISB HISD HISE HISH LYSH PGLU QLN"), // GROMACS
  ...words("ACE ASF ASH CASF CME CYM CYX DAB GLH HID HIE HIP HYP LYN NME ORN"), // Amber
  ...AMBER_CHAIN_ENDS,
]);

export const NUCLEIC_RESIDUES: ReadonlySet<string> = new Set([
  ...words("A C G T U ADE CYT GUA THY URA"),
  ...words("DA DC DG DT RA RC RG RU").flatMap((name) => [name, `${name}3`, `${name}5`]),
]);

export const WATER_RESIDUES: ReadonlySet<string> = new Set(
  words("H2O HHO HOH OH2 OHH SOL T3P T4P T5P TIP TIP2 TIP3 TIP4 WAT"),
);
