import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { AnalysisFromFunction, ArgumentError, BackendError, DaskBackend, FileError } from "pmda";
import { TestCluster } from "../../../support/dask.js";
import { allEnd, descendantsOf, startScript, stillRunning } from "../../../support/processes.js";
import { randomUniverse, scratchFolder } from "../../../support/systems.js";
import { needs, python, tool } from "../../../support/tools.js";

const { atoms } = randomUniverse();
const timesOn = async (backend) =>
  (await new AnalysisFromFunction((group) => group.universe.trajectory.current.time, atoms).run({ backend })).results;
const TIMES = [0, 2, 4, 6, 8, 10, 12];
const failure = (reason) => (error) => assert.match(error.message, reason) ?? error instanceof BackendError;

async function withEnvironment(variables, work) {
  Object.assign(process.env, variables);
  try {
    return await work();
  } finally {
    for (const name of Object.keys(variables)) delete process.env[name];
  }
}

describe("the options of DaskBackend", () => {
  const refusals = [
    [() => DaskBackend.connect(), /needs an address/],
    [() => DaskBackend.connect(8786), /address must be a non-empty string; got 8786/],
    [() => DaskBackend.connect({ schedulerfile: "a.json" }), /no option "schedulerfile".*schedulerFile/],
    [() => DaskBackend.connect("127.0.0.1:1", { security: true }), /options of security must be an object/],
    [() => DaskBackend.local({ worker: 2 }), /no option "worker".*workers/],
    [() => DaskBackend.local({ workers: 0 }), /workers must be a whole number/],
    [() => DaskBackend.local({ python: "" }), /python must be a non-empty string/],
    [() => DaskBackend.local({ timeout: -1 }), /timeout must be a number above 0/],
    [() => DaskBackend.slurm({ jobs: 1.5 }), /jobs must be a whole number/],
    [() => DaskBackend.slurm({ jobs: 2, adapt: { maximumJobs: 3 } }), /Give jobs or adapt/],
    [() => DaskBackend.slurm({ adapt: { minimumJobs: 4, maximumJobs: 3 } }), /minimumJobs must be .* from 0 to 3/],
  ];

  it("are refused by name before anything starts", async () => {
    for (const [start, message] of refusals) await assert.rejects(start(), { name: ArgumentError.name, message });
    await assert.rejects(DaskBackend.local({ security: { caFile: "absent.pem", cert: "absent.pem" } }), FileError);
  });
});

describe("starting Dask", () => {
  const path = scratchFolder();

  before(function () {
    needs(this, "python:distributed");
  });

  it("says that there is no Python, or no Dask in it", async () => {
    await assert.rejects(DaskBackend.local({ python: path("python") }), failure(/needs Python.*ENOENT.*PMDA_PYTHON/));
    await assert.rejects(DaskBackend.local({ python: `${python()}/python` }), failure(/cannot be run \(ENOTDIR/));
    execFileSync(python(), ["-m", "venv", "--without-pip", path("bare")]);
    writeFileSync(path("chatty"), `#!/bin/sh\necho Loading modules\nexec "${path("bare/bin/python")}" "$@"`, {
      mode: 0o755,
    });
    await assert.rejects(
      withEnvironment({ PMDA_PYTHON: path("chatty") }, () => DaskBackend.local()),
      failure(/bare.bin.python has no working Dask.*pip install/),
    );
  });

  it("says that the scheduler refuses, is silent, or has left no file", async () => {
    const [closed, silent] = [0, 1].map(() => createServer((socket) => socket.resume()).listen(0, "127.0.0.1"));
    await Promise.all([once(closed, "listening"), once(silent, "listening")]);
    const addresses = [closed, silent].map((server) => `tcp://127.0.0.1:${server.address().port}`);
    closed.close();
    const options = { python: python(), timeout: 0.5 };
    await Promise.all([
      ...addresses.map((address) =>
        assert.rejects(
          DaskBackend.connect(address, options),
          failure(RegExp(`Cannot reach a Dask scheduler at ${address}`)),
        ),
      ),
      assert.rejects(
        DaskBackend.connect({ schedulerFile: path("s.json"), ...options }),
        failure(/s\.json: No such file/),
      ),
    ]).finally(() => silent.close());
  });

  it("starts a local cluster on loopback, and closes all of it", async () => {
    const before = descendantsOf(process.pid);
    const backend = await DaskBackend.local({ workers: 2, python: python() });
    try {
      assert.equal(backend.nWorkers, 2);
      assert.deepEqual(await timesOn(backend), TIMES);
      const started = descendantsOf(process.pid).filter((pid) => !before.includes(pid));
      const listening = `import psutil, sys
print({c.laddr.ip for pid in sys.argv[1:] if psutil.pid_exists(int(pid))
       for c in psutil.Process(int(pid)).net_connections() if c.status == "LISTEN"})`;
      assert.equal(execFileSync(python(), ["-c", listening, ...started], { encoding: "utf8" }).trim(), "{'127.0.0.1'}");
      await backend.close();
      assert.ok(stillRunning(started).length <= 1, "only multiprocessing's tracker may take a moment longer");
      await allEnd(started);
    } finally {
      await backend.close();
    }
  });

  it("gives up on a block that kills every worker that it meets", async function () {
    this.timeout(180_000);
    const backend = await DaskBackend.local({ workers: 1, python: python() });
    const killWorker = () => {
      process.kill(process.ppid, "SIGKILL");
      for (;;);
    };
    try {
      await assert.rejects(new AnalysisFromFunction(killWorker, atoms).run({ backend }), failure(/lost 4 times/));
      assert.deepEqual(await timesOn(backend), TIMES);
    } finally {
      await backend.close();
    }
  });

  for (const ending of ["finishes", "is killed"]) {
    it(`ends a local cluster when a script that never closed it ${ending}`, async () => {
      const { child, line, exited } = startScript(`
        import { AnalysisFromFunction, DaskBackend, Universe } from "pmda";
        const backend = await DaskBackend.local({ workers: 1, python: ${JSON.stringify(python())} });
        const u = Universe.fromArrays({ positions: [[0, 0, 0]] });
        const spins = ${ending === "is killed"};
        await new AnalysisFromFunction(() => { console.log("working"); while (spins); }, u).run({ backend });
        process.stdin.resume();`);
      assert.equal(await line(), "working");
      const started = descendantsOf(child.pid);
      assert.ok(started.length >= 3);
      if (ending === "finishes") child.stdin.end();
      else child.kill("SIGKILL");
      assert.deepEqual(await exited, ending === "finishes" ? [0, null] : [null, "SIGKILL"]);
      await allEnd(started);
    });
  }

  describe("over TLS", () => {
    let cluster, security;

    function makeCertificate(name) {
      const [cert, key] = [path(`${name}.pem`), path(`${name}.key`)];
      const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=pmda";
      execFileSync(tool("openssl"), [...request.split(" "), "-out", cert, "-keyout", key], { stdio: "ignore" });
      return { caFile: cert, cert, key };
    }

    before(function () {
      needs(this, "openssl");
      security = makeCertificate("ours");
      const { caFile, cert, key } = security;
      cluster = new TestCluster({
        args: ["--protocol", "tls", "--tls-ca-file", caFile, "--tls-cert", cert, "--tls-key", key],
      });
      cluster.addWorker();
    });

    after(() => cluster?.end());

    it("connects with certificates, given or in Dask's own settings, and not without the right ones", async () => {
      const backend = await cluster.connect({ security });
      assert.match(backend.address, /^tls:/);
      assert.deepEqual(await timesOn(backend), TIMES);

      const tls = { "ca-file": security.caFile, client: { cert: security.cert, key: security.key } };
      writeFileSync(path("dask.json"), JSON.stringify({ distributed: { comm: { "require-encryption": true, tls } } }));
      const configured = await withEnvironment({ DASK_CONFIG: path("dask.json") }, () => cluster.connect());
      assert.deepEqual(await timesOn(configured), TIMES);

      const strangers = [{}, { security: makeCertificate("theirs") }];
      await Promise.all(
        strangers.map((options) =>
          assert.rejects(cluster.connect({ timeout: 1, ...options }), failure(/Cannot reach.*TLS/)),
        ),
      );
    });
  });
});
