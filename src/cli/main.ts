#!/usr/bin/env node
import { Command } from "commander";
import { VERSION } from "../../kernel/kernelspec.js";
import { AbortError } from "../support/errors.js";
import { addInstallKernel } from "./commands/install-kernel.js";
import { addRun } from "./commands/run.js";

/** A command loads what it needs when it runs, so that the others start fast. */
const COMMANDS = [addRun, addInstallKernel];
const EXIT_INTERRUPTED = 130;

function say(text: string): void {
  process.stderr.write(`pmda: ${text.trim().replace(/\s*\n\s*/g, " ")}\n`);
}

process.removeAllListeners("warning").on("warning", ({ name, message }) => {
  if (name !== "ExperimentalWarning") say(`warning: ${message}`);
});
// A reader such as `head` may leave early; the work goes on, as it may have files to write.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  say(`the output cannot be written (${error.code}).`);
  process.exit(1);
});

const program = new Command("pmda")
  .description("Parallel analysis of molecular dynamics trajectories.")
  .version(VERSION)
  .configureOutput({ outputError: (text) => say(text.replace(/^error: /, "")) });
for (const add of COMMANDS) add(program);

try {
  await program.parseAsync();
} catch (error) {
  if (process.env.PMDA_DEBUG) console.error(error);
  say(error instanceof Error ? error.message : String(error));
  process.exitCode = error instanceof AbortError ? EXIT_INTERRUPTED : 1;
}
