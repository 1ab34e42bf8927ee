import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as processModule from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as threads from "node:worker_threads";
import { isMainThread, threadId } from "node:worker_threads";
import { AnalysisFromFunction, FileError, reducers, Universe } from "pmda";
import { pack } from "#src/parallel/shipping/index.js";
import { nearMatch } from "#src/support/near-match.js";
import { wire } from "./support.js";

const root = fileURLToPath(new URL("../../..", import.meta.url));

describe("shipping and libraries", () => {
  const { atoms } = Universe.fromArrays({
    positions: [
      [0, 0, 0],
      [1, 0, 0],
    ],
  });

  it("loads no parser and no inspector for a built-in analysis", () => {
    const script = `import { createRequire } from "node:module";
      import { RMSD, Universe } from "pmda";
      const loaded = () => [...process.moduleLoadList, ...Object.keys(createRequire(import.meta.url).cache)]
        .filter((name) => /NativeModule inspector$|acorn|eslint-scope/.test(name));
      const { atoms } = Universe.fromArrays({ positions: [[0, 0, 0, 1, 1, 1]] });
      await new RMSD(atoms, atoms).run({ backend: "serial" });
      console.log(JSON.stringify(loaded()));`;
    const printed = execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd: root });
    assert.deepEqual(JSON.parse(printed), []);
  });

  it("lets a worker tell its own thread and process", async () => {
    const where = () => [isMainThread, threadId > 0, threads.threadId > 0, processModule.pid === process.pid];
    const { results } = await new AnalysisFromFunction(where, atoms).run({ backend: "threads", nJobs: 2 });
    assert.deepEqual(results[0], [false, true, true, true]);
    const pids = await new AnalysisFromFunction(() => processModule.pid, atoms).run({ backend: "processes", nJobs: 1 });
    assert.notEqual(pids.results[0], process.pid);
  });

  it("uses the worker's own pmda, wherever that is installed", async () => {
    const elsewhere = mkdtempSync(join(tmpdir(), "pmda-elsewhere-"));
    const load = (path) => import(pathToFileURL(join(elsewhere, "dist/src", path)).href);
    try {
      for (const part of ["dist/src", "package.json"])
        cpSync(join(root, part), join(elsewhere, part), { recursive: true });
      symlinkSync(join(root, "node_modules"), join(elsewhere, "node_modules"), "junction");
      const { parcel } = await pack([FileError, nearMatch, reducers.mean()]);
      const { value } = await (await load("parallel/shipping/index.js")).unpack(wire(parcel));
      assert.equal(value[0], (await load("index.js")).FileError);
      assert.equal(value[1], (await load("support/near-match.js")).nearMatch);
      const mean = value[2];
      assert.equal(mean.finish([1, 2, 6].reduce(mean.reduce, mean.initial())), 3);
    } finally {
      rmSync(elsewhere, { recursive: true });
    }
  });
});
