// From the paths that a user gives to a topology and indexed trajectory files.
import { fileURLToPath } from "node:url";
import { expandPaths, type IndexedFile, indexFrames, type OpenedFile, openFile } from "../formats/open.js";
import { checkOptions, flag, positiveNumber, refuse } from "../support/arguments.js";
import { ArgumentError, FormatError } from "../support/errors.js";
import { FileSet } from "./sources/file-set.js";
import { Topology } from "./topology.js";

/** A path, a glob pattern or a `file:` URL, or a list of them. */
export type Paths = string | URL | readonly (string | URL)[];

export interface OpenOptions {
  /** The trajectories' format, or that of the one file given, where the content does not tell. */
  readonly format?: string;
  readonly topologyFormat?: string;
  /** The time between frames in ps, for files whose times are missing or wrong. Frame i is then at i × dt. */
  readonly dt?: number;
  /** Drop the frames of each file that the next file repeats after a restart. */
  readonly continuous?: boolean;
}

const OPEN_OPTIONS = ["format", "topologyFormat", "dt", "continuous"] as const;

export function checkOpenOptions(owner: string, options: OpenOptions, others: readonly string[] = []): void {
  checkOptions(owner, options as Record<string, unknown>, [...OPEN_OPTIONS, ...others]);
  if (options.dt !== undefined) positiveNumber("dt", options.dt);
  flag("continuous", options.continuous ?? false);
  for (const name of ["format", "topologyFormat"] as const)
    if (typeof (options[name] ?? "") !== "string") refuse(name, "a format's name", options[name]);
}

export function isPaths(value: unknown): value is Paths {
  return typeof value === "string" || Array.isArray(value) || value instanceof URL;
}

export function listPaths(name: string, paths: Paths): string[] {
  const list = (Array.isArray(paths) ? paths : [paths]).map((path: unknown) =>
    path instanceof URL ? fileURLToPath(path) : path,
  );
  if (!list.length || !list.every((path) => typeof path === "string" && path))
    refuse(name, "a path or a list of paths", paths);
  return expandPaths(list as string[]);
}

function topologyOf(opened: OpenedFile): Topology | undefined {
  return opened.format.readTopology && new Topology(opened.format.readTopology(opened.file), opened.file.path);
}

/** Opens a topology file and its trajectories. Without `trajectories`, the frames are those of `first`, if it has any. */
export async function openSystem(
  first: readonly string[],
  trajectories: readonly string[] | undefined,
  options: OpenOptions,
): Promise<{ topology: Topology; set: FileSet }> {
  if (trajectories && first.length > 1)
    throw new ArgumentError(`The topology must be one file; got ${first.length}: ${first.slice(0, 3).join(", ")}.`);
  const opened = await openFile(first[0], options.topologyFormat ?? (trajectories ? undefined : options.format));
  const indexed: IndexedFile[] = [];
  let topology = topologyOf(opened);
  if (!topology) {
    indexed.push(indexFrames(opened, {}));
    topology = Topology.nameless(indexed[0].index.nAtoms, opened.file.path);
  }
  const hints = { nAtoms: topology.nAtoms, cellAngles: topology.data.cellAngles };
  if (trajectories) indexed.length = 0;
  else if (!indexed.length && opened.format.frames) indexed.push(indexFrames(opened, hints));
  for (const path of trajectories ?? first.slice(1))
    indexed.push(indexFrames(await openFile(path, options.format), hints));

  const odd = indexed.find(({ index }) => index.nFrames > 0 && index.nAtoms !== hints.nAtoms);
  if (odd)
    throw new FormatError(
      odd.file.path,
      `it has ${odd.index.nAtoms} atoms, but ${topology.source} has ${topology.nAtoms}`,
      { frame: 0 },
    );
  return { topology, set: await FileSet.attach(indexed) };
}
