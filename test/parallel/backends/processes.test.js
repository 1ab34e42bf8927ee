import assert from "node:assert/strict";
import { existsSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { AbortError, AnalysisFromFunction, Universe } from "pmda";
import { coolDown } from "#src/parallel/backends/processes.js";
import { backendSuite } from "../../support/backend-suite.js";
import { allEnd, descendantsOf, eventually, startScript, stillRunning } from "../../support/processes.js";
import { randomUniverse, scratchFolder } from "../../support/systems.js";

const PRELUDE = `
  import { writeSync } from "node:fs";
  import { AnalysisFromFunction, Universe } from "pmda";
  const u = Universe.fromArrays({ positions: [[0, 0, 0], [1, 1, 1]] });
  const run = async (fn) => (await new AnalysisFromFunction(fn, u).run({ backend: "processes", nJobs: 2 })).results;
  const printPids = async () => console.log(JSON.stringify((await run(() => process.pid)).sort()));`;

backendSuite("processes", () => "processes");

describe("child processes", () => {
  const path = scratchFolder();
  const u = randomUniverse();
  const run = async (fn, options, universe = u) =>
    (await new AnalysisFromFunction(fn, universe.atoms).run({ backend: "processes", nJobs: 2, ...options })).results;
  const pids = async () => [...new Set(await run(() => process.pid))].sort();

  after(coolDown);

  it("stay warm until they are cooled down", async () => {
    const warm = await pids();
    assert.equal(warm.length, 2);
    assert.deepEqual(await pids(), warm);
    await coolDown();
    assert.deepEqual(stillRunning(warm), []);
    assert.ok((await pids()).every((pid) => !warm.includes(pid)));
  });

  it("run a killed child's block again", async () => {
    const victim = path("victim");
    const hangOnce = (group) => {
      const { frame } = group.universe.trajectory.current;
      if (frame !== 2 || existsSync(victim)) return frame;
      writeFileSync(victim, `${process.pid}`);
      for (;;);
    };
    const running = run(hangOnce);
    process.kill(await eventually("it hangs", () => existsSync(victim) && +readFileSync(victim, "utf8")), "SIGKILL");
    assert.deepEqual(await running, [0, 1, 2, 3, 4, 5, 6]);
  });

  it("do not hold it against a block that idle children have died", async () => {
    for (const pid of new Set(await run(() => process.pid, { nJobs: 3 }))) process.kill(pid, "SIGKILL");
    assert.deepEqual(await run(() => 1, { nJobs: 1, stop: 1 }), [1]);
  });

  it("say how a child died", async () => {
    await assert.rejects(
      run(() => process.kill(process.pid, "SIGKILL"), { nJobs: 1 }),
      /died 3 times; the last time: it was killed by SIGKILL/,
    );
  });

  it("are killed if they do not stop", async () => {
    const [spinner, stop] = [path("spinner"), new AbortController()];
    const spin = () => {
      writeFileSync(spinner, `${process.pid}`);
      for (;;);
    };
    const running = run(spin, { nJobs: 1, signal: stop.signal });
    const pid = await eventually("it spins", () => existsSync(spinner) && +readFileSync(spinner, "utf8"));
    stop.abort();
    await assert.rejects(running, AbortError);
    await allEnd([pid]);
  });

  it("carry large frames and results", async () => {
    const positions = [0, 1].map((frame) => new Float32Array(3e6).map((_, i) => (i % 1000) + frame));
    assert.deepEqual(await run((group) => group.positions, {}, Universe.fromArrays({ positions })), positions);
  });

  it("follow the caller's working directory", async () => {
    const before = process.cwd();
    await pids();
    process.chdir(path());
    const seen = await run(() => process.cwd(), { stop: 1 }).finally(() => process.chdir(before));
    assert.deepEqual(seen, [realpathSync(path())]);
  });

  it("pass on what is written to stdout in any way, and let a finished script end", async () => {
    const { line, exited } = startScript(`${PRELUDE}
      await printPids();
      console.log(String(await run(() => (writeSync(1, "raw\\n"), process.stdout.write("un"), process.stdout.write("ended"), 7))));`);
    const children = JSON.parse(await line());
    const printed = [await line(), await line(), await line(), await line(), await line()];
    assert.deepEqual(printed.sort(), ["7,7", "raw", "raw", "unended", "unended"]);
    assert.deepEqual(await exited, [0, null]);
    await allEnd(children);
  });

  it("survive Ctrl-C and their own SIGINT while idle", async () => {
    const { child, line, exited } = startScript(`${PRELUDE}
      process.once("SIGINT", () => printPids().then(() => process.exit()));
      process.stdin.resume();
      await printPids();`);
    const children = await line();
    for (const pid of [...JSON.parse(children), -child.pid]) process.kill(pid, "SIGINT");
    assert.equal(await line(), children);
    await exited;
  });

  it("end with a parent that is killed, even in an endless loop", async () => {
    const { child, line } = startScript(`${PRELUDE} await run(() => { console.log("spinning"); for (;;); });`);
    assert.deepEqual([await line(), await line()], ["spinning", "spinning"]);
    const children = descendantsOf(child.pid);
    assert.equal(children.length, 2);
    child.kill("SIGKILL");
    await allEnd(children);
  });
});
