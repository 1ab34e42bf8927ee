import assert from "node:assert/strict";
import fc from "fast-check";
import { AnalysisCollection, AnalysisFromFunction, ArgumentError, ParallelAnalysisBase, RMSD, Universe } from "pmda";
import { splitIntoBlocks } from "#src/parallel/blocks.js";
import { cpuQuota } from "#src/parallel/cores.js";
import { OrderedMerge } from "#src/parallel/ordered-merge.js";
import { layoutOf } from "#src/parallel/run-options.js";
import { byFrame, openVillin, randomUniverse, warningsOf } from "../support/systems.js";

const u = randomUniverse({ nFrames: 10 });
const frameOf = (group) => group.universe.trajectory.current.frame;
const framesFor = async (options) =>
  (await new AnalysisFromFunction(frameOf, u.atoms).run({ backend: "serial", nBlocks: 3, ...options })).results;

describe("blocks", () => {
  it("cover the frames in order, differ by at most one, and are never empty", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 400 }), (length, wanted) => {
        const frames = Int32Array.from({ length }, (_, i) => 3 * i);
        const blocks = splitIntoBlocks(frames, wanted);
        const sizes = blocks.map((block) => block.length);
        assert.deepEqual(
          blocks.flatMap((block) => [...block]),
          [...frames],
        );
        assert.equal(blocks.length, Math.min(length, wanted));
        assert.ok(Math.min(...sizes) >= Math.max(1, Math.max(...sizes) - 1));
      }),
      { seed: 1 },
    );
  });

  it("are merged along the same tree whatever order they arrive in", () => {
    const merged = (order) => {
      const merge = new OrderedMerge(order.length, (left, right) => `(${left} ${right})`);
      for (const place of order) merge.add(place, String(place));
      return merge.result;
    };
    const orders = fc
      .integer({ min: 1, max: 40 })
      .chain((n) => fc.shuffledSubarray([...Array(n).keys()], { minLength: n }));
    fc.assert(
      fc.property(orders, (order) => {
        const sorted = order.toSorted((a, b) => a - b);
        assert.equal(merged(order), merged(sorted));
        assert.equal(merged(order).replace(/[()]/g, ""), sorted.join(" "));
      }),
      { seed: 1 },
    );
  });
});

describe("run options", () => {
  it("slices as Python does, or takes a list", async () => {
    assert.deepEqual(await framesFor({ start: 1, stop: 8, step: 3 }), [1, 4, 7]);
    assert.deepEqual(await framesFor({ start: -3, stop: 99 }), [7, 8, 9]);
    assert.deepEqual(await framesFor({ stop: -8 }), [0, 1]);
    assert.deepEqual(await framesFor({ step: -4 }), [9, 5, 1]);
    assert.deepEqual(await framesFor({ start: 5, stop: 2, step: -1 }), [5, 4, 3]);
    assert.deepEqual(await framesFor({ frames: [3, -1, 3, 0] }), [3, 9, 3, 0]);
    assert.deepEqual(await framesFor({ frames: byFrame(u, ({ frame }) => frame > 7) }), [8, 9]);
  });

  const refusals = [
    [{ nJobs: 0 }, /nJobs must be/],
    [{ nBlocks: 1.5 }, /nBlocks must be/],
    [{ nThreads: -1 }, /nThreads must be/],
    [{ njobs: 2 }, /"njobs".*Did you mean "nJobs"/],
    [{ start: 10 }, /empty: start 10.*10 frames/],
    [{ frames: [] }, /empty/],
    [{ frames: [10] }, /frames\[0\] must be/],
    [{ frames: 3 }, /frames must be/],
    [{ step: 0 }, /step must be/],
    [{ frames: [1], start: 0 }, /either frames or start/],
    [{ backend: "thread" }, /Did you mean "threads"/],
    [{ backend: Promise.resolve() }, /await/],
    [{ signal: true }, /AbortSignal/],
  ];
  for (const [options, message] of refusals) {
    it(`refuses ${JSON.stringify(options)} by name`, () =>
      assert.rejects(framesFor(options), { constructor: ArgumentError, message }));
  }

  it("does not start when its signal has already aborted", () =>
    assert.rejects(framesFor({ signal: AbortSignal.abort() }), { name: "AbortError" }));

  it("balances an ensemble's blocks over the workers, and adds no threads when nJobs is given", () => {
    const layout = (options, programs) => layoutOf(options, { programs, frames: 1000, atoms: 1e6 });
    assert.deepEqual(
      [1, 3, 4, 192].map((programs) => layout({ nJobs: 8 }, programs).nBlocks),
      [8, 8, 2, 1],
    );
    assert.equal(layoutOf({ nJobs: 8 }, { programs: 1, frames: 1, atoms: 1e6 }).nThreads, 1);
  });

  it("finds a container's CPU quota in either version of control groups", () => {
    const quota = (files) => cpuQuota((path) => files[path] ?? "");
    assert.equal(
      quota({
        "/proc/self/cgroup": "0::/a/b\n",
        "/sys/fs/cgroup/a/b/cpu.max": "max 100000\n",
        "/sys/fs/cgroup/a/cpu.max": "150000 100000\n",
      }),
      1.5,
    );
    assert.equal(
      quota({
        "/proc/self/cgroup": "3:cpu,cpuacct:/pod\n",
        "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "100000\n",
        "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
      }),
      1,
    );
    assert.equal(
      quota({
        "/proc/self/cgroup": "3:cpu:/\n",
        "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n",
        "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
      }),
      Infinity,
    );
    assert.equal(quota({}), Infinity);
  });
});

describe("ParallelAnalysisBase", () => {
  class Frames extends ParallelAnalysisBase {
    singleFrame({ frame }) {
      return frame;
    }
  }

  it("leaves the Universe on its frame, even if a hook seeks", async () => {
    class Seeking extends Frames {
      prepare() {
        this.atomGroups[0].universe.trajectory.seek(1);
      }
    }
    u.trajectory.seek(6);
    const before = u.atoms.positions;
    await new Seeking([u.atoms]).run({ backend: "serial" });
    assert.deepEqual([u.trajectory.current.frame, u.atoms.positions], [6, before]);
  });

  it("refuses reduce without combine, also over a built-in analysis", async () => {
    class Last extends RMSD {
      reduce(_, value) {
        return value;
      }
    }
    await assert.rejects(new Last(u.atoms).run(), /Last overrides reduce\(\) without combine/);
  });

  it("lets a subclass of a built-in analysis reduce in its own way", async () => {
    class Largest extends RMSD {
      initial = () => 0;
      reduce = (largest, rmsd) => Math.max(largest, rmsd);
      combine = Math.max;
    }
    const [largest, plain] = [await new Largest(u.atoms).run({ nBlocks: 3 }), await new RMSD(u.atoms).run()];
    assert.equal(largest.results, Math.max(...plain.results));
    assert.throws(() => largest.table, /conclude\(\)/);
  });

  it("runs an analysis that cannot be split as one block, and refuses more with the reason", async () => {
    class Ordered extends Frames {
      unsplittable = "each frame needs the one before";
    }
    assert.equal((await new Ordered([u.atoms]).run()).timing.blocks.numRows(), 1);
    for (const options of [{ nJobs: 2 }, { nBlocks: 2 }]) {
      await assert.rejects(
        new AnalysisCollection([new Frames([u.atoms]), new Ordered([u.atoms])]).run(options),
        /Ordered cannot be split: each frame needs/,
      );
    }
  });

  it("says to run first, and keeps its results when a later run fails", async () => {
    const analysis = new AnalysisFromFunction((group) => (frameOf(group) < 5 ? 1 : assert.fail("late")), u.atoms);
    assert.throws(() => analysis.table, /await analysis.run\(\)/);
    await analysis.run({ stop: 2 });
    await assert.rejects(analysis.run(), /late/);
    assert.deepEqual(analysis.table.array("frame"), [0, 1]);
  });

  it("refuses an empty group and says what exists, and refuses two trajectories", () => {
    assert.throws(() => new RMSD(u.selectAtoms("name OW")), {
      constructor: ArgumentError,
      message: /RMSD got an empty group: "name OW" matched nothing.*H1/,
    });
    assert.throws(() => new Frames([u.atoms, randomUniverse().atoms]), /another trajectory/);
    assert.throws(
      () => new AnalysisCollection([new Frames([u.atoms]), new Frames([randomUniverse().atoms])]),
      /another Universe/,
    );
  });

  it("keeps each frame's members when a frame returns an updating group", async () => {
    const left = u.selectAtoms("prop x < 5", { updating: true });
    const { results } = await new AnalysisFromFunction((group) => ({ group }), left).run();
    assert.deepEqual(
      results.map(({ group }) => group.indices),
      byFrame(u, () => left.indices),
    );
  });

  it("gives every frame fresh arrays of a group, and refuses a field set on one", async () => {
    const { results } = await new AnalysisFromFunction((group) => (group.masses[0] *= 2), u.atoms).run({ nBlocks: 1 });
    assert.deepEqual(new Set(results), new Set([32]));
    await assert.rejects(new AnalysisFromFunction((group) => (group.count = 1), u.atoms).run(), {
      name: "ShippingError",
    });
  });

  it("refuses an async function", () =>
    assert.rejects(new AnalysisFromFunction(async () => 1, u).run(), /must be synchronous/));

  it("makes a column of each key, and keeps an array whole", async () => {
    const run = async (fn) => (await new AnalysisFromFunction(fn, u.atoms).run({ stop: 2 })).table.objects();
    assert.deepEqual(await run((group) => (frameOf(group) ? { b: 2 } : { a: 1 })), [
      { frame: 0, time: 0, a: 1, b: undefined },
      { frame: 1, time: 2, a: undefined, b: 2 },
    ]);
    assert.deepEqual((await run(() => [1, 2]))[0].value, [1, 2]);
    await assert.rejects(
      run(() => ({ time: -1 })),
      /key "time"/,
    );
  });

  it("warns once that a series has no real times", async () => {
    const { atoms } = Universe.fromArrays({
      positions: [
        [0, 0, 0],
        [1, 1, 1],
      ],
    });
    const times = async () => (await new Frames([atoms]).run()).table.array("time");
    const warnings = await warningsOf(async () =>
      assert.deepEqual(
        [await times(), await times()],
        [
          [0, 1],
          [0, 1],
        ],
      ),
    );
    assert.equal(warnings.filter((text) => text.includes("{ dt }")).length, 1);
  });

  it("gives the right value for an atom beyond those in use, and books its decoding as I/O", async () => {
    const villin = await openVillin();
    const reach = (first) => [first.positions[0], frameOf(first) % 3 ? 0 : first.universe.atoms.positions.at(-1)];
    const first = villin.atoms.slice(0, 1);
    const { results, timing } = await new AnalysisFromFunction(reach, first).run({ stop: 12, nBlocks: 2 });
    const whole = villin.inMemory({ stop: 12 });
    assert.deepEqual(
      results,
      byFrame(whole, () => reach(whole.atoms.slice(0, 1))),
    );
    assert.ok(timing.frames.array("io").every((seconds) => seconds > 0));
  });
});
