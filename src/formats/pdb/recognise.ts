import { headLines } from "../text/head.js";

const ATOM = /^(ATOM|HETATM)/;
const HEADER_RECORD =
  /^(HEADER|OBSLTE|TITLE|SPLIT|CAVEAT|COMPND|SOURCE|KEYWDS|EXPDTA|NUMMDL|MDLTYP|AUTHOR|REVDAT|SPRSDE|JRNL|REMARK|DBREF|SEQADV|SEQRES|MODRES|HET|FORMUL|HELIX|SHEET|SSBOND|LINK|CISPEP|SITE|CRYST1|ORIGX|SCALE|MTRIX|MODEL)/;
const COORDINATE = /^ *-?\d*\.\d+ *$/;
const OCCUPANCY_AND_B_FACTOR = /^[ \d-]{3}\.\d\d[ \d-]{3}\.\d\d(?!\d)/;
/** Five numbers: a position, a charge and a radius. GROMACS adds the element. */
const PQR_ENDING = /\d[A-Za-z]?(?:(?: +-?|-)\d*\.\d+){5}(?: +[A-Za-z]{1,2})?$/;

/** Which of the two formats with ATOM records a file's head shows. */
export function flavourOf(head: Buffer): "PDB" | "PQR" | undefined {
  const lines = headLines(head);
  if (lines.some((line) => /^(_atom_site\.|loop_|@<TRIPOS>)/.test(line))) return undefined;
  const atom = lines.find((line) => ATOM.test(line));
  // A deposited entry's header can be longer than the head.
  if (!atom) return lines.length > 2 && lines.every((line) => HEADER_RECORD.test(line)) ? "PDB" : undefined;
  const keepsColumns = [30, 38, 46].every((from) => COORDINATE.test(atom.slice(from, from + 8)));
  if (!PQR_ENDING.test(atom.replaceAll("\t", " "))) return keepsColumns ? "PDB" : undefined;
  const hasPreciseRadius = /\.\d{3,}[ A-Za-z]*$/.test(atom);
  return keepsColumns && (OCCUPANCY_AND_B_FACTOR.test(atom.slice(54)) || !hasPreciseRadius) ? "PDB" : "PQR";
}
