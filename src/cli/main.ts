#!/usr/bin/env node
import { addAnalyses } from "./commands/analyses.js";
import { addBench } from "./commands/bench.js";
import { addConvert } from "./commands/convert.js";
import { addDoctor } from "./commands/doctor.js";
import { addInfo } from "./commands/info.js";
import { addInit } from "./commands/init.js";
import { addInstallKernel } from "./commands/install-kernel.js";
import { addRun } from "./commands/run.js";
import { say } from "./messages.js";
import { runCommandLine } from "./program.js";

/** A command loads what it needs when it runs, so that the others start fast. */
const COMMANDS = [addInfo, addConvert, addAnalyses, addBench, addRun, addInit, addInstallKernel, addDoctor];

process.removeAllListeners("warning");
// A reader such as `head` may leave early; the work goes on, as it may have files to write.
process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  say(`the output cannot be written (${error.code}).`);
  process.exit(1);
});

await runCommandLine(COMMANDS, process.argv.slice(2));
