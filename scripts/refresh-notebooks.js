// Runs notebooks and stores their outputs in them, without this machine's paths or name.
// Usage: npm run notebooks [-- FILE...]; by default, every notebook in notebooks/.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir, hostname, tmpdir } from "node:os";
import { basename, delimiter, dirname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { VENV_BIN } from "./python-environment.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = join(root, "notebooks");
// The Dask notebook needs a Python that has Dask.
const env = { ...process.env, PATH: VENV_BIN + delimiter + process.env.PATH };

/**
 * @param {string} text
 * @param {string} notebook its path
 * @returns {string}
 */
function anonymous(text, notebook) {
  const folders = [
    [dirname(notebook) + sep, ""],
    [root, "../"],
    [tmpdir() + sep, "$TMPDIR/"],
    [homedir() + sep, "~/"],
  ].filter(([path]) => path.length > 2);
  const host = new RegExp(`(?<![\\w-])${hostname().replaceAll(".", "\\.")}(?![\\w-])`, "g");
  return folders.reduce((result, [path, name]) => result.replaceAll(path, () => name), text).replace(host, "localhost");
}

const named = process.argv.slice(2).map((path) => resolve(path));
const all = readdirSync(folder).flatMap((name) => (name.endsWith(".ipynb") ? join(folder, name) : []));
mkdirSync(join(root, "out"), { recursive: true });
for (const path of named.length > 0 ? named : all) {
  const executed = join(root, "out", basename(path));
  const command = [join(root, "dist/src/cli/main.js"), "run", path, "--output", executed];
  if (spawnSync(process.execPath, command, { env, stdio: "inherit" }).status !== 0) process.exit(1);
  const notebook = JSON.parse(readFileSync(executed, "utf8"));
  for (const cell of notebook.cells) {
    cell.outputs &&= JSON.parse(JSON.stringify(cell.outputs), (_, value) =>
      typeof value === "string" ? anonymous(value, path) : value,
    );
  }
  writeFileSync(path, `${JSON.stringify(notebook, null, 1)}\n`);
}
