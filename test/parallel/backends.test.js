import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { deserialize, serialize } from "node:v8";
import { AnalysisFromFunction, BackendError, runBlock } from "pmda";
import { backendSuite } from "../support/backend-suite.js";
import { randomUniverse } from "../support/systems.js";

const overWire = (value) => deserialize(serialize(value));

/** Awkward on purpose: last block first, every block twice, and everything as bytes. */
const custom = {
  async apply(jobs, { emit, signal }) {
    const order = [jobs[0], ...jobs.toReversed()];
    for (const job of order) await runBlock(overWire(job), { emit: (message) => emit(overWire(message)), signal });
  },
};

backendSuite("serial", () => "serial", { isolated: false });
backendSuite("threads", () => "threads");

describe("a backend of one's own", () => {
  const { atoms } = randomUniverse();
  const time = (group) => group.universe.trajectory.current.time;

  it("may run jobs in any order, more than once, and send everything as bytes", async () => {
    const { results } = await new AnalysisFromFunction(time, atoms).run({ backend: custom, nBlocks: 5 });
    assert.deepEqual(results, [0, 2, 4, 6, 8, 10, 12]);
  });

  it("cannot lose a block unnoticed", async () => {
    const backend = { apply: (jobs, run) => runBlock(jobs[0], run) };
    await assert.rejects(new AnalysisFromFunction(time, atoms).run({ backend, nBlocks: 2 }), {
      constructor: BackendError,
      message: /block 1/,
    });
  });
});

describe("the thread pool", () => {
  it("stays warm between runs, and lets a finished script exit without printing", () => {
    const script = `
      import { AnalysisFromFunction, Universe } from "pmda";
      import { threadId } from "node:worker_threads";
      const u = Universe.fromArrays({ positions: [[0, 0, 0]] });
      const where = async () => (await new AnalysisFromFunction(() => process.getBuiltinModule("worker_threads").threadId, u).run()).results[0];
      console.log(await where() === await where(), await where() !== threadId);`;
    assert.equal(
      execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8", timeout: 50_000 }),
      "true true\n",
    );
  });
});
