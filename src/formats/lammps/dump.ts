// The text dumps of LAMMPS's atom and custom styles.
import type { Spans } from "../../support/spans.js";
import { warn } from "../../support/warn.js";
import type { Format, FrameCodec, FrameField } from "../format.js";
import { checkAtomCount, scanFrames, type TextIndex, textReader } from "../text/frames.js";
import { headLines } from "../text/head.js";
import { checkLastNumber } from "../text/last-number.js";
import { Lines } from "../text/lines.js";
import { AtomOrder, readSortedIds } from "./atom-order.js";
import { nextAtom, positionFields, readHeader, vectorFields } from "./header.js";
import { readDumpTopology } from "./topology.js";

type Scales = Record<FrameField | "time", number>;

/** To Å, ps and kJ/mol, for the unit styles that measure in Å. */
const SCALES = new Map<string | undefined, Scales>([
  ["real", { positions: 1, velocities: 1000, forces: 4.184, time: 0.001 }],
  ["metal", { positions: 1, velocities: 1, forces: 96.48533212, time: 1 }],
]);

interface DumpIndex extends TextIndex {
  readonly ids?: Int32Array;
  /** Only the first frame names them. */
  readonly units?: string;
}

function readVectors(lines: Lines, index: DumpIndex, spans: Spans, out: Float32Array, field: FrameField): void {
  lines.expect("the frame");
  const { columns, box } = readHeader(lines);
  const positions = positionFields(lines, columns);
  const [x, y, z] = (field !== "positions" && vectorFields(columns, field[0])) || positions.fields;
  const isScaled = field === "positions" && positions.isScaled;
  const scale = SCALES.get(index.units)?.[field] ?? 1;
  const { origin, vectors } = box;
  const order = new AtomOrder(lines, columns, index.ids);
  const [first, end] = [spans[0], spans[spans.length - 1]];
  for (let missing = end - first; missing > 0;) {
    const atom = order.next();
    if (atom < first || atom >= end) continue;
    missing--;
    const u = lines.decimalField(x, columns[x]);
    const v = lines.decimalField(y, columns[y]);
    const w = lines.decimalField(z, columns[z]);
    if (isScaled) {
      for (let i = 0; i < 3; i++)
        out[3 * atom + i] = origin[i] + u * vectors[i] + v * vectors[3 + i] + w * vectors[6 + i];
    } else {
      out[3 * atom] = scale * u;
      out[3 * atom + 1] = scale * v;
      out[3 * atom + 2] = scale * w;
    }
  }
}

const frames: FrameCodec<DumpIndex> = {
  index(file) {
    const lines = new Lines(file);
    let ids: Int32Array | undefined;
    let units: string | undefined;
    const index = scanFrames(lines, (first) => {
      if (!lines.nextFilled()) return null;
      const start = lines.mark();
      const header = readHeader(lines);
      const { nAtoms, columns, step, time } = header;
      checkAtomCount(lines, nAtoms, first);
      positionFields(lines, columns);
      if (!first) {
        lines.checkCount(nAtoms, 2 * columns.length, "atoms");
        [ids, units] = [readSortedIds(lines, header), header.units];
      }
      if (header.units && units && header.units !== units)
        lines.refuse(`the frame is in ${header.units} units, but the first is in ${units} units`);
      for (let atom = 1; atom < nAtoms; atom++) lines.expect("the frame's last atom");
      nextAtom(lines, columns);
      if (/^[vf]?[xyz]s?u?$/.test(columns[columns.length - 1])) checkLastNumber(lines, !first);
      const scales = SCALES.get(units);
      const [velocities, forces] = ["v", "f"].map((prefix) => vectorFields(columns, prefix) !== undefined);
      const picoseconds = scales && time !== undefined ? time * scales.time : undefined;
      return { start, nAtoms, step, time: picoseconds, cell: header.box.cell, velocities, forces };
    });
    if (units && !SCALES.has(units)) warn(`${file.path}: values stay in LAMMPS's ${units} units, not in Å and ps.`);
    if (!ids && index.nFrames > 1)
      warn(`${file.path}: there is no id column, so atoms are taken in the file's order, which LAMMPS may change.`);
    return { ...index, ...(ids && { ids }), ...(units && { units }) };
  },
  reader(file, index) {
    // Positions are in Å in both common unit styles. Velocities and forces differ between them, and from pmda's.
    const unconverted = new Set<FrameField>(index.units ? [] : ["velocities", "forces"]);
    return textReader(file, index, (lines, spans, out, field) => {
      if (unconverted.delete(field))
        warn(
          `${file.path} does not name its units, so its ${field} stay in those of the run. Write it with "dump_modify units yes" to have them converted.`,
        );
      readVectors(lines, index, spans, out, field);
    });
  },
};

export const LAMMPSDUMP: Format = {
  name: "LAMMPSDUMP",
  extensions: ["lammpstrj", "lammpsdump", "dump"],
  programs: "LAMMPS",
  holds: "types, molecules, elements, charges, masses; frames with cell, velocities and forces",
  recognises: (head) => /^\s*ITEM: (TIMESTEP|TIME|UNITS)\b/.test(headLines(head, 1)[0] ?? ""),
  readTopology: readDumpTopology,
  frames,
};
