import type { Command } from "commander";
import { atoms } from "../analyses/definition.js";
import { declare, text, toggle } from "../flags.js";
import { addExample } from "../shared-flags.js";

export function addInfo(program: Command): void {
  const command = program
    .command("info")
    .helpGroup("Files:")
    .summary("what topology and trajectory files hold")
    .description("Say what each file holds: its format, atoms, frames, times and cell.")
    .argument("<files...>", "files or quoted patterns; a topology also serves the trajectories after it");
  const flags = declare(command, "Options", {
    select: atoms("also say what this selects in each topology"),
    format: text("--format <name>", "the format of the files, where their content does not tell"),
    json: toggle("--json", "print an array with an object for each file"),
  });
  addExample(command, 'info top.tpr run*.xtc --select "protein and name CA"');
  command.action(async (files: string[]) => {
    const options = flags();
    await (await import("../info/print.js")).printInfo(files, options);
  });
}
