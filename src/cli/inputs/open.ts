// From -s and -f to a Universe or an Ensemble.
import type { Ensemble, EnsembleOptions } from "../../ensemble/ensemble.js";
import { checkOpenOptions, listPaths, type OpenOptions, openSystem } from "../../model/open-files.js";
import { chainFrames } from "../../model/sources/chain.js";
import type { FileSet } from "../../model/sources/file-set.js";
import { FileSource } from "../../model/sources/file-source.js";
import { Universe } from "../../model/universe.js";
import { ArgumentError } from "../../support/errors.js";
import type { ClusterFlags, SystemFlags } from "../shared-flags.js";
import { readingOrder } from "./file-order.js";

const isTable = (sort: string | undefined): sort is string => !!sort?.includes(".");

/** Every file that the flags name, with patterns expanded. */
export function inputPaths({ system, cluster }: { system: SystemFlags; cluster: ClusterFlags }): string[] {
  const { topology, trajectories = [], ref, sort } = system;
  const given = [topology, ...trajectories, ref, isTable(sort) ? sort : undefined, cluster.schedulerFile];
  if (topology === undefined && !trajectories.length)
    throw new ArgumentError("Give a topology with -s, and its trajectory with -f.");
  return listPaths(
    "A file's name",
    given.filter((path) => path !== undefined),
  );
}

function openOptions({ format, topologyFormat, dt, continuous }: SystemFlags): OpenOptions {
  const options = { format, topologyFormat, dt, continuous };
  checkOpenOptions("pmda", options);
  return options;
}

function startTimes(set: FileSet): number[] | undefined {
  const starts = set.files.map(({ index }, file) => (index.nFrames ? set.header(file, 0).time : null));
  return starts.every((time) => time !== null) ? starts : undefined;
}

/** As `Universe.open`, but the files' order is checked before they are joined. */
export async function openUniverse(flags: SystemFlags): Promise<Universe> {
  const options = openOptions(flags);
  const [first, trajectories] = [flags.topology, flags.trajectories]
    .filter((paths) => paths !== undefined)
    .map((paths) => listPaths("A file's name", paths));
  const { topology, set } = await openSystem(first, trajectories, options);
  const order =
    flags.keepOrder || set.files.length < 2
      ? [...set.files.keys()]
      : readingOrder(
          set.files.map(({ file }) => file.path),
          flags.dt === undefined ? startTimes(set) : undefined,
        );
  return new Universe(topology, new FileSource(set, chainFrames(set, order, options)));
}

export async function openEnsemble(flags: SystemFlags): Promise<Ensemble> {
  const { Ensemble } = await import("../../ensemble/ensemble.js");
  const paths = listPaths("A file's name", flags.trajectories ?? []);
  const replicas = flags.keepOrder ? paths : readingOrder(paths).map((place) => paths[place]);
  const sort = (isTable(flags.sort) ? { table: flags.sort } : flags.sort) as EnsembleOptions["sort"];
  const options = { ...openOptions(flags), sort };
  return Ensemble.open(flags.topology ?? replicas[0], replicas.length > 1 ? replicas : replicas[0], options);
}
