import { type Cell, cellFromDimensions } from "../../support/cell.js";
import { FormatError } from "../../support/errors.js";
import { checkedHeader } from "../binary/damage.js";
import { readTriples } from "../binary/vectors.js";
import type { Format, FrameField, FrameIndex, FrameReader, IndexHints, ReplicaState } from "../format.js";
import type { InputFile } from "../input-file.js";
import { type ColumnName, type Columns, findColumns, knownScale, storedValues } from "./columns.js";
import { countFrames } from "./frame-count.js";
import { headerValues } from "./header-values.js";
import { readHeader, versionOf } from "./header.js";
import { REPLICA_KIND } from "./replica-state.js";
import { NETCDF_WRITERS } from "./writer.js";

interface NetcdfIndex extends FrameIndex {
  readonly columns: Columns;
  readonly cellAngles?: readonly number[];
}

type ValuesOf = (name: ColumnName) => number[] | undefined;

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

/** At constant volume all frames get the same object, which is cheaper to freeze and to measure. */
let lastCell: { dimensions: number[]; cell: Cell | null } | undefined;

function cellOf(valuesOf: ValuesOf, knownAngles?: readonly number[]): Cell | null {
  const lengths = valuesOf("cellLengths");
  if (!lengths) return null;
  const angles = valuesOf("cellAngles") ?? knownAngles ?? [NaN, NaN, NaN];
  const dimensions = [lengths[0], lengths[1], lengths[2], angles[0], angles[1], angles[2]];
  if (!lastCell?.dimensions.every((value, i) => value === dimensions[i]))
    lastCell = { dimensions, cell: cellFromDimensions(dimensions) };
  return lastCell.cell;
}

function stateOf(valuesOf: ValuesOf): ReplicaState | undefined {
  const [values, indices] = [valuesOf("replicaValues"), valuesOf("replicaIndices")];
  // A lone value of no stated kind is a temperature, as in CPPTRAJ.
  const kinds = values && (valuesOf("replicaKinds") ?? (values.length === 1 ? [REPLICA_KIND.temperature] : []));
  const valueOfKind = (kind: number): number | undefined => kinds && values[kinds.indexOf(kind)];
  const temperature = valueOfKind(REPLICA_KIND.temperature) ?? valuesOf("temperature")?.[0];
  const pH = valueOfKind(REPLICA_KIND.pH);
  let state: ReplicaState | undefined = temperature === undefined ? undefined : { temperature };
  if (pH !== undefined) state = { ...state, pH };
  return indices ? { ...state, indices, kinds: valuesOf("replicaKinds") } : state;
}

function reader(file: InputFile, { columns, cellAngles }: NetcdfIndex): FrameReader {
  // Amber leaves fill values where it saves velocities or forces less often than positions.
  const has = (frame: number, field: FrameField): boolean => {
    const column = columns[field];
    return column !== undefined && (field === "positions" || storedValues(file, column, frame, 0, 1) !== undefined);
  };
  const valuesAt = headerValues(file);
  return {
    has,
    header(frame) {
      const valuesOf: ValuesOf = (name) => valuesAt(columns[name], frame);
      const [time, cell, state] = [valuesOf("time")?.[0] ?? null, cellOf(valuesOf, cellAngles), stateOf(valuesOf)];
      return checkedHeader(file, frame, state ? { time, cell, state } : { time, cell });
    },
    read(frame, field, spans, out) {
      const column = columns[field];
      if (!column || !has(frame, field)) return false;
      const { start, stride, width, fill } = column;
      const triples = { position: start + frame * stride, width, scale: knownScale(file, column), fill };
      readTriples(file, triples, frame, field, spans, out);
      return true;
    },
  };
}

export const NETCDF: Format = {
  name: "NETCDF",
  extensions: ["nc", "ncdf", "netcdf", "ncrst", "ncrestrt"],
  programs: "Amber, CPPTRAJ, LAMMPS",
  holds: "positions, velocities, forces, time, cell and replica state, of trajectories and restarts",
  recognises: (head) => versionOf(head) !== undefined,
  frames: { index, reader },
  writers: NETCDF_WRITERS,
};
