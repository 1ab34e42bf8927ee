// What every backend must do. `backendSuite(name, () => backend)` registers it.
import assert from "node:assert/strict";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import {
  AbortError,
  analysisClass,
  AnalysisCollection,
  AnalysisFromFunction,
  BackendError,
  InterRDF,
  ParallelAnalysisBase,
  reducers,
  RMSD,
  scratch,
  ShippingError,
} from "pmda";
import { assertNear, byFrame, openVillin, randomUniverse, scratchFolder } from "./systems.js";

const SPLITS = [
  { nJobs: 1, nBlocks: 1 },
  { nJobs: 2, nBlocks: 3 },
  { nJobs: 2, nBlocks: 50 },
];
const frameOf = (group) => group.universe.trajectory.current.frame;

class MeanX extends ParallelAnalysisBase {
  constructor(group, scale) {
    super([group]);
    this.scale = scale;
  }
  singleFrame({ frame }, [group]) {
    return { frame, x: this.scale * group.centerOfGeometry()[0] };
  }
  initial() {
    return { order: [], sum: 0 };
  }
  reduce({ order, sum }, { frame, x }) {
    return { order: [...order, frame], sum: sum + x };
  }
  combine(left, right) {
    return { order: [...left.order, ...right.order], sum: left.sum + right.sum };
  }
  conclude({ order, sum }) {
    this.mean = sum / order.length;
  }
}

async function printedBy(work) {
  const lines = [];
  const { log, error } = console;
  console.log = console.error = (line) => lines.push(line);
  try {
    await work();
  } finally {
    Object.assign(console, { log, error });
  }
  return lines;
}

/** `isolated` is false for a backend that runs in the caller's thread, where a worker can neither die nor be killed. */
export function backendSuite(name, getBackend, { isolated = true } = {}) {
  describe(`backend ${name}`, () => {
    const path = scratchFolder();
    const u = randomUniverse();
    const oxygens = u.selectAtoms("name O");
    const run = (analysis, options) => analysis.run({ backend: getBackend(), nJobs: 2, ...options });
    const all = [0, 1, 2, 3, 4, 5, 6];
    const stillWorks = async () =>
      assert.deepEqual((await run(new AnalysisFromFunction(frameOf, oxygens))).results, all);

    for (const split of SPLITS) {
      it(`gives a plain loop's results for functions, classes and collections in ${split.nBlocks} blocks`, async () => {
        const offsets = Float64Array.of(1, 2, 3);
        const shifted = (group, axis) => group.centerOfMass()[axis] + offsets[axis];
        const near = u.selectAtoms("around 6 index 0", { updating: true });
        const make = () => [
          new AnalysisFromFunction(shifted, oxygens, 1),
          new (analysisClass((group) => ({ count: group.length, xyz: group.readPositions() })))(near),
          new MeanX(oxygens, 3),
          new AnalysisFromFunction(shifted, u.atoms, 2).reduceWith(reducers.mean()),
        ];
        const alone = [];
        for (const analysis of make()) alone.push(await run(analysis, split));
        const { analyses: together } = await run(new AnalysisCollection(make()), split);
        const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
        for (const [fromFunction, fromClass, subclass, reduced] of [alone, together]) {
          assert.deepEqual(
            fromFunction.table.objects(),
            byFrame(u, ({ frame, time }) => ({ frame, time, value: shifted(oxygens, 1) })),
          );
          assert.deepEqual(
            fromClass.results,
            byFrame(u, () => ({ count: near.length, xyz: near.positions })),
          );
          assert.deepEqual(subclass.results.order, all);
          assertNear(subclass.mean, 3 * mean(byFrame(u, () => oxygens.centerOfGeometry()[0])));
          assertNear(reduced.results, mean(byFrame(u, () => shifted(u.atoms, 2))));
          assert.equal(fromFunction.timing.blocks.numRows(), Math.min(split.nBlocks, 7));
        }
      });
    }

    it("reads files, and gives the serial RMSD and RDF exactly", async () => {
      const villin = await openVillin();
      const [ca, water] = ["name CA", "water and name O*"].map((text) => villin.selectAtoms(text));
      const make = () => new AnalysisCollection([new RMSD(ca, ca), new InterRDF(water, water, { range: [0, 6] })]);
      const [rmsd, rdf] = (await make().run({ backend: "serial", step: 9 })).analyses;
      for (const split of [...SPLITS, { nJobs: 2, nThreads: 2 }]) {
        const { analyses } = await run(make(), { ...split, step: 9 });
        assert.deepEqual(analyses[0].table.objects(), rmsd.table.objects());
        assert.deepEqual(analyses[1].table.array("count"), rdf.table.array("count"));
        assertNear(analyses[1].table.array("rdf"), rdf.table.array("rdf"));
      }
    });

    it("reports progress up to all frames, and times every block and frame", async () => {
      const seen = [];
      const { timing } = await run(new AnalysisFromFunction(frameOf, oxygens), {
        nBlocks: 3,
        onProgress: (progress) => seen.push(progress),
      });
      assert.deepEqual([seen[0].done, seen.at(-1).done, seen.at(-1).total], [0, 7, 7]);
      assert.equal(
        seen.at(-1).workers.reduce((sum, { done }) => sum + done, 0),
        7,
      );
      assert.deepEqual(timing.blocks.columnNames(), [
        "block",
        "host",
        "worker",
        "frames",
        "wait",
        "universe",
        "io",
        "compute",
        "write",
      ]);
      assert.deepEqual(timing.blocks.array("frames"), [3, 2, 2]);
      assert.deepEqual(timing.frames.array("block"), [0, 0, 0, 1, 1, 2, 2]);
      for (const { wait, universe, io, compute, write } of timing.blocks.objects()) {
        assert.ok(wait >= 0 && universe > 0 && compute > 0 && wait + universe + io + compute <= timing.total);
        assert.equal(write, 0);
      }
    });

    it("rejects with the user's message, class, fields and stack, and the frame", async () => {
      class Unfolded extends RangeError {}
      function refuseFrameFour(group) {
        if (frameOf(group) === 4) throw Object.assign(new Unfolded("too wide"), { code: "WIDE" });
      }
      await assert.rejects(run(new AnalysisFromFunction(refuseFrameFour, oxygens)), (error) => {
        assert.ok(error instanceof Unfolded);
        assert.deepEqual([error.name, error.code, error.frame], ["Unfolded", "WIDE", 4]);
        assert.match(error.message, /^too wide \(frame 4/);
        assert.match(error.stack, /refuseFrameFour/);
        return true;
      });
      await stillWorks();
    });

    it("stops the other blocks after an error, and does not try it again", async () => {
      const log = path("visits");
      const long = randomUniverse({ nAtoms: 3, nFrames: 2000 });
      const visit = (group) => {
        appendFileSync(log, `${frameOf(group)}\n`);
        if (frameOf(group) === 0) throw new Error("first frame");
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      };
      await assert.rejects(run(new AnalysisFromFunction(visit, long.atoms), { nBlocks: 4 }), /first frame/);
      const visits = readFileSync(log, "utf8").trim().split("\n");
      assert.equal(visits.filter((frame) => frame === "0").length, 1);
      assert.ok(visits.length < 500, `${visits.length} frames were visited`);
    });

    it("refuses changes to captured variables and to this, and keeps scratch values within a block", async () => {
      const [list, buffer] = [[], new Float64Array(2)];
      class Counting extends ParallelAnalysisBase {
        count = 0;
        singleFrame() {
          return this.count++;
        }
      }
      const changers = [
        new AnalysisFromFunction(() => list.push(1), u),
        new AnalysisFromFunction(() => buffer[0]++, u),
        new Counting([u.atoms]),
      ];
      for (const analysis of changers) await assert.rejects(run(analysis), ShippingError);
      assert.deepEqual([list, [...buffer]], [[], [0, 0]]);
      const counted = await run(new AnalysisFromFunction(() => scratch("seen", () => []).push(1), u), { nBlocks: 2 });
      assert.deepEqual(counted.results, [1, 2, 3, 4, 1, 2, 3]);
    });

    it("relays console.log, and throttles a flood", async () => {
      const lines = await printedBy(() =>
        run(new AnalysisFromFunction((group) => console.log("frame %d", frameOf(group), { a: 1 }), oxygens)),
      );
      assert.deepEqual(
        lines.sort(),
        all.map((frame) => `frame ${frame} { a: 1 }`),
      );
      const flood = () => Array.from({ length: 5000 }).forEach(() => console.log("again"));
      const flooded = await printedBy(() => run(new AnalysisFromFunction(flood, u)));
      assert.ok(flooded.length < 1000);
      assert.equal(flooded.length - 1 + Number(flooded.at(-1).match(/(\d+) more lines/)[1]), 35000);
    });

    it("gives the right answers to two runs at once, and to one analysis run twice", async () => {
      const other = randomUniverse({ seed: 2, nFrames: 11 });
      const x = (group) => group.positions[0];
      const [first, second] = await Promise.all(
        [u, other].map((universe) => run(new AnalysisFromFunction(x, universe.atoms), { nBlocks: 4 })),
      );
      assert.deepEqual(
        first.results,
        byFrame(u, () => x(u.atoms)),
      );
      assert.deepEqual(
        second.results,
        byFrame(other, () => x(other.atoms)),
      );
      const twice = new MeanX(oxygens, 1);
      await Promise.all([run(twice), run(twice, { frames: [5, 1] })]);
      assert.deepEqual(
        [twice.results.order, [...twice.frames], [...twice.times]],
        [
          [5, 1],
          [5, 1],
          [10, 2],
        ],
      );
    });

    it(`stops ${isolated ? "an endless loop" : "a long run"} on its signal, and the next run works`, async () => {
      const stop = new AbortController();
      const begun = path("begun");
      const spin = () => {
        writeFileSync(begun, "");
        while (isolated);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      };
      const watch = setInterval(() => existsSync(begun) && stop.abort(), 10);
      const running = run(new AnalysisFromFunction(spin, randomUniverse({ nAtoms: 3, nFrames: 20000 })), {
        signal: stop.signal,
      });
      await assert.rejects(running, AbortError).finally(() => clearInterval(watch));
      await stillWorks();
    });

    if (!isolated) return;

    it("runs a dead worker's block again, and counts nothing twice", async () => {
      const died = path("died");
      const dieOnce = (group) => {
        if (frameOf(group) !== 2 || existsSync(died)) return frameOf(group);
        writeFileSync(died, "");
        process.exit(3);
      };
      const seen = [];
      const { results } = await run(new AnalysisFromFunction(dieOnce, oxygens).reduceWith(reducers.sum()), {
        onProgress: ({ done }) => seen.push(done),
      });
      assert.ok(existsSync(died));
      assert.deepEqual([results, Math.max(...seen)], [21, 7]);
    });

    it("says so when workers keep dying", async () => {
      const die = (group) => frameOf(group) === 5 && process.exit(3);
      await assert.rejects(
        run(new AnalysisFromFunction(die, oxygens)),
        (error) => error instanceof BackendError && /block 1.*died/.test(error.message),
      );
      await stillWorks();
    });
  });
}
