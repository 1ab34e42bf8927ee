// Builds dist/: the AssemblyScript kernels that changed, then the TypeScript.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const KERNELS = ["xtc", "pairs"];
const ASC_FLAGS = [
  "-O3",
  "--converge",
  "--noAssert",
  "--runtime",
  "stub",
  "--use",
  "abort=",
  "--enable",
  "simd",
  "--importMemory",
];
const root = fileURLToPath(new URL("..", import.meta.url));
const sources = join(root, "src/simd/assembly");
const target = join(root, "dist/src/simd");

/**
 * @param {string} tool a script under node_modules
 * @param {string[]} args
 * @returns {void}
 */
function run(tool, args) {
  const { status } = spawnSync(process.execPath, [join(root, "node_modules", tool), ...args], {
    cwd: root,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

mkdirSync(target, { recursive: true });
const inputs = [fileURLToPath(import.meta.url), ...readdirSync(sources).map((name) => join(sources, name))];
const lastEdit = Math.max(...inputs.map((path) => statSync(path).mtimeMs));
for (const kernel of KERNELS) {
  const wasm = join(target, `${kernel}.wasm`);
  if (existsSync(wasm) && statSync(wasm).mtimeMs > lastEdit) continue;
  run("assemblyscript/bin/asc.js", [`src/simd/assembly/${kernel}.ts`, "--outFile", wasm, ...ASC_FLAGS]);
}
run("typescript/bin/tsc", []);
