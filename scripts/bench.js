// Installs the peers that come from PyPI, then runs the benchmark with them on PATH.
import { spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { preparePython, VENV_BIN } from "./python-environment.js";

const ready = process.env.PMDA_TEST_VENV;
const problem = ready || process.argv.includes("--help") ? undefined : preparePython("bench");
if (problem) console.error(`The Python peers could not be installed: ${problem}.`);
const { status } = spawnSync(
  process.execPath,
  [fileURLToPath(new URL("../dist/bench/main.js", import.meta.url)), ...process.argv.slice(2)],
  {
    stdio: "inherit",
    // npm moves to the project's folder, and the user's paths are relative to their own.
    cwd: process.env.INIT_CWD,
    env: { ...process.env, PATH: `${ready ? join(ready, "bin") : VENV_BIN}${delimiter}${process.env.PATH}` },
  },
);
process.exitCode = status ?? 1;
