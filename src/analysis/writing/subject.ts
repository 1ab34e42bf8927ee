// Settles, before a run, what all frames of a file will hold.
import type { AtomGroup } from "../../model/atom-group.js";
import { FittedSource } from "../../model/transformations/fit.js";
import { stagesOf } from "../../model/transformations/transformed-source.js";
import { warn } from "../../support/warn.js";
import type { Subject } from "./frame-writer.js";
import { topologyOf } from "./group-topology.js";
import { writerOf } from "./names.js";
import type { WriteOptions } from "./options.js";
import type { SolventShell } from "./solvent-shell.js";

const GROMACS_PRECISION = 1000;

export interface Request {
  readonly path: string;
  readonly writer: string;
  readonly group: AtomGroup;
  readonly shell?: SolventShell;
  readonly options: WriteOptions;
}

function isWanted({ group, writer, options }: Request, frames: Int32Array, field: "velocities" | "forces"): boolean {
  const { source } = group.universe.trajectory;
  if (options[field] !== undefined) return options[field];
  if (!writerOf(writer).can?.includes(field) || !source.has(frames[0], field)) return false;
  const lacking = frames.find((frame) => !source.has(frame, field));
  if (lacking === undefined) return true;
  warn(
    `Frame ${lacking} has no ${field}, so none are written. For those that have: run({ frames: trajectory.framesWith("${field}") }).`,
  );
  return false;
}

export function subjectOf(request: Request, frames: Int32Array): Subject {
  const { path, writer, shell, options } = request;
  const group = shell?.template ?? request.group;
  const { source, hasTimes } = group.universe.trajectory;
  const { needs } = writerOf(writer);
  const withCell = options.cell ?? true;
  const first = source.header(frames[0]);
  const contents = {
    nAtoms: group.length,
    atoms: needs && topologyOf(group, needs),
    cell: withCell ? (first.cell ?? source.header(frames[frames.length - 1]).cell) : null,
    state: (options.state ?? true) ? first.state : undefined,
    hasTimes,
    velocities: isWanted(request, frames, "velocities"),
    forces: isWanted(request, frames, "forces"),
    precision: options.precision ?? GROMACS_PRECISION,
  };
  const isFitted = stagesOf(source).some((stage) => stage instanceof FittedSource);
  return { path, writer, contents, group, shell, withCell, rotate: options.rotate ?? !isFitted };
}
