// What one file holds, as plain data.
import { statSync } from "node:fs";
import type { ReplicaState } from "../../formats/format.js";
import { indexFrames, openFile } from "../../formats/open.js";
import { chainFrames } from "../../model/sources/chain.js";
import { FileSet } from "../../model/sources/file-set.js";
import { FileSource } from "../../model/sources/file-source.js";
import { Topology } from "../../model/topology.js";
import { Universe } from "../../model/universe.js";
import type { Dimensions } from "../../support/cell.js";

const FIELDS = ["positions", "velocities", "forces"] as const;
const COLUMNS = ["names", "resnames", "segids", "chainIDs", "types", "elements", "masses", "charges", "bonds"] as const;
/** Fields are looked for in so many frames: a TRR file may store each at its own interval. */
const SAMPLED_FRAMES = 100;

export interface FrameFacts {
  readonly frames: number;
  /** In ps; null where the file has none. `dt` is the mean interval. */
  readonly start: number | null;
  readonly end: number | null;
  readonly dt: number | null;
  /** Of the first frame. */
  readonly dimensions: Dimensions | null;
  readonly state?: ReplicaState;
}

export interface FileFacts extends Partial<FrameFacts> {
  readonly path: string;
  readonly format: string;
  readonly bytes: number;
  readonly atoms: number;
  readonly residues?: number;
  readonly bonds?: number;
  /** The columns and fields that the file itself has. */
  readonly holds: readonly string[];
}

export interface Survey {
  readonly facts: FileFacts;
  /** Of the file alone. */
  readonly universe: Universe;
  readonly hasTopology: boolean;
}

function frameFacts({ trajectory }: Universe): FrameFacts {
  const { length: frames, source } = trajectory;
  if (!frames) return { frames, start: null, end: null, dt: null, dimensions: null };
  const [start, end] = [0, frames - 1].map((frame) => (trajectory.hasTimes ? source.header(frame).time : null));
  const dt = start === null || end === null || frames < 2 ? null : (end - start) / (frames - 1);
  return { frames, start, end, dt, dimensions: trajectory.current.dimensions, state: source.header(0).state };
}

/** @param before The last topology before this file: some formats do not say how many atoms they have. */
export async function survey(path: string, formatName?: string, before?: Topology): Promise<Survey> {
  const opened = await openFile(path, formatName);
  const { file, format } = opened;
  const own = format.readTopology && new Topology(format.readTopology(file), file.path);
  const known = own ?? before;
  const hints = known ? { nAtoms: known.nAtoms, cellAngles: known.data.cellAngles } : {};
  const set = await FileSet.attach(format.frames ? [indexFrames(opened, hints)] : []);
  const topology = own ?? Topology.nameless(set.files[0].index.nAtoms, file.path);
  const source = new FileSource(set, chainFrames(set, [...set.files.keys()], {}));
  const universe = new Universe(topology, source);
  const sampled = Array.from({ length: Math.min(source.length, SAMPLED_FRAMES) }, (_, frame) => frame);
  const facts: FileFacts = {
    path,
    format: format.name,
    bytes: statSync(path).size,
    atoms: topology.nAtoms,
    ...(own && { residues: own.nResidues, bonds: (own.data.bonds?.length ?? 0) / 2 }),
    ...(format.frames && frameFacts(universe)),
    holds: [
      ...COLUMNS.filter((column) => own?.data[column]),
      ...FIELDS.filter((field) => sampled.some((frame) => source.has(frame, field))),
    ],
  };
  return { facts, universe, hasTopology: !!own };
}
