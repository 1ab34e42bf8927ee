// CPPTRAJ's typical ensemble job: sort by temperature, re-image, strip the water, and write a file for each state.
import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { Column, Columns } from "../../src/formats/netcdf/columns.js";
import type { FrameIndex } from "../../src/formats/format.js";
import { indexFrames, openFile } from "../../src/formats/open.js";
import { autoimage, Ensemble, Universe, WriteTrajectory } from "../../src/index.js";
import type { Bench, BenchCase, Contender } from "../harness/bench.js";
import { inNode, measure, type Report } from "../harness/launch.js";
import { projectFile } from "../harness/workload.js";

const TEMPERATURES = [300, 310, 320, 330];
const BYTES_A_REPLICA = 2e8;
const FRAMES_BETWEEN_EXCHANGES = 3;
const OUTPUT = "dry.nc";
const OUTPUTS = TEMPERATURES.map((_, member) => `${OUTPUT}.${member}`);

interface JobInput {
  readonly topology: string;
  readonly replicas: readonly string[];
  /** Of each replica. */
  readonly frames: number;
  readonly workers: number;
}

async function layoutOf(path: string): Promise<FrameIndex & { columns: Record<keyof Columns, Column> }> {
  return indexFrames(await openFile(path), {}).index as Awaited<ReturnType<typeof layoutOf>>;
}

/** Replicas that repeat the frames of a NetCDF file, each from another start, and pass the temperatures round. */
async function writeReplicas(bench: Bench, seed: string): Promise<{ replicas: string[]; frames: number }> {
  const { nFrames, columns } = await layoutOf(seed);
  const bytes = readFileSync(seed);
  const { stride } = columns.positions;
  const start = bytes.length - nFrames * stride;
  const frames = Math.floor(BYTES_A_REPLICA / stride);
  bytes.writeInt32BE(frames, 4);
  const replicas = TEMPERATURES.map((_, replica) => {
    const path = bench.path(`rem.nc.00${replica}`);
    writeFileSync(path, bytes.subarray(0, start));
    for (let frame = 0; frame < frames; frame++) {
      const offset = ((frame + 7 * replica) % nFrames) * stride;
      const state = (replica + Math.floor(frame / FRAMES_BETWEEN_EXCHANGES)) % TEMPERATURES.length;
      bytes.writeFloatBE(frame, columns.time.start + offset);
      bytes.writeDoubleBE(TEMPERATURES[state], columns.temperature.start + offset);
      appendFileSync(path, bytes.subarray(start + offset, start + offset + stride));
    }
    return path;
  });
  return { replicas, frames };
}

/** The coordinates of a few frames of each file. */
export async function sampleOf(paths: readonly string[]): Promise<Report> {
  const { members } = await Ensemble.open(paths[0], paths, { sort: "none" });
  const answer = members.flatMap(({ trajectory, atoms }) =>
    [0, 0.3, 0.7, 1].flatMap((place) => {
      trajectory.seek(Math.round(place * (trajectory.length - 1)));
      return Array.from(atoms.positions);
    }),
  );
  return { seconds: 0, answer };
}

/** Opening is part of the time, since that is where pmda sorts. */
export async function pmdaJob({ topology, replicas, frames, workers }: JobInput): Promise<Report> {
  const start = performance.now();
  const ensemble = await Ensemble.open(topology, replicas, { sort: "temperature" });
  await ensemble.run((u) => new WriteTrajectory(u.transform(autoimage()).selectAtoms("not water"), OUTPUT), {
    stop: frames,
    nJobs: workers,
    backend: workers === 1 ? "serial" : "threads",
  });
  const seconds = (performance.now() - start) / 1000;
  return { ...(await sampleOf(OUTPUTS)), seconds };
}

async function compareOn(bench: Bench, system: string, topology: string, seed: string): Promise<void> {
  const { replicas, frames } = await writeReplicas(bench, seed);
  const each = (total: number): number => Math.ceil(total / replicas.length);
  const remove = (paths: readonly string[]): void => paths.forEach((path) => rmSync(path, { force: true }));
  const outputs = OUTPUTS.map((name) => bench.path(name));
  const ours = (cores: number): Contender => ({
    name: "pmda",
    cores,
    launch: (total) => inNode(import.meta.url, pmdaJob, { topology, replicas, frames: each(total), workers: cores }),
  });
  const cpptraj: Contender = {
    name: "CPPTRAJ",
    launch: (total) => ({
      command: ["cpptraj"],
      stdin: `parm ${topology}\nensemble ${replicas[0]} 1 ${each(total)}\nstrip :WAT,SOL,HOH\nautoimage\ntrajout ${OUTPUT}\nrun\n`,
      answer: () => measure(inNode(import.meta.url, sampleOf, outputs), 1, bench.path("")).answer,
    }),
  };
  bench.compare({
    title: `Sort, strip, autoimage and write: ${replicas.length} replicas of ${system}`,
    frames: frames * replicas.length,
    tolerance: 1e-5,
    contenders: [ours(1), cpptraj, ours(2)],
    before: () => remove(outputs),
  });
  remove([...replicas, ...outputs]);
}

export const run: BenchCase = async (bench) => {
  const sample = (name: string): string => projectFile(`notebooks/data/${name}`);
  const [topology, seed] = [bench.path("ensemble.pdb"), bench.path("seed.nc")];
  writeFileSync(topology, gunzipSync(readFileSync(sample("villin.pdb.gz"))));
  const { length } = (await Universe.open(topology, sample("villin.xtc"))).trajectory;
  const sort = { table: Array.from({ length }, () => [TEMPERATURES[0]]), of: "temperature" } as const;
  const [{ atoms }] = (await Ensemble.open(topology, [sample("villin.xtc")], { sort })).members;
  await new WriteTrajectory(atoms, seed).run({ progress: false });
  await compareOn(bench, `villin in water (${atoms.length} atoms)`, topology, seed);
  await compareOn(bench, "alanine dipeptide in water", sample("ala2.parm7"), sample("rem.nc.000"));
};
