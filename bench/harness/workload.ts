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

/** The selected atoms of the first frames, repeated along the cell's first two vectors. */
export function tiled(
  workload: Workload,
  selection: string,
  [nA, nB]: readonly [number, number],
  nFrames: number,
): Universe {
  const { universe } = workload;
  const group = universe.selectAtoms(selection);
  const frames = Array.from({ length: Math.min(nFrames, workload.frames) }, (_, frame) => {
    const [a, b, c] = universe.trajectory.seek(frame).cell as NonNullable<typeof universe.trajectory.current.cell>;
    const one = group.positions;
    const copyOf = (i: number): number => Math.floor(i / one.length);
    const positions = new Float32Array(one.length * nA * nB).map(
      (_, i) => one[i % one.length] + (copyOf(i) % nA) * a[i % 3] + Math.floor(copyOf(i) / nA) * b[i % 3],
    );
    return { positions, cell: [a.map((value) => nA * value), b.map((value) => nB * value), c] };
  });
  universe.trajectory.seek(0);
  return Universe.fromArrays({
    positions: frames.map(({ positions }) => positions),
    cells: frames.map(({ cell }) => cell),
    dt: 1,
  });
}
