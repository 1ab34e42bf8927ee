import assert from "node:assert/strict";
import { AnalysisCollection, AnalysisFromFunction, MSD, ParallelAnalysisBase, reducers, RMSF, Universe } from "pmda";
import { makeTable } from "#src/support/table.js";
import { randomUniverse } from "../support/systems.js";

const u = randomUniverse({ nFrames: 4 });
const run = (analysis) => analysis.run({ backend: "serial", nBlocks: 2 });
const countdown = (group) => 4 - group.universe.trajectory.current.frame;

class Countdown extends ParallelAnalysisBase {
  singleFrame(_, [group]) {
    return countdown(group);
  }
}
const runClass = (Kind) => run(new Kind([u.atoms]));

describe("a subclass's fields", () => {
  it("leave the series in the frames' order when results or times are changed in place", async () => {
    const plain = await runClass(Countdown);
    const times = [...plain.times];
    plain.results.sort();
    plain.times.reverse();
    assert.deepEqual([plain.table.array("value"), plain.table.array("time")], [[4, 3, 2, 1], times]);

    const keyed = new AnalysisFromFunction((group) => ({ n: countdown(group) }), u.atoms);
    (await run(keyed.reduceWith(reducers.byKey({ n: reducers.append() })))).results.n.sort();
    assert.deepEqual(keyed.table.array("n"), [4, 3, 2, 1]);
  });

  it("are not shared with the other members of a collection", async () => {
    const [first, second] = (await run(new AnalysisCollection([0, 1].map(() => new Countdown([u.atoms]))))).analyses;
    first.times.fill(-1);
    assert.equal(second.times[0], u.trajectory.seek(0).time);
  });

  it("keep the results that the constructor or prepare began", async () => {
    class Constructed extends Countdown {
      constructor(groups) {
        super(groups);
        this.results = { unit: "Å" };
      }
      conclude(values) {
        this.results.first = values[0];
      }
    }
    class Prepared extends Countdown {
      prepare() {
        this.results = [];
      }
      conclude(values) {
        this.results.push(...values.map((value) => 2 * value));
      }
    }
    assert.deepEqual((await runClass(Constructed)).results, { unit: "Å", first: 4 });
    assert.deepEqual((await run(await runClass(Prepared))).results, [8, 6, 4, 2]);
  });

  it("do not hide the results or the table by declaring them", async () => {
    class Declared extends Countdown {
      results;
      table = null;
      conclude(values) {
        return makeTable({ values });
      }
    }
    class Emptied extends Countdown {
      results = [];
    }
    const declared = await runClass(Declared);
    for (const values of [declared.results, declared.table.array("values"), (await runClass(Emptied)).results])
      assert.deepEqual(values, [4, 3, 2, 1]);
  });

  it("may replace times and frames in conclude, afresh on each run, but not in a worker", async () => {
    class Shifted extends Countdown {
      constructor(groups) {
        super(groups);
        this.times = [];
      }
      conclude() {
        this.times = this.times.map((time) => time + 1);
        this.frames = this.frames.length;
      }
    }
    class Early extends Countdown {
      singleFrame({ frame }) {
        this.frames = frame;
      }
    }
    const [shifted, plain] = [await run(await runClass(Shifted)), await runClass(Countdown)];
    assert.deepEqual([shifted.times, shifted.frames], [plain.times.map((time) => time + 1), 4]);
    assert.deepEqual(shifted.table.objects(), plain.table.objects());
    await assert.rejects(runClass(Early), /frames/);
  });
});

describe("a subclass's reduction", () => {
  it("is refused if it does arithmetic on the default empty list", async () => {
    for (const operation of [(a, b) => a + b, Math.min]) {
      class Folded extends Countdown {
        reduce = operation;
        combine = operation;
      }
      await assert.rejects(runClass(Folded), /Add initial\(\)/);
    }
  });

  it("is refused if combine is asynchronous", async () => {
    class Late extends Countdown {
      async combine(left, right) {
        return left.concat(right);
      }
    }
    await assert.rejects(runClass(Late), /combine\(\) returned a promise/);
  });

  it("is not given to a built-in conclude that is for another kind of result", async () => {
    for (const BuiltIn of [RMSF, MSD]) {
      class Counted extends BuiltIn {
        initial = () => 0;
        reduce = (count) => count + 1;
        combine = (left, right) => left + right;
      }
      assert.equal((await run(new Counted(u.atoms))).results, 4);
    }
    class Extended extends RMSF {
      initial() {
        return { ...super.initial(), extra: 0 };
      }
    }
    const [extended, plain] = [await run(new Extended(u.atoms)), await run(new RMSF(u.atoms))];
    assert.deepEqual(extended.table.array("rmsf"), plain.table.array("rmsf"));
  });

  it("is refused as a reducer that a built-in reduce would hide, or that is none", async () => {
    class Hidden extends RMSF {
      reducer = reducers.mean();
    }
    class Uncalled extends Countdown {
      reducer = reducers.mean;
    }
    await assert.rejects(run(new Hidden(u.atoms)), /Hidden has a reducer, but RMSF has a reduce/);
    await assert.rejects(runClass(Uncalled), /`reducer` of Uncalled must be a reducer/);
  });
});

describe("the groups of a function", () => {
  it("are found at any depth of its arguments", async () => {
    const named = new AnalysisFromFunction((map) => countdown(map.get("a")[0]), new Map([["a", [u.atoms]]]));
    assert.deepEqual((await run(named)).results, [4, 3, 2, 1]);
    const pairs = [[u.atoms, randomUniverse({ nFrames: 4 }).atoms]];
    assert.throws(() => new AnalysisFromFunction(countdown, u.atoms, pairs), /another trajectory/);
  });

  it("give each frame its own copy of their bonds", async () => {
    const positions = [0, 1].map(() => [0, 0, 0, 1, 0, 0]);
    const { atoms } = Universe.fromArrays({ positions, bonds: [0, 1] });
    const analysis = await new AnalysisFromFunction(({ bonds }) => bonds[1]++, atoms).run({
      backend: "serial",
      nBlocks: 1,
    });
    assert.deepEqual(analysis.results, [1, 1]);
  });
});

describe("an analysis that is running", () => {
  it("gives each of two callers at once its own results", async () => {
    const analysis = new Countdown([u.atoms]);
    const from = async (start) => (await analysis.run({ backend: "serial", start })).results;
    assert.deepEqual(await Promise.all([from(2), from(3)]), [[2, 1], [1]]);
  });

  it("says where a frame's time is", async () => {
    class Elapsed extends Countdown {
      singleFrame({ time }) {
        return time - this.times[0];
      }
    }
    await assert.rejects(runClass(Elapsed), /In singleFrame, use frame.time/);
  });
});
