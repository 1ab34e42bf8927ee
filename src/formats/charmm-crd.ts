// CHARMM's card coordinates: title lines that start with *, a count, and a fixed-column line an atom.
import type { Spans } from "../support/spans.js";
import type { Format } from "./format.js";
import type { InputFile } from "./input-file.js";
import { ifFilled, NumberList, ResidueLabels, TextList } from "./text/columns.js";
import { eachAtomIn, readColumns, textFrames } from "./text/frames.js";
import { headLines } from "./text/head.js";
import type { Mark } from "./text/line-stream.js";
import { Lines } from "./text/lines.js";
import { assembleTopology } from "./text/topology.js";
import type { TopologyData } from "./topology-data.js";

/** Where each entry starts; it ends where the next one does. */
const STANDARD = { residue: 5, resname: 10, name: 15, x: 20, width: 10, segid: 50, resid: 55, weight: 60 };
const EXTENDED = { residue: 10, resname: 20, name: 30, x: 40, width: 20, segid: 100, resid: 110, weight: 120 };
type Layout = typeof STANDARD;

/** The EXT keyword is sometimes missing, so the first atom's line decides. */
function layoutOf(lines: Lines): Layout {
  return lines.length >= EXTENDED.segid ? EXTENDED : STANDARD;
}

/** Visits every atom's line. As in CHARMM, a count of zero means all the lines there are. */
function eachAtom(lines: Lines, visit?: (layout: Layout) => void): { start: Mark; nAtoms: number } {
  do lines.expect("the number of atoms");
  while (lines.text().startsWith("*"));
  lines.split();
  const count = lines.checkCount(lines.integerField(0, "the number of atoms"), STANDARD.segid, "atoms");
  lines.expect("the first atom");
  const [start, layout, firstLength] = [lines.mark(), layoutOf(lines), lines.length];
  let nAtoms = 0;
  do {
    if (lines.length < (lines.exhausted ? Math.min(firstLength, layout.weight + 1) : layout.segid))
      lines.fail(`the atom's line stops short: ${lines.quote()}`);
    visit?.(layout);
  } while (++nAtoms !== count && lines.nextFilled());
  if (nAtoms < count) lines.fail(`the file ends after ${nAtoms} of ${count} atoms`);
  if (lines.nextFilled() && lines.length >= layout.segid) lines.fail(`there are more atoms than the ${count} counted`);
  return { start, nAtoms };
}

function readTopology(file: InputFile): TopologyData {
  const lines = new Lines(file);
  const [resnames, names, segids] = TextList.several(3);
  const [ids, residues] = [new NumberList(Int32Array), new ResidueLabels()];
  eachAtom(lines, ({ residue, resname, name, x, segid, resid, weight }) => {
    ids.push(lines.startsWith("*****") ? ids.length + 1 : lines.integer(0, residue, "the atom number"));
    resnames.add(lines, resname, name);
    names.add(lines, name, x);
    segids.add(lines, segid, resid);
    if (lines.isBlank(resid, weight)) residues.add(lines, residue, resname);
    else residues.add(lines, resid, lines.split(resid) ? lines.to(0) : weight);
  });
  return assembleTopology({
    ids: ids.finish(),
    names: names.finish(),
    resnames: resnames.finish(),
    segids: ifFilled(segids.finish()),
    resids: residues.resids.finish(),
    icodes: residues.icodes.finish(),
  });
}

function readAtoms(lines: Lines, spans: Spans, out: Float32Array): void {
  lines.expect("the first atom");
  const { x, width } = layoutOf(lines);
  lines.back();
  eachAtomIn(
    spans,
    () => lines.expect("the last atom"),
    (at) => readColumns(lines, x, width, out, at),
  );
}

export const CRD: Format = {
  name: "CRD",
  extensions: ["crd", "cor"],
  programs: "CHARMM",
  holds: "names, residues, segments; one frame",
  recognises(head) {
    const [count = "", atom = ""] = headLines(head, 100).filter((line) => !/^\s*\*/.test(line));
    return /^\s*\d+(\s+EXT)?$/i.test(count) && /^ *\d+ +\d+ +\S.*?\S *-?\d*\.\d{5}.*\.\d{5}.*\.\d{5}/.test(atom);
  },
  readTopology,
  frames: textFrames((lines, first) => (first ? null : eachAtom(lines)), readAtoms),
};
