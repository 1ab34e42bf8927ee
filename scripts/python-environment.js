// Keeps a virtual environment in .venv, with the packages that requirements/ pins.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const OLDEST_PYTHON = "3.11";
const REQUIREMENTS = fileURLToPath(new URL("../requirements", import.meta.url));
export const VENV = fileURLToPath(new URL("../.venv", import.meta.url));
export const VENV_BIN = join(VENV, process.platform === "win32" ? "Scripts" : "bin");

/**
 * @param {string} program
 * @param {string[]} args
 * @param {"inherit" | "ignore"} stdio
 * @returns {boolean}
 */
function succeeds(program, args, stdio = "inherit") {
  return spawnSync(program, args, { stdio }).status === 0;
}

/** @returns {string | undefined} why there is no environment, if there is none */
function create() {
  const isRecent = `import sys; sys.exit(sys.version_info < (${OLDEST_PYTHON.replace(".", ", ")}))`;
  const python = ["python3", "python", "py"].find((name) => succeeds(name, ["-c", isRecent], "ignore"));
  if (!python) return `there is no Python ${OLDEST_PYTHON} or later on PATH`;
  if (!succeeds(python, ["-m", "venv", "--clear", VENV])) return `"${python} -m venv" failed`;
  // JupyterLab's own scripts are CommonJS, and would otherwise inherit "type": "module" from this project.
  writeFileSync(join(VENV, "package.json"), '{ "type": "commonjs" }\n');
  return undefined;
}

/**
 * Installs requirements/NAME.txt, unless that has been done since the pins last changed.
 * @param {"lab" | "test" | "bench"} name
 * @returns {string | undefined} why it could not, if it could not
 */
export function preparePython(name) {
  const pins = readdirSync(REQUIREMENTS)
    .map((file) => readFileSync(join(REQUIREMENTS, file), "utf8"))
    .join("");
  const python = join(VENV_BIN, "python");
  const stamp = join(VENV, `installed-${name}.txt`);
  const isNew = !succeeds(python, ["-m", "pip", "--version"], "ignore");
  if (!isNew && existsSync(stamp) && readFileSync(stamp, "utf8") === pins) return undefined;
  let problem = isNew ? create() : undefined;
  if (!problem) {
    console.log(`Installing requirements/${name}.txt into .venv; this happens once.`);
    const install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"];
    if (!succeeds(python, [...install, join(REQUIREMENTS, `${name}.txt`)])) problem = "pip failed";
  }
  if (!problem) writeFileSync(stamp, pins);
  // Tests would take a half-made environment for a whole one.
  else if (isNew) rmSync(VENV, { recursive: true, force: true });
  return problem;
}
