import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { fileURLToPath } from "node:url";
import {
  AbortError,
  AnalysisFromFunction,
  Ensemble,
  fit,
  RadiusOfGyration,
  WriteTrajectory,
  BackendError,
  center,
  DaskBackend,
  FileError,
  reducers,
  Universe,
} from "pmda";
import { bundlesOf } from "#src/display/views.js";
import { backendSuite } from "../../../support/backend-suite.js";
import { hasWorkers, TestCluster } from "../../../support/dask.js";
import { startKernel } from "../../../support/kernel.js";
import { allEnd, descendantsOf, eventually, stillRunning } from "../../../support/processes.js";
import { byFrame, openVillin, randomUniverse, sample, scratchFolder } from "../../../support/systems.js";
import { needs, python } from "../../../support/tools.js";

const PACKAGE = fileURLToPath(new URL("../../../..", import.meta.url));
const frameOf = (group) => group.universe.trajectory.current.frame;
const ALL = [0, 1, 2, 3, 4, 5, 6];

/** Python and Node read their clocks through this, as if on a host of their own. */
const SITE = `
import os, time
real = time.time
time.time = lambda: real() + float(os.environ["SKEW"])
`;
const NODE_SITE = `
const { hrtime } = process;
process.hrtime = Object.assign(() => ((time) => [time[0] + Math.abs(process.env.SKEW), time[1]])(hrtime()), hrtime);
require("os").hostname = () => "node" + process.env.SKEW;
require("module").syncBuiltinESMExports();
`;

describe("Dask, on a scheduler and two workers with clocks of their own", () => {
  const path = scratchFolder();
  const u = randomUniverse();
  let cluster, backend;
  const run = (fn, options, universe = u) => new AnalysisFromFunction(fn, universe.atoms).run({ backend, ...options });
  const host = (skew) => ({
    env: { SKEW: `${skew}`, PYTHONPATH: path(), NODE_OPTIONS: `--require ${JSON.stringify(path("site.cjs"))}` },
  });
  const pidIn = (file) => eventually("a block has begun", () => existsSync(file) && +readFileSync(file, "utf8"));
  const children = () => cluster.workers.flatMap(({ pid }) => descendantsOf(pid));

  /** Asks a second client, so that the answer does not rest on the bridge. */
  function askDask(expression) {
    const script = `import sys, json, distributed; c = distributed.Client(sys.argv[1]); print(json.dumps(${expression}))`;
    return JSON.parse(spawnSync(python(), ["-c", script, backend.address], { encoding: "utf8" }).stdout);
  }

  before(async function () {
    needs(this, "python:distributed");
    writeFileSync(path("sitecustomize.py"), SITE);
    writeFileSync(path("site.cjs"), NODE_SITE);
    cluster = new TestCluster(host(-5000));
    for (const skew of [86400, -300]) cluster.addWorker(host(skew));
    backend = await DaskBackend.connect({ schedulerFile: cluster.schedulerFile, python: python(), timeout: 45 });
    await hasWorkers(backend, 2);
  });

  after(async () => {
    await backend?.close();
    await cluster?.end();
  });

  backendSuite("Dask", () => backend);

  describe("in good health", () => {
    it("makes a block for each worker, and keeps one warm child on each", async () => {
      const pids = async () => [...new Set((await run(() => process.pid)).results)].sort();
      const warm = await pids();
      assert.deepEqual(warm, children().sort());
      assert.equal(warm.length, 2);
      assert.deepEqual(await pids(), warm);
      const { timing } = await run(frameOf);
      assert.deepEqual(timing.blocks.array("host").sort(), ["node-300", "node86400"]);
    });

    it("knows how long each block waited", async () => {
      const submitted = Date.now();
      // The result is held up after the block's work, which must not count as waiting.
      const begun = () => [Date.now(), Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600)][0];
      const running = run(begun, { stop: 4, nBlocks: 4 });
      setTimeout(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1800), 500);
      const { results, timing } = await running;
      timing.blocks.objects().forEach(({ wait, universe }, block) => {
        const truth = (results[block] - submitted) / 1000 - timing.prepare - universe;
        assert.ok(Math.abs(wait - truth) < 0.25, `block ${block} waited ${truth} s, not ${wait}`);
      });
    });

    it("runs ensembles", async () => {
      const ensemble = await Ensemble.open(sample("ala2.parm7"), sample("rem.nc.000"), { sort: "temperature" });
      const radius = (member) => new RadiusOfGyration(member.selectAtoms("protein"));
      const { table } = await ensemble.run(radius, { backend: "serial" });
      for (const nBlocks of [undefined, 3])
        assert.deepEqual((await ensemble.run(radius, { backend, nBlocks })).table.objects(), table.objects());
    });

    it("transforms frames and writes the file that one thread writes", async () => {
      const villin = await openVillin();
      const [protein, ca] = ["protein", "name CA"].map((text) => villin.selectAtoms(text));
      const group = villin.transform(center(protein), fit(ca, ca)).selectAtoms("protein");
      for (const format of ["xtc", "nc"]) {
        const [here, there] = ["here", "there"].map((name) => path(`${name}.${format}`));
        await new WriteTrajectory(group, here, { cell: false }).run({ backend: "serial", step: 6 });
        const { timing } = await new WriteTrajectory(group, there, { cell: false }).run({
          backend,
          step: 6,
          nBlocks: 3,
        });
        assert.ok(readFileSync(there).equals(readFileSync(here)), format);
        assert.ok(timing.blocks.array("write").every((seconds) => seconds > 0));
      }
    });

    it("shows the dashboard's link in a notebook, and obeys the stop button", async () => {
      const kernel = await startKernel({ env: { ...process.env, PMDA_PYTHON: python() } });
      try {
        const link = `<a href="${backend.dashboard}">`;
        const opened = await kernel.run(`import { AnalysisFromFunction, DaskBackend, Universe } from "pmda";
          const u = Universe.fromArrays({ positions: [[1, 2, 3], [4, 5, 6]] });
          const backend = await DaskBackend.connect("${backend.address}"); backend`);
        assert.ok(opened.outputs[0].data?.["text/html"].includes(link), opened.error?.evalue);
        const { outputs, error } = await kernel.run(
          'await new AnalysisFromFunction((_) => { console.log("spinning"); for (;;); }, u).run({ backend, nJobs: 1 })',
          { onOutput: ({ output_type: type }) => type === "stream" && kernel.interrupt() },
        );
        assert.equal(error.ename, "AbortError");
        assert.ok(outputs[0].data["text/html"].includes(link));
        const again = "(await new AnalysisFromFunction((g) => g.positions[0], u.atoms).run({ backend })).results";
        assert.equal((await kernel.run(again)).result, "[ 1, 4 ]");
      } finally {
        await kernel.close();
      }
    });

    it("keeps to nJobs", async () => {
      const span = () => [Date.now(), Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30), Date.now()];
      const { results } = await run(span, { nJobs: 1, nBlocks: 4, stop: 4 });
      for (const block of [1, 2, 3]) assert.ok(results[block][0] >= results[block - 1][2]);
    });

    it("sends large frames to each worker once, and brings large results back", async () => {
      const positions = [0, 1, 2, 3].map((frame) => new Float32Array(6e5).map((_, i) => (i % 1000) + frame));
      const large = Universe.fromArrays({ positions });
      const transferred = () =>
        askDask("sum(c.run(lambda dask_worker: dask_worker.transfer_outgoing_bytes_total).values())");
      const before = transferred();
      for (const nBlocks of [4, 2, 4]) await run(frameOf, { nBlocks }, large);
      const copies = (transferred() - before) / (4 * positions[0].byteLength);
      assert.ok(copies >= 1 && copies < 2, `${copies} copies went from worker to worker`);
      assert.deepEqual((await run((group) => group.positions, {}, large)).results, positions);
    });

    it("shows progress while a block is at work, and ends an endless loop", async () => {
      const [stop, spinner] = [new AbortController(), path("spinner")];
      const spinLater = (group) => {
        if (frameOf(group) < 2) return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);
        writeFileSync(spinner, `${process.pid}`);
        for (;;);
      };
      let latest;
      const running = run(spinLater, { nJobs: 1, signal: stop.signal, onProgress: (progress) => (latest = progress) });
      await eventually("two frames are reported", () => latest?.done === 2);
      const pid = await pidIn(spinner);
      stop.abort();
      await assert.rejects(running, AbortError);
      await allEnd([pid]);
      assert.equal(latest.link, backend.dashboard);
      assert.ok(bundlesOf(backend)[0]["text/html"].includes(`<a href="${backend.dashboard}">`));
    });

    it("names the host on which a file is missing or differs", async () => {
      copyFileSync(sample("villin.xtc"), path("copy.xtc"));
      const villin = await Universe.open(sample("villin.pdb.gz"), path("copy.xtc"));
      const namesHost = (error) => error instanceof FileError && /copy\.xtc.*on node-?\d/.test(error.message);
      writeFileSync(path("copy.xtc"), readFileSync(path("copy.xtc")).reverse());
      await assert.rejects(run(frameOf, {}, villin), namesHost);
      rmSync(path("copy.xtc"));
      await assert.rejects(run(frameOf, {}, villin), namesHost);
    });

    it("names the host that lacks Node or this version of pmda, and finds both where it is told to", async () => {
      const [node, pmda] = [path("my node"), path("my pmda")];
      const other = await cluster.connect({ node, pmda });
      const refuses = (reason) =>
        assert.rejects(
          run(frameOf, { backend: other }),
          (error) => error instanceof BackendError && reason.test(error.message) && error.message.includes(hostname()),
        );
      await refuses(/no Node .*my node/);
      symlinkSync(process.execPath, node);
      await refuses(/no pmda in .*my pmda/);
      mkdirSync(pmda);
      writeFileSync(`${pmda}/package.json`, '{ "name": "pmda", "version": "0.0.1" }');
      await refuses(/has pmda 0\.0\.1 in .*, and this is pmda \d/);
      copyFileSync(`${PACKAGE}/package.json`, `${pmda}/package.json`);
      await refuses(/could not start pmda[^]*Cannot find module/);
      symlinkSync(`${PACKAGE}/dist`, `${pmda}/dist`);
      const pids = (await run(() => process.pid, { backend: other })).results;

      await other[Symbol.asyncDispose]();
      assert.deepEqual(stillRunning(pids), []);
      await assert.rejects(run(frameOf, { backend: other }), /has been closed/);
      assert.deepEqual((await run(frameOf)).results, ALL);
    });
  });

  describe("as its processes are killed", () => {
    it("leaves nothing on the cluster when its bridge is killed in mid-run", async () => {
      const count = "lambda dask_scheduler: len(dask_scheduler.worker_plugins) + len(dask_scheduler.plugins)";
      const [plugins, mine, spinner] = [
        askDask(`c.run_on_scheduler(${count})`),
        descendantsOf(process.pid),
        path("orphan"),
      ];
      const other = await cluster.connect();
      const bridge = stillRunning(descendantsOf(process.pid)).find((pid) => !mine.includes(pid));
      const spin = () => {
        writeFileSync(spinner, `${process.pid}`);
        for (;;);
      };
      const running = run(spin, { backend: other, nJobs: 1 });
      const pid = await pidIn(spinner);
      process.kill(bridge, "SIGKILL");
      await assert.rejects(running, /The Python that talks to Dask .* was killed by SIGKILL/);
      await allEnd([pid]);
      assert.equal(askDask(`c.run_on_scheduler(${count})`), plugins);
    });

    it("gives the exact result when workers are killed in mid-run, and waits for new ones", async () => {
      const [fresh, release] = [randomUniverse({ seed: 5 }), path("release")];
      const held = (group) => {
        const frame = frameOf(group);
        if (frame === 2 || frame === 5) while (!existsSync(release));
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);
        return frame + 1;
      };
      let latest;
      const running = new AnalysisFromFunction(held, fresh.atoms)
        .reduceWith(reducers.sum())
        .run({ backend, onProgress: (progress) => (latest = progress) });
      await eventually("both blocks are under way", () => latest?.done === 3);
      // With both go all copies of the frames and the code.
      const lost = children();
      for (const worker of cluster.workers) worker.kill("SIGKILL");
      await allEnd(lost);
      await eventually("the run says that it waits", () => latest.status === "waiting for Dask workers");
      writeFileSync(release, "");
      cluster.addWorker({ args: ["--nthreads", "2"] });
      assert.equal((await running).results, 28);
      assert.equal(latest.done, 7);
      const x = (group) => group.positions[0];
      assert.deepEqual(
        (await run(x)).results,
        byFrame(u, () => x(u.atoms)),
      );
    });

    it("says so when the scheduler is killed, and leaves no child running", async () => {
      const spinner = path("last");
      const running = run(() => {
        writeFileSync(spinner, `${process.pid}`);
        for (;;);
      });
      await pidIn(spinner);
      const spinning = children();
      cluster.scheduler.kill("SIGKILL");
      const isLost = (error) => error instanceof BackendError && /scheduler at tcp:.* was lost/.test(error.message);
      await assert.rejects(running, isLost);
      await assert.rejects(run(frameOf), isLost);
      await allEnd(spinning);
    });
  });
});
