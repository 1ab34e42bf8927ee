import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { Universe } from "../../src/index.js";

/** The files that every program gets. */
export interface Workload {
  readonly topology: string;
  readonly trajectory: string;
  readonly universe: Universe;
  readonly frames: number;
  /** Selections. Peers get their atoms' indices, so that all work on the same atoms. */
  readonly rmsd: string;
  readonly rdf: string;
}

export const projectFile = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/** Links the files into `folder`, since MDAnalysis writes its frame offsets beside a trajectory. */
export async function openWorkload(
  topologyPath: string,
  trajectoryPath: string,
  { rmsd, rdf }: { rmsd: string; rdf: string },
  folder: string,
): Promise<Workload> {
  const [topology, trajectory] = [topologyPath, trajectoryPath].map((path) => {
    const name = basename(path).replace(/[^\w.-]/g, "_");
    const local = join(folder, name.replace(/\.gz$/, ""));
    if (name.endsWith(".gz")) writeFileSync(local, gunzipSync(readFileSync(path)));
    else symlinkSync(path, local);
    return local;
  });
  const universe = await Universe.open(topology, trajectory);
  return { topology, trajectory, universe, frames: universe.trajectory.length, rmsd, rdf };
}
