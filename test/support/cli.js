import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(import.meta.resolve("#src/cli/main.js"));

/** Runs a program, and resolves to `{ code, stdout, stderr }`. The promise has the process as `child`. */
export function runProgram(program, args, options) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
  const printed = { stdout: "", stderr: "" };
  for (const name of Object.keys(printed))
    child[name].setEncoding("utf8").on("data", (text) => (printed[name] += text));
  const ended = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, ...printed }));
  });
  return Object.assign(ended, { child });
}

/** Runs the `pmda` command, as `runProgram` does. */
export function pmda(args, options) {
  return runProgram(process.execPath, [MAIN, ...args], options);
}

/** Writes a notebook for the pmda kernel. A cell is its code, or `{ source, tags }`. */
export function writeNotebook(path, cells) {
  const cellOf = (cell, i) => ({
    cell_type: "code",
    id: `cell-${i}`,
    metadata: { tags: cell.tags ?? [] },
    source: cell.source ?? cell,
    execution_count: null,
    outputs: [],
  });
  const metadata = { kernelspec: { name: "pmda", display_name: "pmda", language: "typescript" } };
  writeFileSync(path, JSON.stringify({ cells: cells.map(cellOf), metadata, nbformat: 4, nbformat_minor: 5 }));
  return path;
}
