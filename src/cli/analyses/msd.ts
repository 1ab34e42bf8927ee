import { shortNumber } from "../../display/format.js";
import { refuse } from "../../support/arguments.js";
import { choice, toggle, twoNumbers } from "../flags.js";
import { define, requiredAtoms } from "./definition.js";

const CM2_PER_SECOND = 1e-4;

export const msd = define({
  name: "msd",
  summary: "mean squared displacement, and diffusion",
  columns: "lag, time (ps), msd (Å²)",
  example: { flags: '--select "name OW"', output: "--diffusion 5 30 -o msd.csv --plot msd.svg" },
  flags: {
    select: requiredAtoms("the atoms to follow"),
    dimensions: choice(
      "--dimensions <axes>",
      ["xyz", "xy", "xz", "yz", "x", "y", "z"],
      "the axes that count (default: xyz)",
    ),
    unwrap: toggle("--no-unwrap", "do not undo jumps across the cell's faces"),
  },
  outputFlags: {
    diffusion: twoNumbers("--diffusion <from-to...>", "fit a line between these lag times in ps, and say D on stderr"),
  },
  async make(system, { select, ...options }) {
    const { MSD } = await import("../../analysis/msd/msd.js");
    return new MSD(system.group(select), options);
  },
  check({ diffusion }) {
    if (diffusion && diffusion[0] >= diffusion[1]) refuse("--diffusion", "two rising lag times", diffusion);
  },
  plot: (run, { diffusion }) => run.plot({ fit: diffusion }),
  remark(run, { diffusion }) {
    if (!diffusion) return undefined;
    const { coefficient, range } = run.diffusion(diffusion);
    const [from, to] = range.map((time) => shortNumber(time));
    return `D = ${shortNumber(coefficient)} Å²/ps = ${(coefficient * CM2_PER_SECOND).toExponential(5)} cm²/s, from ${from} to ${to} ps`;
  },
});
