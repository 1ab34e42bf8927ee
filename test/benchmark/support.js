import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ScalingStudy } from "pmda";

/** Gives a function from a name to a path in a folder that lasts for the suite. */
export function temporaryFolder() {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), "pmda study "))));
  after(() => rmSync(folder, { recursive: true }));
  return (name) => join(folder, name);
}

/**
 * A study's file content from known times. A configuration is `{ name, totals: { workers: [seconds] } }`, and may
 * have `cold` totals, `nThreads`, `storage`, and `run` for fields of all its runs. A name that starts with "serial"
 * makes a baseline.
 */
export function studyContent(given, cores = 64) {
  const phases = { wait: 0, universe: 0, io: 0, compute: 0, write: 0, prepare: 0, combine: 0, conclude: 0 };
  const longest = (totals) => Math.max(0, ...Object.values(totals).map(({ length }) => length));
  const configurations = given.map(({ name, totals, cold = {}, nThreads = 1, storage = null }) => ({
    ...{ name, backend: name.startsWith("serial") ? "serial" : "threads", storage, nThreads },
    ...{ workersPerNode: null, coresPerNode: null, workers: Object.keys(totals).map(Number) },
    repeats: { warm: longest(totals), cold: longest(cold) },
  }));
  const runs = given.flatMap(({ name, totals, cold = {}, nThreads = 1, run }) =>
    Object.entries({ warm: totals, cold }).flatMap(([start, byCount]) =>
      Object.entries(byCount).flatMap(([count, times]) =>
        times.map((total, repeat) => ({
          ...{ configuration: name, workers: +count, start, repeat, total, ...phases, compute: total / 2, startup: 0 },
          ...{ blocks: +count, workersUsed: +count, nodes: 1, oversubscribed: count * nThreads > cores },
          ...{ agrees: true, host: "node", ...run },
        })),
      ),
    ),
  );
  const storages = [...new Set(configurations.map(({ storage }) => storage))];
  return {
    ...{ format: "pmda scaling study", version: 1, id: "known", title: "Known", created: "2020-01-01T00:00:00.000Z" },
    machine: { host: "node", processor: "P", cores, memory: 1, platform: "linux", versions: { pmda: "0", node: "20" } },
    configurations,
    workloads: storages.map((storage) => ({ storage, analysis: "Known", frames: 9, atoms: 1, answer: null })),
    runs,
  };
}

export function loadContent(path, content) {
  writeFileSync(path, JSON.stringify(content));
  return ScalingStudy.load(path);
}

/** The messages of pmda's warnings during `work`. */
export async function warningsOf(work) {
  const { emitWarning } = process;
  const messages = [];
  process.emitWarning = (message) => messages.push(message);
  try {
    await work();
  } finally {
    process.emitWarning = emitWarning;
  }
  return messages;
}
