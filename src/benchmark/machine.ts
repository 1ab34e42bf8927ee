import { createRequire } from "node:module";
import { cpus, hostname, totalmem } from "node:os";
import { usableCores } from "../parallel/cores.js";
import type { Machine } from "./record.js";

export function thisMachine(): Machine {
  const { version } = createRequire(import.meta.url)("pmda/package.json") as { version: string };
  return {
    host: hostname(),
    processor: cpus()[0]?.model.trim() || "unknown processor",
    cores: usableCores(),
    memory: totalmem(),
    platform: `${process.platform} ${process.arch}`,
    versions: { pmda: version, node: process.versions.node, v8: process.versions.v8 },
  };
}
