// Real Dask clusters for tests, on loopback.
import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DaskBackend } from "pmda";
import { allEnd, descendantsOf, eventually } from "./processes.js";
import { python } from "./tools.js";

const LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"];

/** `dask scheduler` and `dask worker` processes. `args` go to all of them. */
export class TestCluster {
  folder = mkdtempSync(join(tmpdir(), "pmda-dask-"));
  schedulerFile = join(this.folder, "scheduler.json");
  workers = [];
  #backends = [];

  constructor({ args = [], env = {} } = {}) {
    this.args = args;
    this.scheduler = this.#dask("scheduler", ["--port", "0"], env);
  }

  addWorker({ args = [], env = {} } = {}) {
    this.workers.push(
      this.#dask("worker", ["--nthreads", "1", "--no-nanny", "--local-directory", this.folder, ...args], env),
    );
    return this.workers.at(-1);
  }

  address() {
    const read = () => existsSync(this.schedulerFile) && readFileSync(this.schedulerFile, "utf8");
    return eventually("the scheduler listens", () => /"address": "(.*?)"/.exec(read())?.[1]);
  }

  /** A backend that `end` closes. */
  async connect(options) {
    this.#backends.push(await DaskBackend.connect(await this.address(), { python: python(), ...options }));
    return this.#backends.at(-1);
  }

  /** Rejects if the workers' children outlive them. */
  async end() {
    await Promise.all(this.#backends.map((backend) => backend.close()));
    const processes = [this.scheduler, ...this.workers];
    const pids = processes.flatMap(({ pid }) => [pid, ...descendantsOf(pid)]);
    for (const child of processes) child.kill("SIGKILL");
    await allEnd(pids);
    rmSync(this.folder, { recursive: true, force: true });
  }

  #dask(command, args, env) {
    const all = ["-m", "dask", command, "--scheduler-file", this.schedulerFile, ...LOOPBACK, ...this.args, ...args];
    const child = spawn(python(), all, {
      cwd: this.folder,
      env: { ...process.env, ...env },
      stdio: ["ignore", "ignore", "pipe"],
    });
    child.log = "";
    child.stderr.on("data", (text) => (child.log += text));
    return child;
  }
}

/** What the backend displays under a label. */
export const factOf = (backend, label) => backend.views()[0].facts.find(([name]) => name === label)?.[1];

export const hasWorkers = (backend, count) =>
  eventually(`there are ${count} workers`, () => factOf(backend, "workers") === `${count}`);
