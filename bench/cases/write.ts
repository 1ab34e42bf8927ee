// Converting the workload to each format, on all its atoms.
import { rmSync, statSync } from "node:fs";
import { Universe, WriteTrajectory } from "../../src/index.js";
import type { BenchCase, Contender } from "../harness/bench.js";
import { inNode, measure, type Report } from "../harness/launch.js";

/** By extension: bytes an atom, to keep each file small. */
const FORMATS = { xtc: 4, nc: 12, dcd: 12, mdcrd: 25, pdb: 81 };
const MOST_BYTES = 4e8;

interface Job {
  readonly topology: string;
  readonly trajectory: string;
  readonly output: string;
  readonly frames: number;
  readonly workers: number;
}

/** Some positions of the output's last frame. */
export async function lastFrame({ topology, output }: Job): Promise<Report> {
  const { trajectory, atoms } = await Universe.open(topology, output);
  trajectory.seek(-1);
  return { seconds: 0, answer: Array.from(atoms.slice(0, atoms.length, 37).positions) };
}

export async function pmdaWrite({ topology, trajectory, output, frames, workers }: Job): Promise<Report> {
  const { atoms } = await Universe.open(topology, trajectory);
  const backend = workers === 1 ? "serial" : "threads";
  const { timing } = await new WriteTrajectory(atoms, output).run({ stop: frames, nJobs: workers, backend });
  return { seconds: timing.total, answer: [] };
}

export const run: BenchCase = (bench) => {
  const { topology, trajectory, universe } = bench.workload;
  for (const [extension, bytesAnAtom] of Object.entries(FORMATS)) {
    const output = bench.path(`written.${extension}`);
    const jobOf = (frames: number, workers = 1): Job => ({ topology, trajectory, output, frames, workers });
    const sizes = new Map<string, number>();
    const answerOf = (name: string) => (): readonly number[] => {
      sizes.set(name, Math.max(sizes.get(name) ?? 0, statSync(output).size));
      return measure(inNode(import.meta.url, lastFrame, jobOf(0)), 1, bench.path("")).answer;
    };
    const ours = (cores: number): Contender => ({
      name: "pmda",
      cores,
      launch: (frames) => ({ ...inNode(import.meta.url, pmdaWrite, jobOf(frames, cores)), answer: answerOf("pmda") }),
    });
    const cpptraj: Contender = {
      name: "CPPTRAJ",
      launch: (frames) => ({
        command: ["cpptraj"],
        stdin: `parm ${topology} nobondsearch\ntrajin ${trajectory} 1 ${frames}\ntrajout ${output}\nrun\n`,
        answer: answerOf("CPPTRAJ"),
      }),
    };
    const gromacs: Contender = {
      name: "GROMACS",
      launch: (frames) => ({
        command: [
          "gmx",
          "trjconv",
          "-f",
          trajectory,
          "-o",
          output,
          "-e",
          `${universe.trajectory.seek(frames - 1).time}`,
        ],
        answer: answerOf("GROMACS"),
      }),
    };
    const frames = Math.min(bench.workload.frames, Math.ceil(MOST_BYTES / bytesAnAtom / universe.atoms.length));
    const timesRise = frames > 1 && universe.trajectory.seek(1).time > universe.trajectory.seek(0).time;
    bench.compare({
      title: `Writing .${extension}, as whole programs`,
      frames,
      tolerance: 1e-4,
      contenders: [ours(1), cpptraj, ...(extension === "xtc" && timesRise ? [gromacs] : []), ours(2)],
      before: () => rmSync(output, { force: true }),
    });
    if (extension === "xtc") console.log(`\nBytes: ${[...sizes].map((entry) => entry.join(" ")).join(", ")}.`);
    rmSync(output, { force: true });
  }
};
