import { accessSync, constants, existsSync, statSync } from "node:fs";
import { cpus } from "node:os";
import { dirname } from "node:path";
import { cacheFolder, cacheLimit } from "../../formats/files/cache.js";
import { usableCores } from "../../parallel/cores.js";
import { Kernel } from "../../simd/kernel.js";
import { broken, type Finding, missing, ok } from "./finding.js";

const reasonOf = (error: unknown): string => (error as Error).message.split("\n")[0];

export async function checkMachine(): Promise<Finding[]> {
  const cores = ok("Cores", `${usableCores()} usable of ${cpus().length}; that is the default nJobs`);
  return [checkNode(), checkSimd(), await checkSockets(), cores, checkCache()];
}

function checkNode(): Finding {
  const detail = `${process.versions.node} at ${process.execPath}`;
  // What sets the oldest version: cells load pmda with require().
  if (process.features.require_module) return ok("Node", detail);
  const remedy = "Install Node 20.19, 22.12 or later, from https://nodejs.org or conda-forge's nodejs.";
  return broken("Node", `${detail} cannot require() ES modules`, remedy);
}

function checkSimd(): Finding {
  try {
    new Kernel("vectors");
    return ok("WebAssembly", "SIMD works");
  } catch (error) {
    const remedy =
      (error as NodeJS.ErrnoException).code === "ENOENT"
        ? "Install pmda again."
        : "pmda needs a CPU with SSE4.1 or NEON, Node without --jitless, and no tight `ulimit -v`.";
    return broken("WebAssembly", reasonOf(error), remedy);
  }
}

async function checkSockets(): Promise<Finding> {
  try {
    return ok("ZeroMQ", (await import("zeromq")).version);
  } catch (error) {
    return missing(
      "ZeroMQ",
      reasonOf(error),
      "Only notebooks need it. With a C++ compiler and CMake: npm rebuild zeromq",
    );
  }
}

/** Makes nothing: a folder that is not there yet is judged by the nearest one above it. */
function checkCache(): Finding {
  const folder = cacheFolder();
  let nearest = folder;
  while (!existsSync(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  try {
    accessSync(nearest, constants.W_OK);
    if (!statSync(nearest).isDirectory()) throw new Error(`${nearest} is not a folder`);
  } catch (error) {
    const remedy = "Set PMDA_CACHE_DIR to a folder for frame indexes and unpacked files.";
    return missing("Cache", `${folder} cannot be written: ${reasonOf(error)}`, remedy);
  }
  try {
    return ok("Cache", `${folder}, up to ${cacheLimit() / 1e9} GB`);
  } catch (error) {
    return broken("Cache", reasonOf(error), "Correct it or unset it.");
  }
}
