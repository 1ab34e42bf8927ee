import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeFailure } from "../src/support/write-failure.js";

export const KERNEL_NAME = "pmda";
export const VERSION: string = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version;

export const LANGUAGE_INFO = {
  name: "typescript",
  version: "5.0",
  mimetype: "text/typescript",
  file_extension: ".ts",
  pygments_lexer: "typescript",
  codemirror_mode: { mode: "typescript", name: "javascript", typescript: true },
};

/** How a notebook names its kernel. */
export const KERNELSPEC = { display_name: "TypeScript (pmda)", language: LANGUAGE_INFO.name, name: KERNEL_NAME };

/** The command that starts a kernel. */
export function kernelCommand(connectionFile: string): string[] {
  // Stopping an endless loop inside a timer skips Node's own bookkeeping, which the check would call fatal.
  const flags = ["--no-force-async-hooks-checks"];
  return [process.execPath, ...flags, fileURLToPath(new URL("./launch.js", import.meta.url)), connectionFile];
}

/** Where Jupyter keeps a user's own kernels, as `jupyter --data-dir` prints it. */
export function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32") return APPDATA ? join(APPDATA, "jupyter") : join(homedir(), ".jupyter", "data");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

/** Registers the kernel in one of Jupyter's data folders, and returns the folder that it wrote. */
export function installKernel(dataFolder: string): string {
  const folder = join(dataFolder, "kernels", KERNEL_NAME);
  const spec = {
    argv: kernelCommand("{connection_file}"),
    display_name: KERNELSPEC.display_name,
    language: KERNELSPEC.language,
    // Unlike a signal, a message works on Windows and spares the workers of a local cluster.
    interrupt_mode: "message",
  };
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "kernel.json"), `${JSON.stringify(spec, null, 2)}\n`);
  } catch (cause) {
    throw writeFailure(folder, cause);
  }
  return folder;
}
