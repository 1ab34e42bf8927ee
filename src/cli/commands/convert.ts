import type { Command } from "commander";
import { atoms } from "../analyses/definition.js";
import { count, declare, number, required, text, toggle, type Values } from "../flags.js";
import { addExample, declareInput, declareWorkers, OVERWRITE, QUIET } from "../shared-flags.js";

const OF_CLOSEST = { needs: ["n"] };

const ATOMS = {
  select: atoms("the atoms to write (default: all)"),
  strip: text("--strip <atoms>", "leave these out, such as water"),
  n: count("--closest <n>", "write only each frame's n nearest solvent molecules, the nearest first"),
  solvent: text("--solvent <atoms>", "the solvent atoms to measure to (default: water)", OF_CLOSEST),
  solute: text("--solute <atoms>", "the atoms to measure from (default: all others that are written)", OF_CLOSEST),
  center: toggle("--from-center", "measure from the solute's centre, not from its nearest atom", OF_CLOSEST),
  periodic: toggle("--no-periodic", "do not measure across the cell's faces", OF_CLOSEST),
};

const OUTPUT = {
  output: required(
    text(
      "-o, --output <file>",
      ".xtc, .trr, .dcd, .nc, .mdcrd, .pdb, .gro, .mol2, .rst7 or .ncrst; {frame} in the name gives each frame a file, and {member} numbers replicas",
    ),
  ),
  outputFormat: text("--output-format <name>", "where the extension does not tell"),
  outputTopology: text("--output-topology <file>", "a topology of the written atoms: .psf, .pdb, .gro or .mol2"),
  precision: number("--precision <n>", "of XTC, in steps a nanometre (default: 1000)"),
  velocities: toggle("--no-velocities", "leave out the velocities"),
  forces: toggle("--no-forces", "leave out the forces"),
  cell: toggle("--no-cell", "leave out the cell"),
  state: toggle("--no-state", "leave out a replica's temperature, pH and indices"),
  rotate: toggle("--rotate", "turn frames to put the cell's a along x, even if that undoes --fit"),
  noRotate: toggle("--no-rotate", "never turn them", { excludes: ["rotate"] }),
  overwrite: OVERWRITE,
};

export type ConvertFlags = { readonly atoms: Values<typeof ATOMS>; readonly output: Values<typeof OUTPUT> };

export function addConvert(program: Command): void {
  const command = program
    .command("convert")
    .helpGroup("Files:")
    .summary("join, cut, strip, image and fit trajectories, in any format")
    .description("Write the chosen atoms and frames to a new trajectory, in parallel.");
  const chosen = declare(command, "Atoms", ATOMS);
  const input = declareInput(command);
  const output = declare(command, "Output", OUTPUT);
  const quiet = declare(command, "Output", { quiet: QUIET });
  const workers = declareWorkers(command);
  addExample(command, "convert -s top.tpr -f run*.xtc --autoimage --strip water -o dry.nc --output-topology dry.psf");
  command.action(async () => {
    const [request, flags] = [
      { ...input(), ...quiet(), ...workers() },
      { atoms: chosen(), output: output() },
    ];
    await (await import("../convert.js")).convert(request, flags);
  });
}
