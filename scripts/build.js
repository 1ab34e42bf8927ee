// Builds dist/: the AssemblyScript kernels that changed, the Dask bridge, then the TypeScript.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const KERNELS = ["xtc", "xtc-encode", "pairs", "vectors"];
const ASC_FLAGS = [
  "-O3",
  // Function names, for profiles.
  "--debug",
  "--noAssert",
  "--runtime",
  "stub",
  "--use",
  "abort=",
  "--enable",
  "simd",
  "--importMemory",
  "--disableWarning",
  "112",
];
const BRIDGE = "src/parallel/backends/dask/python";
const root = fileURLToPath(new URL("..", import.meta.url));
const sources = join(root, "src/simd/assembly");
const target = join(root, "dist/src/simd");

/**
 * A decorator on a function is not TypeScript, which linters and editors read, so the sources have it in a comment.
 * @param {string} name
 * @param {string} folder
 * @returns {string | null}
 */
function readWithDecorators(name, folder) {
  const path = resolve(folder, name);
  return existsSync(path) ? readFileSync(path, "utf8").replaceAll("/** @inline */", "@inline") : null;
}

/**
 * @param {string} kernel
 * @param {string} wasm
 * @returns {Promise<void>}
 */
async function compileKernel(kernel, wasm) {
  // By address: its declarations would replace the types of Node's globals in every script.
  const asc = await import(import.meta.resolve("assemblyscript/asc"));
  const args = [`${kernel}.ts`, "--baseDir", sources, "--outFile", wasm, ...ASC_FLAGS];
  const { error } = await asc.main(args, { readFile: readWithDecorators, stderr: process.stderr });
  if (error) process.exit(1);
}

mkdirSync(target, { recursive: true });
const inputs = [fileURLToPath(import.meta.url), ...readdirSync(sources).map((name) => join(sources, name))];
const lastEdit = Math.max(...inputs.map((path) => statSync(path).mtimeMs));
for (const kernel of KERNELS) {
  const wasm = join(target, `${kernel}.wasm`);
  if (!existsSync(wasm) || statSync(wasm).mtimeMs <= lastEdit) await compileKernel(kernel, wasm);
}
cpSync(join(root, BRIDGE), join(root, "dist", BRIDGE), {
  recursive: true,
  filter: (path) => !/(cache_*|\.toml)$/.test(path),
});
const tsc = spawnSync(process.execPath, [join(root, "node_modules/typescript/bin/tsc")], {
  cwd: root,
  stdio: "inherit",
});
process.exitCode = tsc.status ?? 1;
