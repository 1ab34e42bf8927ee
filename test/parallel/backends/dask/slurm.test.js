// Against stand-ins for sbatch, squeue and scancel. scripts/try-slurm.sh runs on the real ones.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { AnalysisFromFunction, BackendError, DaskBackend } from "pmda";
import { allEnd, descendantsOf, eventually } from "../../../support/processes.js";
import { randomUniverse, scratchFolder } from "../../../support/systems.js";
import { needs, python } from "../../../support/tools.js";

describe("DaskBackend.slurm", () => {
  const path = scratchFolder();
  const { atoms } = randomUniverse();
  const environment = { ...process.env };
  const time = new AnalysisFromFunction((group) => group.universe.trajectory.current.time, atoms);
  const read = (name) => readFileSync(path(name), "utf8");
  const stub = (name, text) =>
    writeFileSync(path("bin", name), `#!/bin/sh\ncd "${path()}"\n${text}\n`, { mode: 0o755 });
  let backend;
  const start = async (options) =>
    (backend = await DaskBackend.slurm({ python: python(), cores: 2, memory: "2GB", host: "127.0.0.1", ...options }));

  before(function () {
    needs(this, "python:dask_jobqueue");
    mkdirSync(path("bin"));
    Object.assign(process.env, { PATH: path("bin") + delimiter + process.env.PATH, PMDA_CACHE_DIR: path("cache") });
  });

  beforeEach(() => {
    stub("sbatch", 'cp "$1" job.sh; echo "41|PENDING|Priority" > queue; echo Submitted batch job 41');
    stub("squeue", "cat queue");
    stub("scancel", 'echo "$@" >> cancelled');
    rmSync(path("cancelled"), { force: true });
  });

  afterEach(() => backend?.close());

  after(() => {
    delete process.env.PMDA_CACHE_DIR;
    Object.assign(process.env, environment);
  });

  it("submits a job with TLS, shows it as waiting, runs on it, and cancels it", async function () {
    needs(this, "python:cryptography");
    await start({
      processes: 1,
      queue: "short",
      walltime: "00:05:00",
      jobExtraDirectives: ["--qos=low"],
      job_script_prologue: ["export PMDA_MARK=prologue"],
      localDirectory: path("scratch"),
      workerExtraArgs: ["--host 127.0.0.1", "--no-dashboard"],
    });
    for (const line of ["-p short", "-t 00:05:00", "--cpus-per-task=2", "--qos=low"])
      assert.ok(read("job.sh").includes(`#SBATCH ${line}\n`) && backend.jobScript.includes(line), line);
    assert.match(backend.address, /^tls:\/\/127\.0\.0\.1:/);
    assert.match(backend.dashboard, /^http:\/\/127\.0\.0\.1:/);
    assert.match(read("job.sh"), /--dashboard-address 127\.0\.0\.1:0 --host/);
    const key = /--tls-key (\S+)/.exec(read("job.sh"))[1];
    assert.deepEqual([key.startsWith(path("cache")), statSync(dirname(key)).mode & 0o077], [true, 0]);
    assert.equal(backend.nWorkers, 2);

    let status;
    const running = time.run({ backend, onProgress: (progress) => (status = progress.status) });
    await eventually("it shows the queue", () => status === "waiting for SLURM; jobs: 1 pending (Priority)");
    const job = spawn("sh", [path("job.sh")], { stdio: "ignore", cwd: path() });
    assert.deepEqual((await running).results, [0, 2, 4, 6, 8, 10, 12]);
    assert.equal(time.timing.blocks.numRows(), 2);

    const started = [job.pid, ...descendantsOf(job.pid)];
    await backend.close();
    assert.deepEqual([read("cancelled").split("\n")[0], existsSync(key)], ["41", false]);
    await allEnd(started);
  });

  it("says that its jobs have ended, with their last words", async () => {
    await start({ security: false, logDirectory: path("logs"), workerPython: "/opt/conda/bin/python" });
    assert.match(read("job.sh"), /^\/opt\/conda\/bin\/python -m .* tcp:\/\/127/m);
    writeFileSync(path("logs/dask-worker-41.err"), "No module named distributed\n");
    writeFileSync(path("queue"), "7|RUNNING|None\n");
    await assert.rejects(time.run({ backend }), /jobs \(41\) have ended[^]*No module named distributed/);
  });

  it("submits jobs only when a run needs them, if it adapts", async () => {
    rmSync(path("job.sh"), { force: true });
    await start({ security: false, adapt: { maximumJobs: 3 } });
    assert.deepEqual([backend.nWorkers, existsSync(path("job.sh"))], [6, false]);
    const stop = new AbortController();
    const running = time.run({ backend, signal: stop.signal });
    await eventually("a job is submitted", () => existsSync(path("job.sh")));
    stop.abort();
    await assert.rejects(running, { name: "AbortError" });
  });

  it("passes on what sbatch and dask-jobqueue refuse, and needs a network", async () => {
    stub("sbatch", "echo 'sbatch: error: invalid partition specified: long' >&2; exit 1");
    const refused = (options, reason) =>
      assert.rejects(
        start({ security: false, ...options }),
        (error) => assert.match(error.message, reason) ?? error instanceof BackendError,
      );
    await Promise.all([
      refused({ queue: "long" }, /invalid partition specified: long/),
      refused({ wallTime: "1:00" }, /no option "wall_time"/),
      refused({ host: undefined }, /needs the option `interface`/),
    ]);
    assert.deepEqual(
      readdirSync(path("cache/dask")).filter((name) => name.startsWith("keys")),
      [],
    );
  });
});
