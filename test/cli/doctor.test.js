import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installKernel } from "#kernel/kernelspec.js";
import { pmda } from "../support/cli.js";
import { needs, python, toolEnv } from "../support/tools.js";

describe("pmda doctor", () => {
  let home;
  beforeEach(() => (home = mkdtempSync(join(tmpdir(), "pmda doctor "))));
  afterEach(() => rmSync(home, { recursive: true }));

  function withoutPython(extra) {
    const own = { PATH: home, PMDA_PYTHON: "", JUPYTER_DATA_DIR: home, PMDA_CACHE_DIR: join(home, "cache") };
    return pmda(["doctor"], { env: { ...process.env, ...own, ...extra } });
  }

  it("says how to get each optional part, succeeds, and writes nothing", async () => {
    const { code, stdout } = await withoutPython();
    assert.equal(code, 0, stdout);
    for (const subject of ["Node", "WebAssembly", "ZeroMQ", "Cores", "Cache"])
      assert.match(stdout, new RegExp(`^ok +${subject} `, "m"));
    assert.match(stdout, /^missing +JupyterLab .*\n.*pip install jupyterlab/m);
    assert.match(stdout, /^missing +Kernel .*\n.*pmda install-kernel/m);
    assert.match(stdout, /^missing +Python .*\n.*PMDA_PYTHON/m);
    assert.match(stdout, /^missing +Dask .*\n.*pip install "dask\[distributed\]"/m);
    assert.deepEqual(readdirSync(home), []);
  });

  it("fails on a kernel that is stale or damaged", async () => {
    const file = join(installKernel(home), "kernel.json");
    const { argv } = JSON.parse(readFileSync(file, "utf8"));
    const cases = [
      [{ argv: argv.with(0, join(home, "old-node")) }, /is stale: .*old-node is gone/],
      [{ argv: argv.with(-2, file) }, /is stale: it starts .*kernel.json with/],
      [{}, /is damaged/],
    ];
    for (const [spec, expected] of cases) {
      writeFileSync(file, JSON.stringify(spec));
      const { code, stdout } = await withoutPython();
      assert.equal(code, 1);
      assert.match(stdout, expected);
    }
  });

  it("notices a cache that cannot be written, and a Node without WebAssembly", async () => {
    writeFileSync(join(home, "cache"), "");
    const { code, stdout } = await withoutPython({ NODE_OPTIONS: "--jitless" });
    assert.equal(code, 1);
    assert.match(stdout, /^missing +Cache .*is not a folder\n.*PMDA_CACHE_DIR/m);
    assert.match(stdout, /^broken +WebAssembly/m);
  });

  it("finds Jupyter, Dask and the kernel that Jupyter would start", async function () {
    needs(this, "python:jupyterlab", "python:distributed", "python:dask_jobqueue");
    installKernel(home);
    const { code, stdout } = await pmda(["doctor"], { env: toolEnv({ JUPYTER_PATH: home, PMDA_PYTHON: python() }) });
    assert.equal(code, 0, stdout);
    for (const subject of ["JupyterLab", "Python", "Dask", "dask-jobqueue"])
      assert.match(stdout, new RegExp(`^ok +${subject} +\\d+\\.\\d+`, "m"));
    assert.match(stdout, /^ok +Kernel .*pmda doctor /m);
  });
});
