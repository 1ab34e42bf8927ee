import type { Command } from "commander";
import { VERSION } from "../../../kernel/kernelspec.js";
import { printable } from "../../display/format.js";
import type { Finding } from "../doctor/finding.js";

export function addDoctor(program: Command): void {
  program
    .command("doctor")
    .summary("report what is missing for Jupyter and Dask, and how to get it")
    .description(
      "Check Node, the cache folder, Jupyter, the kernel and Dask, and say how to get what is missing. " +
        'The exit code is 1 if something is "broken"; what is only "missing" is optional.',
    )
    .action(doctor);
}

async function doctor(): Promise<void> {
  const { checkMachine } = await import("../doctor/machine.js");
  const { checkJupyter } = await import("../doctor/jupyter.js");
  const { checkDask } = await import("../doctor/dask.js");
  console.log("pmda %s on %s %s\n", VERSION, process.platform, process.arch);
  const findings = (await Promise.all([checkMachine(), checkJupyter(), checkDask()])).flat();
  for (const finding of findings) print(finding);
  if (findings.some(({ state }) => state === "broken")) process.exitCode = 1;
}

function print({ state, subject, detail, remedy }: Finding): void {
  const label = `${state.padEnd(9)}${subject.padEnd(15)}`;
  console.log("%s%s", label, printable(detail));
  if (remedy) console.log("%s%s", " ".repeat(label.length), printable(remedy));
}
