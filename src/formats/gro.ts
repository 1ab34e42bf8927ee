// GROMACS coordinates: a title, a count, a line an atom and a box line, in nm. Frames simply follow each other.
import { type Cell, cellFromVectors } from "../support/cell.js";
import type { Spans } from "../support/spans.js";
import type { Format, FrameField } from "./format.js";
import type { InputFile } from "./input-file.js";
import { NumberList, TextList } from "./text/columns.js";
import { checkAtomCount, checkedCell, eachAtomIn, readColumns, textFrames } from "./text/frames.js";
import type { ScannedFrame } from "./text/frames.js";
import { clockInTitle } from "./text/gromacs-title.js";
import { headLines } from "./text/head.js";
import { Lines } from "./text/lines.js";
import { assembleTopology } from "./text/topology.js";
import type { TopologyData } from "./topology-data.js";
import { ANGSTROM_PER_NM, GRO_BOX_ORDER, GRO_WRAP } from "./gromacs-layout.js";
import { GRO_WRITER } from "./gro-writer.js";

const POINT = 46;
const FIRST_COORDINATE = 20;
const SHORTEST_ATOM_LINE = 30;
const ATOM_LINE = /^[ \d-]{4}\d.{10}[ \d*]{5}(?: *-?\d*\.\d+){2}/;

/** Reads up to the count of atoms. The title may be blank, or a number itself. */
function readHeading(lines: Lines): { title: string; nAtoms: number } {
  const title = lines.text();
  const afterTitle = lines.markNext();
  lines.expect("the number of atoms");
  lines.split();
  if (/^\d+$/.test(title) && lines.nFields > 1) {
    lines.seek(afterTitle);
    return { title: "", nAtoms: Number(title) };
  }
  return { title, nAtoms: lines.integerField(0, "the number of atoms") };
}

/** The precision is free: a coordinate is as wide as the distance between decimal points. */
function coordinateWidth(lines: Lines): number {
  const first = lines.find(POINT, FIRST_COORDINATE);
  const second = first < 0 ? -1 : lines.find(POINT, first + 1);
  return second < 0 ? lines.fail(`expected an atom with coordinates, but found ${lines.quote()}`) : second - first;
}

/** The box's numbers. Wide ones run together, and are then told apart by their five decimals. */
function boxNumbers(lines: Lines): number[] {
  const count = lines.split();
  const words = Array.from({ length: count }, (_, field) => lines.field(field));
  const numbers = words.flatMap((word, field) =>
    /^(-?\d+\.\d{5}){2,}$/.test(word)
      ? (word.match(/-?\d+\.\d{5}/g) ?? []).map(Number)
      : lines.decimalOrNaN(lines.from(field), lines.to(field)),
  );
  if ((numbers.length !== 3 && numbers.length !== 9) || numbers.some(Number.isNaN))
    lines.fail(`expected the box (3 or 9 numbers) after the atoms that the header counts, but found ${lines.quote()}`);
  const decimals = (word: string): number => word.length - word.lastIndexOf(".");
  const [firstWord, lastWord] = [words[0], words[count - 1]];
  if (
    lines.exhausted &&
    firstWord.includes(".") &&
    (!lastWord.includes(".") || decimals(lastWord) < decimals(firstWord))
  )
    lines.fail("the file ends inside the box's last number");
  return numbers;
}

function readBox(lines: Lines, first?: ScannedFrame): Cell | null {
  lines.expect("the box");
  const numbers = boxNumbers(lines);
  const wasTriclinic = first?.cell?.some((vector, axis) => vector.some((value, i) => i !== axis && value !== 0));
  if (lines.exhausted && wasTriclinic && numbers.length === 3) lines.fail("the file ends inside the box");
  const vectors = new Float64Array(9);
  numbers.forEach((value, i) => (vectors[GRO_BOX_ORDER[i]] = value));
  return checkedCell(lines, cellFromVectors(vectors, ANGSTROM_PER_NM));
}

function scanFrame(lines: Lines, first?: ScannedFrame): ScannedFrame | null {
  if (!lines.nextFilled()) return null;
  const { title, nAtoms } = readHeading(lines);
  checkAtomCount(lines, nAtoms, first);
  if (!first) lines.checkCount(nAtoms, SHORTEST_ATOM_LINE, "atoms");
  const start = lines.markNext();
  let width = 0;
  let velocities = true;
  for (let atom = 0; atom < nAtoms; atom++) {
    lines.expect("the frame's last atom");
    width ||= coordinateWidth(lines);
    if (lines.length < FIRST_COORDINATE + 3 * width)
      lines.fail(`expected atom ${atom + 1} of ${nAtoms} with three coordinates, but found ${lines.quote()}`);
    velocities &&= lines.length >= FIRST_COORDINATE + 6 * width;
  }
  return { start, nAtoms, velocities, cell: readBox(lines, first), ...clockInTitle(title) };
}

function readAtoms(lines: Lines, spans: Spans, out: Float32Array, field: FrameField): void {
  lines.expect("the first atom");
  const width = coordinateWidth(lines);
  const from = FIRST_COORDINATE + (field === "velocities" ? 3 * width : 0);
  lines.back();
  eachAtomIn(
    spans,
    () => lines.expect("the frame's last atom"),
    (at) => readColumns(lines, from, width, out, at, ANGSTROM_PER_NM),
  );
}

function readTopology(file: InputFile): TopologyData {
  const lines = new Lines(file);
  lines.expect("the title");
  const { nAtoms } = readHeading(lines);
  checkAtomCount(lines, lines.checkCount(nAtoms, SHORTEST_ATOM_LINE, "atoms"));
  const [names, resnames] = [new TextList(), new TextList()];
  const [ids, resids] = [new NumberList(Int32Array), new NumberList(Int32Array)];
  for (let atom = 0, id = 0, previous = 0, wrapped = 0; atom < nAtoms; atom++) {
    lines.expect("the last atom");
    const resid = lines.integer(0, 5, "the residue number");
    if (resid >= 0 && resid < previous - GRO_WRAP / 2) wrapped += GRO_WRAP;
    previous = resid;
    resids.push(resid + wrapped);
    resnames.add(lines, 5, 10);
    if (lines.isBlank(10, 15)) lines.fail("the atom has no name");
    names.add(lines, 10, 15);
    ids.push((id = lines.startsWith("*****", 15) ? id + 1 : lines.integer(15, 20, "the atom number")));
  }
  return assembleTopology({
    names: names.finish(),
    resnames: resnames.finish(),
    resids: resids.finish(),
    ids: ids.finish(),
  });
}

export const GRO: Format = {
  name: "GRO",
  extensions: ["gro"],
  programs: "GROMACS",
  holds: "names, residues; frames with cell, time and velocities",
  recognises(head) {
    const lines = headLines(head, 3);
    return [0, 1].some((count) => /^\s*\d+$/.test(lines[count] ?? "") && ATOM_LINE.test(lines[count + 1] ?? ""));
  },
  readTopology,
  frames: textFrames(scanFrame, readAtoms),
  writers: [GRO_WRITER],
};
