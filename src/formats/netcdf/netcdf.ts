import { type Cell, cellFromDimensions } from "../../support/cell.js";
import { FormatError } from "../../support/errors.js";
import type { Spans } from "../../support/spans.js";
import { checkedHeader } from "../binary/damage.js";
import { readTriples } from "../binary/vectors.js";
import type { Format, FrameField, FrameHeader, FrameIndex, FrameReader, IndexHints, ReplicaState } from "../format.js";
import type { InputFile } from "../input-file.js";
import { type Columns, findColumns, knownScale, storedValues } from "./columns.js";
import { countFrames } from "./frame-count.js";
import { HeaderValues } from "./header-values.js";
import { readHeader, versionOf } from "./header.js";
import { REPLICA_KIND } from "./replica-state.js";
import { NETCDF_WRITERS } from "./writer.js";

interface NetcdfIndex extends FrameIndex {
  readonly columns: Columns;
  readonly cellAngles?: readonly number[];
}

function index(file: InputFile, { cellAngles }: IndexHints): NetcdfIndex {
  const header = readHeader(file);
  const columns = findColumns(file, header);
  const atoms = columns.positions ?? columns.velocities ?? columns.forces;
  if (!atoms) throw new FormatError(file.path, 'this NetCDF file has no "coordinates", so it is no Amber trajectory.');
  for (const other of [columns.velocities, columns.forces])
    if (other && other.count !== atoms.count)
      throw new FormatError(file.path, `"${other.name}" and "${atoms.name}" differ in their number of atoms.`);
  if (columns.cellLengths && !columns.cellAngles && !cellAngles)
    throw new FormatError(file.path, 'it has "cell_lengths" but no "cell_angles", and the topology gives none.');
  // Time in a unit such as LAMMPS's "lj" is as good as none.
  if (Number.isNaN(columns.time?.scale)) delete columns.time;
  return { nAtoms: atoms.count / 3, nFrames: countFrames(file, header, columns, atoms), columns, cellAngles };
}

const NO_ANGLES = [NaN, NaN, NaN];

class NetcdfReader implements FrameReader {
  readonly #values: HeaderValues;
  readonly #columns: Columns;
  readonly #cellAngles: readonly number[];

  constructor(
    private readonly file: InputFile,
    { columns, cellAngles = NO_ANGLES }: NetcdfIndex,
  ) {
    this.#values = new HeaderValues(file);
    this.#columns = columns;
    this.#cellAngles = cellAngles;
  }

  /** Amber leaves fill values where it saves velocities or forces less often than positions. */
  has(frame: number, field: FrameField): boolean {
    const column = this.#columns[field];
    return column !== undefined && (field === "positions" || !!storedValues(this.file, column, frame, 0, 1));
  }

  header(frame: number): FrameHeader {
    const column = this.#columns.time;
    const time = (column && this.#values.at(column, frame)?.[0]) ?? null;
    const cell = this.#cell(frame);
    const state = this.#state(frame);
    return checkedHeader(this.file, frame, state ? { time, cell, state } : { time, cell });
  }

  read(frame: number, field: FrameField, spans: Spans, out: Float32Array): boolean {
    const column = this.#columns[field];
    if (!column || !this.has(frame, field)) return false;
    const { start, stride, width, fill } = column;
    const triples = { position: start + frame * stride, width, scale: knownScale(this.file, column), fill };
    readTriples(this.file, triples, frame, field, spans, out);
    return true;
  }

  #cell(frame: number): Cell | null {
    const { cellLengths, cellAngles } = this.#columns;
    const lengths = cellLengths && this.#values.at(cellLengths, frame);
    if (!lengths) return null;
    const angles = (cellAngles && this.#values.at(cellAngles, frame)) ?? this.#cellAngles;
    return cellFromDimensions([lengths[0], lengths[1], lengths[2], angles[0], angles[1], angles[2]]);
  }

  #state(frame: number): ReplicaState | undefined {
    const columns = this.#columns;
    const values = columns.replicaValues && this.#values.at(columns.replicaValues, frame);
    const indices = columns.replicaIndices && this.#values.at(columns.replicaIndices, frame);
    const kinds = columns.replicaKinds && this.#values.at(columns.replicaKinds, frame);
    // A lone value of no stated kind is a temperature, as in CPPTRAJ.
    const valueKinds = kinds ?? (values?.length === 1 ? [REPLICA_KIND.temperature] : []);
    const temperature =
      values?.[valueKinds.indexOf(REPLICA_KIND.temperature)] ??
      (columns.temperature && this.#values.at(columns.temperature, frame)?.[0]);
    const pH = values?.[valueKinds.indexOf(REPLICA_KIND.pH)];
    let state: ReplicaState | undefined = temperature === undefined ? undefined : { temperature };
    if (pH !== undefined) state = { ...state, pH };
    return indices ? { ...state, indices, kinds } : state;
  }
}

export const NETCDF: Format = {
  name: "NETCDF",
  extensions: ["nc", "ncdf", "netcdf", "ncrst", "ncrestrt"],
  programs: "Amber, CPPTRAJ, LAMMPS",
  holds: "positions, velocities, forces, time, cell and replica state, of trajectories and restarts",
  recognises: (head) => versionOf(head) !== undefined,
  frames: { index, reader: (file, index: NetcdfIndex) => new NetcdfReader(file, index) },
  writers: NETCDF_WRITERS,
};
