import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import {
  AnalysisCollection,
  AnalysisFromFunction,
  DaskBackend,
  Ensemble,
  ParallelAnalysisBase,
  RadiusOfGyration,
  RMSF,
  runBlock,
  ScalingStudy,
  Universe,
  WriteTrajectory,
} from "pmda";
import { setHost } from "#src/display/host.js";
import { usableCores } from "#src/parallel/cores.js";
import { needs, python } from "../support/tools.js";
import { temporaryFolder, warningsOf } from "./support.js";

const { atoms } = Universe.fromArrays({
  positions: Array.from({ length: 12 }, (_, frame) => Array.from({ length: 9 }, (_, i) => Math.sin(i * (frame + 1)))),
  ...{ masses: [1, 2, 3], names: ["A", "B", "C"], dt: 1 },
});
const inThisThread = () => ({
  async apply(jobs, run) {
    for (const job of jobs) await runBlock(job, run);
  },
});
const quick = { workers: [1, 3], repeats: 1, configurations: [{ backend: inThisThread() }] };
const labels = (table) => table.objects().map((r) => `${r.configuration} ${r.workers} ${r.start}`);

describe("running a scaling study", () => {
  const path = temporaryFolder();

  it("times the serial backend, then cold and warm workers, under one progress display", async () => {
    const outputs = [];
    const reports = [];
    setHost({ stopSignal() {}, showLive: (bundle) => (outputs.push(bundle), (next) => (outputs[0] = next)) });
    const study = await ScalingStudy.run(new AnalysisCollection([new RadiusOfGyration(atoms), new RMSF(atoms)]), {
      configurations: [{ workers: [2] }, { backend: "processes", workers: [1] }],
      ...{ repeats: 2, step: 2, onProgress: (progress) => reports.push(progress) },
    }).finally(() => setHost(undefined));
    const expected = ["serial 1 warm", "threads 2 warm", "processes 1 warm", "threads 2 cold", "processes 1 cold"];
    assert.deepEqual(labels(study.summary), expected);
    assert.deepEqual(study.summary.array("repeats"), [2, 2, 2, 1, 1]);
    assert.deepEqual(study.table.array("agrees"), Array(8).fill(true));
    assert.equal(outputs.length, 1);
    assert.match(outputs[0]["text/plain"], /Scaling of RadiusOfGyration, RMSF.* 54\/54 frames.*done/);
    assert.ok(reports.every(({ done }, i) => i === 0 || done >= reports[i - 1].done));
  });

  it("has new threads for each cold run, and keeps the last for the warm ones", async () => {
    const analysis = new RadiusOfGyration(atoms);
    const { threads } = await import("#src/parallel/backends/threads.js");
    const workers = [];
    const { apply } = threads;
    const spy = (run) => (message) => (message.kind === "started" && workers.push(message.worker), run.emit(message));
    threads.apply = (jobs, run) => apply(jobs, { ...run, emit: spy(run) });
    await ScalingStudy.run(analysis, { workers: [1], repeats: 2, coldRepeats: 2 }).finally(
      () => (threads.apply = apply),
    );
    assert.deepEqual(
      workers.map((worker) => workers.indexOf(worker)),
      [0, 1, 1, 1],
    );
  });

  it("starts and closes a configuration's own backend for each count, also when a run fails", async () => {
    const events = [];
    const backend = async ({ workers, nodes, workersPerNode }) => {
      events.push(`start ${workers} on ${nodes} × ${workersPerNode}`);
      return { ...inThisThread(), close: async () => events.push("close") };
    };
    const many = 2 * usableCores();
    const options = { workers: [1, many], repeats: 1, configurations: [{ name: "own", backend, workersPerNode: 2 }] };
    const study = await ScalingStudy.run(new RadiusOfGyration(atoms), options);
    assert.deepEqual(events, ["start 1 on 1 × 1", "close", `start ${many} on ${many / 2} × 2`, "close"]);
    assert.deepEqual(study.table.array("oversubscribed"), [false, false, false, true, true]);

    const failing = () => ({ apply: () => Promise.reject(new Error("down")), close: () => events.push("closed") });
    await assert.rejects(ScalingStudy.run(new RMSF(atoms), { configurations: [{ backend: failing }] }), /down/);
    assert.equal(events.at(-1), "closed");
  });

  it("warms all the workers of a backend that the user started, and leaves it open", async () => {
    const sizes = [];
    const apply = (jobs, run) => (sizes.push(jobs.length), inThisThread().apply(jobs, run));
    const backend = { nWorkers: 4, apply, close: () => assert.fail("It was closed.") };
    await ScalingStudy.run(new RMSF(atoms), { workers: [1], repeats: 2, configurations: [{ backend }] });
    assert.deepEqual(sizes, [4, 1, 1]);
  });

  it("studies an ensemble, and compares each member", async () => {
    const [topology, first] = ["ala2.parm7", "rem.nc.000"].map((name) =>
      fileURLToPath(new URL(`../../notebooks/data/${name}`, import.meta.url)),
    );
    const ensemble = await Ensemble.open(topology, first, { sort: "temperature" });
    const run = (options) =>
      ensemble.run((u, member) => {
        const fault = member === 2 && options.nJobs === 3 ? 1 : 0;
        return new AnalysisFromFunction((group) => group.radiusOfGyration() + fault, u.atoms);
      }, options);
    let study;
    const warnings = await warningsOf(async () => (study = await ScalingStudy.run({ run }, { ...quick, stop: 6 })));
    assert.deepEqual(study.table.array("blocks"), [4, 4, 12]);
    assert.deepEqual(study.table.array("agrees"), [true, true, false]);
    assert.match(warnings.join(), /member 2, AnalysisFromFunction/);
  });

  it("compares the files that a writer makes", async () => {
    const run = (options) => {
      const written = options.nJobs === 3 ? atoms.selectAtoms("name A B") : atoms;
      return new WriteTrajectory(written, path("out.xtc"), { overwrite: true }).run(options);
    };
    let study;
    await warningsOf(async () => (study = await ScalingStudy.run({ run }, { ...quick, workers: [2, 3] })));
    assert.deepEqual(study.table.array("agrees"), [true, true, false]);
  });

  it("starts a Dask cluster of its own", async function () {
    needs(this, "python:distributed");
    const backend = ({ workers }) => DaskBackend.local({ workers, python: python() });
    const study = await ScalingStudy.run(new RMSF(atoms), { workers: [1], repeats: 1, configurations: [{ backend }] });
    const runs = study.table.objects().map((run) => [run.start, run.startup > 0, run.agrees, run.oversubscribed]);
    assert.deepEqual(runs.slice(1), [
      ["cold", true, true, false],
      ["warm", false, true, false],
    ]);
  });

  it("opens each storage location once, and gives each a baseline", async () => {
    const opened = [];
    const configurations = ["ssd", "lustre"].map((storage) => ({ storage, backend: inThisThread() }));
    const open = async (storage) => (opened.push(storage), new RadiusOfGyration(atoms));
    const study = await ScalingStudy.run(open, { workers: [2], repeats: 1, configurations });
    assert.deepEqual(opened, ["ssd", "lustre"]);
    assert.deepEqual(study.table.array("configuration"), [
      "serial, ssd",
      "custom, ssd",
      "serial, lustre",
      "custom, lustre",
    ]);
  });

  it("marks runs that do not give the serial answer", async () => {
    class OutOfOrder extends ParallelAnalysisBase {
      singleFrame({ frame }) {
        return frame;
      }
      combine(left, right) {
        return [...right, ...left];
      }
    }
    let study;
    const warnings = await warningsOf(async () => (study = await ScalingStudy.run(new OutOfOrder([atoms]), quick)));
    assert.deepEqual(study.table.array("agrees"), [true, true, false]);
    assert.match(
      warnings.join(),
      /custom, 3 workers did not give the serial answer: OutOfOrder is 8, not 0, at index 0/,
    );
    assert.match(inspect(study), /1 run DID NOT give the serial answer/);
  });

  it("does not judge an answer that the serial backend cannot repeat", async () => {
    let study;
    const random = new AnalysisFromFunction(() => Math.random(), atoms);
    const warnings = await warningsOf(async () => (study = await ScalingStudy.run(random, quick)));
    assert.deepEqual(study.table.array("agrees"), [null, null, null]);
    assert.match(warnings.join(), /Two serial runs gave different answers/);
  });

  it("refuses bad settings", async () => {
    const rmsf = new RMSF(atoms);
    const cases = [
      [atoms, {}, /subject of a study/],
      [() => 1, {}, /function returns/],
      [{ run: () => rmsf.run({ backend: "serial" }) }, {}, /passes its options on/],
      [rmsf, { repeat: 2 }, /Did you mean "?repeats/],
      [rmsf, { workers: 4 }, /list of worker counts/],
      [rmsf, { workers: [0] }, /Each of workers/],
      [rmsf, { repeats: 0 }, /repeats must be/],
      [rmsf, { configurations: [{}, {}] }, /Two configurations are called "threads"/],
      [rmsf, { configurations: [{ backend: "serial" }] }, /must be one of/],
      [rmsf, { configurations: [{ storage: "ssd" }] }, /needs a function that opens the files/],
      [rmsf, { configurations: [{ workersPerNode: 2 }] }, /for clusters/],
      [rmsf, { workers: [4], configurations: [{ backend: { ...inThisThread(), nWorkers: 2 } }] }, /has 2 workers/],
      [rmsf, { configurations: [{ backend: () => "threads" }] }, /must be a backend/],
    ];
    for (const [subject, options, message] of cases)
      await assert.rejects(ScalingStudy.run(subject, options), { name: "ArgumentError", message });
  });
});
