// The flags that the analyses, `convert` and `bench` have in common.
import type { Command } from "commander";
import { quoted } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { choice, count, declare, number, numbers, text, texts, toggle, type Values } from "./flags.js";

const FILES = {
  topology: text("-s, --topology <file>", "the atoms: TPR, prmtop, PSF, PDB, GRO, …"),
  trajectories: texts("-f, --trajectory <files...>", "files or quoted patterns, read as one chain"),
  format: text("--format <name>", "the trajectory's format, where its content does not tell"),
  topologyFormat: text("--topology-format <name>", "the same for the topology"),
  dt: number("--dt <ps>", "the time between frames, where the files' times are missing or wrong"),
  continuous: toggle("--continuous", "drop the frames that a restart repeats"),
  keepOrder: toggle("--keep-order", "read the files as listed, even run10 before run2"),
  sort: text(
    "--replicas <sort>",
    "take -f as the replicas of an ensemble, or the lowest-numbered of them, and sort by temperature, indices, pH, none, or a table such as replica_index.xvg",
    { needs: ["trajectories"] },
  ),
};

const FRAMES = {
  start: number("--start <frame>", "the first frame, from 0; a negative one counts from the end"),
  stop: number("--stop <frame>", "the frame to stop before"),
  step: number("--step <n>", "take every nth frame"),
  frames: numbers("--frames <list...>", "just these frames, such as 0,10,-1", { excludes: ["start", "stop", "step"] }),
};

const TRANSFORMATIONS = {
  whole: toggle("--whole", "join the molecules that the cell's faces have split"),
  noJump: toggle("--nojump", "undo jumps across the faces", { excludes: ["autoimage", "wrap"] }),
  autoimage: text("--autoimage [atoms]", "make whole, and image around these atoms (default: the first molecule)"),
  centerOn: text("--center <atoms>", "move the centre of these atoms to the middle of the cell"),
  wrap: choice("--wrap <unit>", ["atoms", "residues", "molecules"], "move each into the cell"),
  fit: text("--fit <atoms>", "superpose each frame on the reference, by these atoms"),
  fitWeights: choice("--fit-weights <kind>", ["mass"], "weigh the atoms of that fit", { needs: ["fit"] }),
};

const REFERENCE = {
  ref: text("--ref <file>", "the structure to fit to or compare with (default: the trajectory)"),
  refFrame: number("--ref-frame <frame>", "its frame (default: 0, whatever --start is)"),
};

const ON_DASK = { needs: ["dask", "schedulerFile"] };

export const CLUSTER = {
  dask: text("--dask <address>", "run on the cluster whose scheduler is at tcp://host:port"),
  schedulerFile: text("--scheduler-file <file>", "the same, by Dask's scheduler file", { excludes: ["dask"] }),
  python: text("--dask-python <path>", "a Python here that has Dask (default: $PMDA_PYTHON, or python3)", ON_DASK),
  node: text("--dask-node <path>", "Node on the workers (default: as here, or on their PATH)", ON_DASK),
  pmda: text("--dask-pmda <folder>", "the pmda package on the workers (default: as here)", ON_DASK),
  timeout: number("--dask-timeout <s>", "how long to wait for the scheduler (default: 10)", ON_DASK),
};

const WORKERS = {
  nJobs: count("-j, --jobs <n>", "workers (default: the cores that this process may use)"),
  nBlocks: count("--blocks <n>", "blocks to split the frames into (default: one a worker)"),
  nThreads: count("--threads <n>", "threads inside a frame, for pair searches"),
  backend: choice("--backend <kind>", ["threads", "processes", "serial"], "the workers (default: threads)", {
    excludes: ON_DASK.needs,
  }),
};

export const OVERWRITE = toggle("--overwrite", "replace files that exist");
export const QUIET = toggle("-q, --quiet", "say only warnings and errors");

export type SystemFlags = Values<typeof FILES & typeof TRANSFORMATIONS & typeof REFERENCE>;
export type FrameFlags = Values<typeof FRAMES>;
export type WorkerFlags = Values<typeof WORKERS>;
export type ClusterFlags = Values<typeof CLUSTER>;

/** Declares what to read: the files, their frames, and what is done to those first. */
export function declareInput(command: Command): () => { system: SystemFlags; frames: FrameFlags } {
  const files = declare(command, "Input", FILES);
  const frames = declare(command, "Frames", FRAMES);
  const steps = declare(command, "Transformations, in this order", TRANSFORMATIONS);
  const reference = declare(command, "Reference", REFERENCE);
  command.allowExcessArguments();
  return () => {
    if (command.args.length)
      throw new ArgumentError(
        `${quoted(command.args[0])} belongs to no flag. Files go after -s or -f, and a selection needs quotes: "name CA".`,
      );
    return { system: { ...files(), ...steps(), ...reference() }, frames: frames() };
  };
}

export function declareWorkers(command: Command): () => { workers: WorkerFlags; cluster: ClusterFlags } {
  const [workers, cluster] = [declare(command, "Workers", WORKERS), declare(command, "Dask", CLUSTER)];
  return () => ({ workers: workers(), cluster: cluster() });
}

/** Ends a command's help. */
export function addExample(command: Command, example: string): void {
  const atoms = '<atoms> is a selection, such as "protein and name CA", or an Amber mask, such as ":1-20@CA".';
  command.addHelpText("after", `\n${atoms}\n\nExample:\n  pmda ${example}`);
}
