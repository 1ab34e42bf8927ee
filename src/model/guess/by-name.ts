import { NUCLEIC_RESIDUES, PROTEIN_RESIDUES, WATER_RESIDUES } from "../residue-names.js";
import { type Element, elementOf, SITE, UNKNOWN } from "./elements.js";

const words = (text: string): Set<string> => new Set(text.split(" "));

/** Ions that CHARMM and older Amber force fields do not name by their symbol. */
const ION_NAMES = new Map(
  Object.entries({
    SOD: "Na",
    POT: "K",
    CLA: "Cl",
    CAL: "Ca",
    CES: "Cs",
    LIT: "Li",
    RUB: "Rb",
    BAR: "Ba",
    CAD: "Cd",
    IOD: "I",
    IP: "Na",
    IM: "Cl",
  }),
);
/** Symbols that mean their element on an atom that is a residue by itself, whatever that residue is called. */
const LONE_ATOMS = words("LI NA K RB CS MG SR BA CL BR CR CO CD HG PB PD HE NE AR KR XE");
/** Symbols that mean their element inside a ligand or cofactor, where CA, NA, HG or PB do not. */
const INSIDE_MOLECULES = words("AG AL AS AU BE BR CL CU FE IR LI MG MN MO NI PT RE RH RU TE TI V ZN ZR K");
const COBALAMINS = words("B12 CNC COB COY");
const MORE_WATERS = words("TIP5 TP3 TP4 TP5 T4E SPC SPCE OPC OPC3 SWM4 DOD");
const SITE_NAME = /^(MW\d?|EPW?\d?|LP\w*|DUM\w*)$/;
/** GROMACS's dummy masses in methyl and amino groups, such as MCB1 and MN2. */
const DUMMY_MASS_NAME = /^M[CNW][A-Z]?\d+$/;

const NEVER_BOUND = words("He Ne Ar Kr Xe Li Na K Rb Cs Ca Sr Ba");

/** Whether the element is an ion or a gas wherever it is. Magnesium is bound only inside a cofactor. */
export function isNeverBound({ symbol }: Element, isInResidue: boolean): boolean {
  return NEVER_BOUND.has(symbol) || (symbol === "Mg" && !isInResidue);
}

export function isPolymer(resname: string): boolean {
  return PROTEIN_RESIDUES.has(resname) || NUCLEIC_RESIDUES.has(resname);
}

export function isWater(resname: string): boolean {
  return WATER_RESIDUES.has(resname) || MORE_WATERS.has(resname);
}

/** The first run of letters: HB for 1HB2, Cl for Cl-. */
function stemOf(name: string): string {
  return /[A-Za-z]+/.exec(name)?.[0] ?? "";
}

function ionNamed(name: string): Element {
  const stem = stemOf(name).toUpperCase();
  return elementOf(ION_NAMES.get(stem) ?? stem);
}

/** The element of an ion or a noble gas atom; `UNKNOWN` for part of a molecule. */
export function freeAtom(name: string, resname: string, isAlone: boolean): Element {
  if (isPolymer(resname) || isWater(resname)) return UNKNOWN;
  const ion = ionNamed(name);
  const stem = stemOf(name).toUpperCase();
  // Ions may share a residue, but C1 of a residue C12 is no ion, nor is CO1 of CO2.
  const mayShare = !/\d$/.test(name) && (stem.length > 1 || stem === "K");
  if ((isAlone || mayShare) && (ion === ionNamed(resname) || /^IONS?$/i.test(resname))) return ion;
  return isAlone && (LONE_ATOMS.has(stem) || ION_NAMES.has(stem) || name.includes("+")) ? ion : UNKNOWN;
}

export function isSite(name: string, resname: string): boolean {
  if (isWater(resname) && /^(M|OM|MW\d*)$/.test(name)) return true;
  return SITE_NAME.test(name) || (isPolymer(resname) && DUMMY_MASS_NAME.test(name));
}

/** The element of an atom in a molecule, by the conventions of the PDB and the common force fields. */
export function boundAtom(name: string, resname: string): Element {
  if (isSite(name, resname)) return SITE;
  const stem = stemOf(name);
  const upper = stem.toUpperCase();
  if (upper === "SE" || upper.startsWith("BR")) return elementOf(upper.slice(0, 2));
  if (!isPolymer(resname)) {
    // CL and CLP of CHARMM's alanine dipeptide, a protein residue, are carbons.
    if (upper.startsWith("CL")) return elementOf("Cl");
    if (INSIDE_MOLECULES.has(upper) || (upper === "CO" && COBALAMINS.has(resname))) return elementOf(upper);
    if (upper.startsWith("SI")) return elementOf("Si");
    // Ho, Os and Ca are hydroxyl, ester and alpha atoms far more often than metals.
    if (/^[^HOa-z][a-z]$/.test(stem) && (stem !== "Ca" || /^CA/i.test(resname)) && elementOf(stem) !== UNKNOWN)
      return elementOf(stem);
  }
  // DCA, DN and DOH2 are Drude particles.
  if (/^D(?![CNOSP])/.test(upper) && (isPolymer(resname) || isWater(resname))) return elementOf("D");
  return /^([HCNOSPF]|[BI]$)/.test(upper) ? elementOf(upper[0]) : UNKNOWN;
}

/** Whether a file without residues, such as XYZ, names its atoms by their symbols and not as a protein's. */
export function areSymbols(names: readonly string[]): boolean {
  const isBackbone = names.includes("CA") && (names.length === 1 || (names.includes("N") && names.includes("C")));
  return !isBackbone && names.every((name) => elementOf(name) !== UNKNOWN);
}

/** Whether only a Martini residue would have a particle of this name. */
export function isBeadName(name: string, resname: string): boolean {
  if (isPolymer(resname)) return /^(BB\d?|BAS|SC\d)$/.test(name);
  return /^(BB|PO4|GL[12]|AM[12]|ROH)$/.test(name) || (/^[PST]?W[FN]?$/.test(resname) && /^[ST]?W[FMNP]?$/.test(name));
}
