import assert from "node:assert/strict";
import fc from "fast-check";
import {
  AnalysisCollection,
  AnalysisFromFunction,
  autoimage,
  center,
  fit,
  makeWhole,
  noJump,
  translate,
  Universe,
  wrap,
} from "pmda";
import { assertNear, byFrame, openVillin, sample, warningsOf } from "../../support/systems.js";
import { chains, longestBond } from "./systems.js";

const positionsOf = (group) => new AnalysisFromFunction((atoms) => atoms.positions, group);

describe("Universe.transform", () => {
  const { split: u } = chains({ sizes: [60, 400, ...Array(200).fill(3), 300], nFrames: 7 });
  const [first, last] = [u.selectAtoms("segid M0"), u.selectAtoms("segid M202")];
  const scale = 1.5;
  const stretch = ({ positions }) => {
    const [x] = last.centerOfMass();
    for (let at = 0; at < positions.length; at += 3) positions[at] = x + scale * (positions[at] - x);
  };
  const PIPELINES = {
    "autoimage and fit": () => [autoimage(first), fit(first, first)],
    "noJump, center and wrap": () => [noJump(u.atoms), center(last), wrap(first, { compound: "residues" }), wrap(last)],
    "a function between others": () => [makeWhole(), stretch, translate([1, 2, 3])],
  };

  for (const [title, steps] of Object.entries(PIPELINES)) {
    it(`gives a plain loop's result for any split and backend: ${title}`, async () => {
      const moved = u.transform(...steps());
      const group = moved.atoms.slice(5, undefined, 97);
      const expected = byFrame(moved, () => group.positions);
      for (const options of [
        { backend: "serial", nBlocks: 3 },
        { nJobs: 2, nBlocks: 5 },
        { backend: "processes", nJobs: 1 },
      ])
        assert.deepEqual((await positionsOf(group).run(options)).results, expected);
      const some = await positionsOf(group).run({ frames: [6, 2], backend: "serial" });
      assert.deepEqual(
        some.results,
        [...some.frames].map((frame) => expected[frame]),
      );
    });

    it(`gives a few atoms the places that they have among all: ${title}`, () => {
      const [all, few] = [0, 1].map(() => u.transform(...steps()));
      const expected = byFrame(all, () => all.atoms.positions);
      fc.assert(
        fc.property(fc.nat(6), fc.nat(u.atoms.length - 1), (frame, atom) => {
          few.trajectory.seek(frame);
          assert.deepEqual(few.atoms.pick([atom]).positions, expected[frame].slice(3 * atom, 3 * atom + 3));
        }),
        { seed: 3, numRuns: 60 },
      );
    });
  }

  it("chains, and takes groups of any Universe of the system", () => {
    const twin = chains({ sizes: [60, 400, ...Array(200).fill(3), 300], seed: 9 }).whole;
    const chained = u.transform(makeWhole(twin.atoms)).transform(center(twin.selectAtoms("segid M0")));
    assert.deepEqual(chained.atoms.positions, u.transform(makeWhole(), center(first)).atoms.positions);
  });

  it("reads a frame once for a collection on it and on the original", async () => {
    const villin = await Universe.open(sample("villin.tpr"), sample("villin.xtc"));
    const ca = villin.selectAtoms("name CA");
    const moved = villin.transform(autoimage(ca), fit(ca));
    const analyses = [positionsOf(ca), positionsOf(moved.atoms), positionsOf(villin.atoms)];
    const { FileSet } = await import("#src/model/sources/file-set.js");
    const [{ attach }, reads] = [FileSet, []];
    FileSet.attach = async (files) => {
      const set = await attach(files);
      const [reader] = set.readers;
      const read = reader.read.bind(reader);
      reader.read = (frame, ...rest) => reads.push(frame) && read(frame, ...rest);
      return set;
    };
    await new AnalysisCollection(analyses)
      .run({ backend: "serial", nBlocks: 1, stop: 5 })
      .finally(() => (FileSet.attach = attach));
    assert.deepEqual(reads.filter(Boolean), [1, 2, 3, 4]);
    villin.trajectory.seek(4);
    assert.deepEqual(analyses[2].results[4], villin.atoms.positions);
  });

  it("guesses bonds from the frame as it was read", async () => {
    const villin = await openVillin();
    const scattered = villin.transform(({ positions }) => positions.fill(villin.atoms.bonds.length));
    await warningsOf(() => assert.ok(scattered.atoms.bonds.length > villin.atoms.length));
    assert.equal(scattered.atoms.positions[0], villin.atoms.bonds.length);
    assert.ok(longestBond(villin.transform(makeWhole())) < 2);
  });

  it("books the steps as compute", async () => {
    const slow = u.transform(() => {
      for (const end = performance.now() + 5; performance.now() < end;);
    });
    const { timing } = await positionsOf(slow.atoms).run({ backend: "serial", stop: 2 });
    assert.ok(timing.frames.array("compute").every((seconds) => seconds > 0.004));
  });

  it("refuses what cannot be a step, saying why", () => {
    const bare = Universe.fromArrays({ positions: [[0, 0, 0]] });
    const updating = u.selectAtoms("prop x < 5", { updating: true });
    for (const [work, message] of [
      [() => u.transform([wrap()]), /Step 1 of transform must be a transformation/],
      [() => u.transform(center(bare.atoms)), /another system.* 1 and 1360 atoms/],
      [() => wrap(u), /wrap's group must be an AtomGroup/],
      [() => center(updating), /updating/],
      [() => autoimage(u.selectAtoms("name XX")), /empty group/],
      [() => wrap(first, { compound: "residue" }), /"residues"/],
      [() => translate([1, NaN, 2]), /three numbers/],
      [() => fit(first, last), /60 atoms and the reference 300/],
      [() => bare.transform(wrap()).atoms.positions, /Frame 0 .* has no cell, which wrap needs/],
      [() => bare.transform(center(bare.atoms)).atoms.positions, /`point`/],
    ])
      assert.throws(work, message);
  });
});

describe("a function as a step", () => {
  const { whole: u } = chains();

  it("sees its groups, updating ones too, as the steps before it left them", () => {
    const far = u.selectAtoms("prop x > 500", { updating: true });
    const reference = u.inMemory({ frames: [2] });
    const seen = [];
    const moved = u.transform(translate([1000, 0, 0]), ({ frame, positions }) => {
      positions[0] = 7;
      assert.equal(u.trajectory.current.frame, frame);
      seen.push([frame, far.length, u.atoms.positions[0], reference.atoms.positions[0]]);
    });
    moved.trajectory.seek(4);
    assert.deepEqual(seen, [[4, u.atoms.length - 1, 7, reference.atoms.positions[0]]]);
    assert.deepEqual([far.length, u.trajectory.current.frame], [0, 0]);
  });

  it("may set the cell and the positions for the steps after it", () => {
    const boxed = u.transform((frame) => {
      frame.cell = [4, 4, 4, 90, 90, 90];
      frame.positions = frame.positions.map(() => 4 + frame.time / 4);
    }, wrap());
    assert.deepEqual(boxed.trajectory.seek(3).dimensions, [4, 4, 4, 90, 90, 90]);
    assertNear(boxed.atoms.centerOfGeometry(), [1.5, 1.5, 1.5]);
  });

  it("is refused if it remembers earlier frames, or looks at others", async () => {
    let previous;
    const smooth = u.transform(({ positions }) => {
      if (previous) positions.forEach((value, i) => (positions[i] = (value + previous[i]) / 2));
      previous = positions.slice();
    });
    await assert.rejects(positionsOf(smooth.atoms).run({ backend: "serial" }), {
      name: "ShippingError",
      message: /previous/,
    });
    assert.throws(() => u.transform(({ frame }) => u.trajectory.seek(frame + 1)).atoms.positions, /cannot seek/);
  });

  it("is refused if its work would be lost", () => {
    for (const [step, message] of [
      [({ positions }) => positions.map((value) => 2 * value), /returned an array/],
      [async () => {}, /promise/],
      [() => wrap(), /Pass that itself/],
      [(frame) => (frame.positions = [1]), /three for each atom/],
    ])
      assert.throws(() => u.transform(step).atoms.positions, message);
  });
});
