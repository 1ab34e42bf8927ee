// The one way for tests to reach Python, Jupyter, Chromium, gmx and cpptraj.
import { spawnSync } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const WINDOWS = process.platform === "win32";
const VENV = process.env.PMDA_TEST_VENV ?? fileURLToPath(new URL("../../.venv", import.meta.url));
const VENV_BIN = join(VENV, WINDOWS ? "Scripts" : "bin");
const ALIASES = { chromium: ["chromium", "chromium-browser", "google-chrome"], gmx: ["gmx", "gmx_mpi"] };
const MODULE = "python:";

const importable = new Map();
const skipped = new Map();

function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function find(names, folders) {
  const files = names.map((name) => (WINDOWS ? `${name}.exe` : name));
  return folders.flatMap((folder) => files.map((file) => join(folder, file))).find(isProgram);
}

/** The Python of the tests' virtual environment, which has the pinned packages; undefined without one. */
export function python() {
  return find(["python"], [VENV_BIN]);
}

/** The path of a program in the virtual environment or on PATH; undefined if there is none. */
export function tool(name) {
  if (name === "python") return python();
  return find(ALIASES[name] ?? [name], [VENV_BIN, ...(process.env.PATH ?? "").split(delimiter).filter(Boolean)]);
}

/** An environment for child processes, with the virtual environment first on PATH. */
export function toolEnv(extra = {}) {
  return { ...process.env, PATH: `${VENV_BIN}${delimiter}${process.env.PATH}`, ...extra };
}

function has(need) {
  if (!need.startsWith(MODULE)) return tool(need) !== undefined;
  if (!importable.has(need)) {
    const probe = "import importlib.util, sys; sys.exit(importlib.util.find_spec(sys.argv[1]) is None)";
    importable.set(need, !!python() && spawnSync(python(), ["-c", probe, need.slice(MODULE.length)]).status === 0);
  }
  return importable.get(need);
}

/**
 * Skips a test, or from a `before` hook its suite, unless every need is met: a program ("python", "gmx") or a Python
 * module ("python:distributed"). Where CI is set it fails instead. Call it as `needs(this, ...)` in a `function`.
 */
export function needs(context, ...wanted) {
  const missing = wanted.filter((need) => !has(need)).join(", ");
  if (!missing) return;
  if (process.env.CI) throw new Error(`Not found, and CI skips nothing: ${missing}`);
  if (skipped.size === 0) process.once("exit", reportSkipped);
  skipped.set((context.test.type === "hook" ? context.test.parent : context.test).fullTitle(), missing);
  context.skip();
}

function reportSkipped() {
  console.log("  Skipped:");
  for (const [title, missing] of skipped) console.log(`  - ${title} (needs ${missing})`);
}
