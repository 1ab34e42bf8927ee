// The records before the frames: 20 control numbers, titles, the atom count, and the free atoms if some are fixed.
import { FormatError } from "../../support/errors.js";
import { sharedArray } from "../../support/shared-array.js";
import { viewOf } from "../binary/cursor.js";
import type { InputFile } from "../input-file.js";
import { CONTROL_BYTES, type Encoding, encodingOf, markerAt } from "./records.js";

/** CHARMM's unit of time, in ps. */
export const AKMA = 0.04888821;
export const TITLE_BYTES = 80;
export const CONTROL = {
  nFrames: 0,
  firstStep: 1,
  stepsAFrame: 2,
  lastStep: 3,
  nFixed: 8,
  timestep: 9,
  hasCell: 10,
  hasFourthAxis: 11,
  version: 19,
};

export interface DcdHeader extends Encoding {
  readonly nAtoms: number;
  /** CHARMM's version, or the one that the writer poses as. Zero for X-PLOR. */
  readonly version: number;
  readonly byCpptraj: boolean;
  readonly firstStep: number;
  readonly stepsAFrame: number;
  /** In ps; zero if unknown. */
  readonly timestep: number;
  readonly hasCell: boolean;
  readonly nAxes: number;
  /** Where some atoms are fixed: the others, ascending. Only the first frame holds the fixed ones. */
  readonly freeAtoms?: Int32Array;
  readonly firstFrameStart: number;
}

class RecordReader {
  position = 0;

  constructor(
    private readonly file: InputFile,
    private readonly encoding: Encoding,
  ) {}

  fail(reason: string): never {
    throw new FormatError(this.file.path, reason, { byte: this.position });
  }

  next(what: string, length: number): Buffer {
    if (this.marker(this.position, what) !== length) this.fail(`the header's record of ${what} is damaged.`);
    return this.file.read(this.pass(what, length, length), length);
  }

  /** The start of the titles. MDAnalysis once wrote three lines between markers for two, so their count comes first. */
  titles(): string {
    const { markerBytes, littleEndian } = this.encoding;
    const marker = this.marker(this.position, "titles");
    const start = this.position + markerBytes;
    const head = this.file.read(start, 256);
    const counted = head.length < 4 ? marker : 4 + TITLE_BYTES * viewOf(head).getUint32(0, littleEndian);
    const isCounted =
      start + counted + markerBytes <= this.file.size && this.marker(start + counted, "titles") === marker;
    this.pass("titles", isCounted ? counted : marker, marker);
    return head.toString("latin1");
  }

  /** Moves past a record, and returns where its content starts. */
  private pass(what: string, length: number, marker: number): number {
    const start = this.position + this.encoding.markerBytes;
    if (this.marker(start + length, what) !== marker) this.fail(`the header's record of ${what} is damaged.`);
    this.position = start + length + this.encoding.markerBytes;
    return start;
  }

  private marker(at: number, what: string): number {
    const bytes = this.file.read(at, this.encoding.markerBytes);
    if (bytes.length === this.encoding.markerBytes) return markerAt(viewOf(bytes), 0, this.encoding);
    return this.fail(`the file ends within the header's record of ${what}. It is cut short or damaged.`);
  }
}

function readFreeAtoms(records: RecordReader, littleEndian: boolean, nAtoms: number, nFixed: number): Int32Array {
  if (nFixed < 0 || nFixed > nAtoms) records.fail(`the header claims that ${nFixed} of ${nAtoms} atoms are fixed.`);
  const serials = viewOf(records.next("free atoms", 4 * (nAtoms - nFixed)));
  const atoms = sharedArray(Int32Array, nAtoms - nFixed);
  for (let i = 0; i < atoms.length; i++) {
    atoms[i] = serials.getInt32(4 * i, littleEndian) - 1;
    if (atoms[i] <= (i ? atoms[i - 1] : -1) || atoms[i] >= nAtoms)
      records.fail(`the header's list of free atoms is out of order or range at atom ${atoms[i] + 1}.`);
  }
  return atoms;
}

export function readHeader(file: InputFile): DcdHeader {
  const encoding = encodingOf(file.read(0, 12));
  if (!encoding) throw new FormatError(file.path, 'this is not a DCD file, which starts with the record "CORD".');
  const { littleEndian } = encoding;
  const records = new RecordReader(file, encoding);
  const first = records.next("control numbers", CONTROL_BYTES);
  if (first.toString("latin1", 0, 4) === "VELD")
    throw new FormatError(file.path, "this DCD file holds velocities. Open the one that holds coordinates.");
  const controls = viewOf(first.subarray(4));
  const control = (name: keyof typeof CONTROL): number => controls.getInt32(4 * CONTROL[name], littleEndian);
  const title = records.titles();
  const nAtoms = viewOf(records.next("the atom count", 4)).getInt32(0, littleEndian);
  if (nAtoms < 1) records.fail(`the header claims ${nAtoms} atoms.`);
  const freeAtoms = control("nFixed") ? readFreeAtoms(records, littleEndian, nAtoms, control("nFixed")) : undefined;
  const version = control("version");
  // X-PLOR's time step is a double, which takes the place of the cell's flag too.
  const timestep = controls[version ? "getFloat32" : "getFloat64"](4 * CONTROL.timestep, littleEndian);
  return {
    ...encoding,
    nAtoms,
    version,
    byCpptraj: /cpptraj/i.test(title),
    firstStep: control("firstStep"),
    stepsAFrame: control("stepsAFrame"),
    // LAMMPS writes the step in the units of its input script, and does not say which those are.
    timestep: title.includes("Written by LAMMPS") ? 0 : timestep * AKMA,
    hasCell: version !== 0 && control("hasCell") !== 0,
    nAxes: version !== 0 && control("hasFourthAxis") === 1 ? 4 : 3,
    freeAtoms,
    firstFrameStart: records.position,
  };
}
