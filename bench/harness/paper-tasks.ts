// The two tasks of the PMDA paper, in every program.
import { InterRDF, RMSD, Universe } from "../../src/index.js";
import { arquero } from "../../src/support/table.js";
import type { Bench, Comparison, Contender } from "./bench.js";
import { amberMask, gmxInput, indicesOf } from "./engines.js";
import { columnOf, inNode, inPython, type Report } from "./launch.js";
import type { Workload } from "./workload.js";

export interface TaskInput {
  readonly topology: string;
  readonly trajectory: string;
  readonly atoms: readonly number[];
  readonly frames: number;
  readonly workers: number;
}

export const RDF_BINS = 75;

/** One worker is the serial backend. Starting the pool is part of the time of two. */
const runOptions = ({ frames, workers }: TaskInput) =>
  ({ stop: frames, nJobs: workers, backend: workers === 1 ? "serial" : "threads" }) as const;

export async function pmdaRmsd(input: TaskInput): Promise<Report> {
  const [u, reference] = [await Universe.open(input.topology, input.trajectory), await Universe.open(input.topology)];
  const { timing, results } = await new RMSD(u.atoms.pick(input.atoms), reference.atoms.pick(input.atoms)).run(
    runOptions(input),
  );
  return { seconds: timing.total, answer: results };
}

export async function pmdaRdf(input: TaskInput & { cutoff: number }): Promise<Report> {
  // The run's table would load it, and no program's imports are timed.
  arquero();
  const group = (await Universe.open(input.topology, input.trajectory)).atoms.pick(input.atoms);
  const { timing, table } = await new InterRDF(group, group, { nBins: RDF_BINS, range: [0, input.cutoff] }).run(
    runOptions(input),
  );
  return { seconds: timing.total, answer: Array.from(table.array("cdf")) };
}

/** RMSD after a fit to the topology's positions. */
export function rmsdComparison(bench: Bench, workload: Workload, selection: string): Comparison {
  const { topology, trajectory } = workload;
  const atoms = indicesOf(workload, selection);
  const input = (frames: number, workers: number): TaskInput => ({ topology, trajectory, atoms, frames, workers });
  const ours = (cores: number): Contender => ({
    name: "pmda",
    cores,
    launch: (frames) => inNode(import.meta.url, pmdaRmsd, input(frames, cores)),
  });
  const python = (name: string, fn: string, cores = 1): Contender => ({
    name,
    cores,
    launch: (frames) => inPython("rmsd", fn, input(frames, cores)),
  });
  // 900 frames of the paper's system, or as many more as a smaller one allows.
  const peerFrames = Math.max(900, Math.round(1e8 / workload.universe.atoms.length));
  const shortened = (peer: Contender): Contender => ({ ...peer, frames: peerFrames });
  const gromacs: Contender = {
    name: "GROMACS (gmx rms)",
    launch: (frames) => ({
      command: ["gmx", "rms", ...gmxInput(bench, workload, atoms, frames), "-nomw", "-nopbc", "-o", "rmsd.xvg"],
      stdin: "0\n0\n",
      answer: () => columnOf(bench.path("rmsd.xvg"), 1).map((nm) => 10 * nm),
    }),
  };
  const cpptraj: Contender = {
    name: "CPPTRAJ",
    launch: (frames) => ({
      command: ["cpptraj"],
      stdin: `parm ${topology} nobondsearch\nreference ${topology}\ntrajin ${trajectory} 1 ${frames}\nrms ${amberMask(workload, atoms)} reference nomod out rmsd.dat\nrun\n`,
      answer: () => columnOf(bench.path("rmsd.dat"), 1),
    }),
  };
  return {
    title: `RMSD of ${atoms.length} atoms (${selection})`,
    frames: workload.frames,
    // The programs that sum in float32 are off by hundredths of an Å near zero.
    tolerance: 0.01,
    contenders: [
      ours(1),
      // Compiling its code is a fixed cost of pmda's first run, so a long trajectory also shows a short run.
      ...(workload.frames > peerFrames ? [{ ...ours(1), frames: peerFrames }] : []),
      ...[
        gromacs,
        cpptraj,
        python("MDAnalysis", "mdanalysis"),
        python("MDTraj", "mdtraj"),
        python("MolAR", "molar"),
      ].map(shortened),
      ours(2),
      shortened(python("MDAnalysis (multiprocessing)", "mdanalysis", 2)),
    ],
  };
}

/** The answers compared are the mean numbers of neighbours within each bin's end, which no normalisation changes. */
export function rdfComparison(bench: Bench, workload: Workload, selection: string, cutoff: number): Comparison {
  const { topology, trajectory } = workload;
  const atoms = indicesOf(workload, selection);
  const input = (frames: number, workers: number): TaskInput & { cutoff: number } => ({
    topology,
    trajectory,
    atoms,
    frames,
    workers,
    cutoff,
  });
  /** Frames for a program that gets through so many on the paper's system in a few seconds. */
  const scaled = (frames: number, cost = (atoms.length / 24239) * (cutoff / 5) ** 3): number =>
    Math.max(2, Math.min(10 * frames, Math.round(frames / cost)));
  const allPairs = (frames: number): number => scaled(frames, (atoms.length / 24239) ** 2);
  const ours = (cores: number): Contender => ({
    name: "pmda",
    cores,
    launch: (frames) => inNode(import.meta.url, pmdaRdf, input(frames, cores)),
  });
  const python = (name: string, fn: string, frames: number, cores = 1): Contender => ({
    name,
    cores,
    frames,
    launch: (count) => inPython("rdf", fn, { ...input(count, cores), bins: RDF_BINS }),
  });
  const gromacs: Contender = {
    name: "GROMACS (gmx rdf)",
    frames: scaled(100),
    launch: (frames) => ({
      command: [
        "gmx",
        "rdf",
        ...gmxInput(bench, workload, atoms, frames),
        "-ref",
        "atoms",
        "-sel",
        "atoms",

        "-bin",
        String(cutoff / 10 / RDF_BINS),
        "-rmax",
        String((cutoff / 10) * (1 + 0.5 / RDF_BINS)),
        "-cn",
        "cn.xvg",
      ],
      answer: () => columnOf(bench.path("cn.xvg"), 1),
    }),
  };
  const cpptraj: Contender = {
    name: "CPPTRAJ",
    frames: allPairs(2),
    launch: (frames) => ({
      command: ["cpptraj"],
      stdin: `parm ${topology} nobondsearch\ntrajin ${trajectory} 1 ${frames}\nradial out rdf.dat ${cutoff / RDF_BINS} ${cutoff} ${amberMask(workload, atoms)} rawrdf raw.dat\nrun\n`,
      answer: (sum = 0) =>
        columnOf(bench.path("raw.dat"), 1)
          .slice(0, RDF_BINS)
          .map((count) => (sum += count) / frames / atoms.length),
    }),
  };
  return {
    title: `RDF of ${atoms.length} atoms (${selection}), ${RDF_BINS} bins to ${cutoff} Å`,
    frames: Math.min(workload.frames, scaled(900, (cutoff / 5) ** 2)),
    tolerance: 0.002,
    contenders: [
      ours(1),
      gromacs,
      cpptraj,
      python("MDAnalysis", "mdanalysis", scaled(20)),
      python("MDTraj", "mdtraj", allPairs(1)),
      python("freud", "freud", scaled(100)),
      python("MolAR", "molar", scaled(100)),
      ours(2),
      python("MDAnalysis (multiprocessing)", "mdanalysis", scaled(40), 2),
      python("freud", "freud", scaled(100), 2),
      python("MolAR", "molar", scaled(100), 2),
    ],
  };
}
