import { NUCLEIC_RESIDUES, PROTEIN_RESIDUES, WATER_RESIDUES } from "../residue-names.js";
import type { TextColumnName } from "../topology.js";
import { joined, type Node, node, type Quantity } from "./tree.js";

const table = <T>(entries: Record<string, T>): ReadonlyMap<string, T> => new Map(Object.entries(entries));

export const TEXT_KEYWORDS = table<TextColumnName>({
  name: "names",
  resname: "resnames",
  segid: "segids",
  chainID: "chainIDs",
  chainid: "chainIDs",
  icode: "icodes",
  altloc: "altLocs",
  altLoc: "altLocs",
  type: "types",
  element: "elements",
  record_type: "recordTypes",
  moltype: "moltypes",
});

export const WHOLE_KEYWORDS = table<Quantity>({
  index: "index",
  bynum: "bynum",
  id: "id",
  resid: "resid",
  resnum: "resid",
  resindex: "resindex",
  segindex: "segindex",
  molnum: "molnum",
});

const REAL_KEYWORDS = table<Quantity>({
  mass: "mass",
  charge: "charge",
  radius: "radius",
  occupancy: "occupancy",
  tempfactor: "tempfactor",
  bfactor: "tempfactor",
});

export const NUMBER_KEYWORDS = new Map([...WHOLE_KEYWORDS, ...REAL_KEYWORDS]);

/** What `prop` compares. */
export const PROPERTIES = new Map([...table<Quantity>({ x: "x", y: "y", z: "z" }), ...NUMBER_KEYWORDS]);

/** What `same … as` takes. */
export const SAME_NUMBERS = new Map([
  ...table<Quantity>({ residue: "resindex", segment: "segindex", fragment: "fragment" }),
  ...PROPERTIES,
]);

export function oneOfNames(column: TextColumnName, names: Iterable<string>, keyword?: string): Node {
  return node({ kind: "text", column, patterns: Array.from(names, (text) => ({ text })), keyword });
}

const protein = oneOfNames("resnames", PROTEIN_RESIDUES, "protein");
const nucleic = oneOfNames("resnames", NUCLEIC_RESIDUES, "nucleic");
const partOf = (whole: Node, keyword: string, names: string): Node =>
  joined("and", [whole, oneOfNames("names", names.split(" "), keyword)]);

/** Keywords that are a whole selection. */
export const CLASSES = table<Node>({
  all: node({ kind: "all" }),
  protein,
  nucleic,
  water: oneOfNames("resnames", WATER_RESIDUES, "water"),
  backbone: partOf(protein, "backbone", "N CA C O"),
  nucleicbackbone: partOf(nucleic, "nucleicbackbone", "P O5' C5' C3' O3'"),
  nucleicbase: partOf(nucleic, "nucleicbase", "N1 C2 N2 O2 N3 C4 N4 O4 C5 C5M C6 N6 O6 N7 C8 N9"),
  nucleicsugar: partOf(nucleic, "nucleicsugar", "C1' C2' C3' C4' O4'"),
});

const OTHERS = "not global byres bonded same around isolayer sphzone sphlayer cyzone cylayer point prop atom group";

/** Every word that can start a selection. */
export const KEYWORDS: ReadonlySet<string> = new Set([
  ...CLASSES.keys(),
  ...TEXT_KEYWORDS.keys(),
  ...NUMBER_KEYWORDS.keys(),
  ...OTHERS.split(" "),
]);

/** MDAnalysis's keywords for data that pmda does not read. They end a list of names, as they do there. */
export const UNSUPPORTED: ReadonlySet<string> = new Set(
  "smarts aromatic aromaticity chirality formalcharge model gbscreen solventradius nbindex rmin rmin14 epsilon epsilon14".split(
    " ",
  ),
);

/** What to write for the words of VMD, PyMOL and MDTraj. */
export const FOREIGN_WORDS = table<string>({
  within: "around 5 protein",
  exwithin: "around 5 protein",
  chain: "chainID A",
  segname: "segid A",
  resi: "resid 1:10",
  resSeq: "resid 1:10",
  residue: "resindex 0:9",
  resn: "resname ALA",
  serial: "id 1:10",
  beta: "tempfactor 0 to 20",
  hydrogen: "element H",
  noh: "not element H",
  heavy: "not element H",
  sidechain: "protein and not backbone",
  solvent: "water",
  none: "not all",
  x: "prop x < 10",
  y: "prop y < 10",
  z: "prop z < 10",
});
