import assert from "node:assert/strict";
import fc from "fast-check";
import { MissingDataError, MSD, Universe } from "pmda";
import { needMemory } from "#src/support/memory.js";
import { systems } from "../support/brute-force.js";
import { cube, randomWalk, serial, wrapPoint } from "../support/molecules.js";
import { assertNear, randomUniverse, warningsOf } from "../support/systems.js";

const msdOf = async (u, options, run) =>
  (await new MSD(u.atoms, options).run({ ...serial, ...run })).table.array("msd");
const framesOf = (paths, place = (point) => point) =>
  paths[0].map((_, frame) => paths.flatMap((path) => place(path[frame])));

function slowMsd(paths, axes = [0, 1, 2]) {
  return paths[0].map((_, lag) => {
    const squares = paths.flatMap((path) =>
      path
        .slice(lag)
        .map((point, origin) => axes.reduce((sum, axis) => sum + (point[axis] - path[origin][axis]) ** 2, 0)),
    );
    return squares.reduce((sum, square) => sum + square) / squares.length;
  });
}

describe("MSD", () => {
  const walks = (seed, nAtoms, nFrames) =>
    Array.from({ length: nAtoms }, (_, atom) => randomWalk(seed + atom, nFrames, 2));
  const atTimes = (times) => Universe.fromArrays({ positions: times.map((_, frame) => [frame, 0, 0]), times });

  it("is that of the unwrapped paths in any cell, and identical for any split", () =>
    fc.assert(
      fc.asyncProperty(
        systems,
        fc.integer({ min: 2, max: 33 }),
        fc.constantFrom("xyz", "xy", "z"),
        async (system, nFrames, dimensions) => {
          const { seed, shape, cell } = system;
          const paths = walks(seed, 7, nFrames);
          const u = Universe.fromArrays({
            positions: framesOf(paths, (point) => wrapPoint(point, shape, cell)),
            cell,
            dt: 1,
          });
          const whole = await msdOf(u, { dimensions }, { nBlocks: 1 });
          assertNear(
            whole,
            slowMsd(
              paths,
              [...dimensions].map((axis) => "xyz".indexOf(axis)),
            ),
            1e-5,
          );
          for (const nBlocks of [3, nFrames]) assert.deepEqual(await msdOf(u, { dimensions }, { nBlocks }), whole);
        },
      ),
      { numRuns: 20, seed: 2 },
    ));

  it("is right when a block fills several chunks", async () => {
    const paths = walks(1, 2500, 25);
    assertNear(
      await msdOf(Universe.fromArrays({ positions: framesOf(paths), dt: 1 }), {}, { nBlocks: 2 }),
      slowMsd(paths),
      1e-6,
    );
  });

  it("stays right when the cell changes size, many cells from the start", async () => {
    const sides = Array.from({ length: 60 }, (_, frame) => 10 + (frame % 3) / 2);
    let x = 0;
    const positions = sides.map((side) => [(x = (x + 2) % side), 1, 1]);
    const u = Universe.fromArrays({ positions, cells: sides.map(cube), dt: 1 });
    assertNear(
      await msdOf(u),
      sides.map((_, lag) => 4 * lag ** 2),
      1e-9,
    );
    assert.ok(Math.max(...(await msdOf(u, { unwrap: false }))) < 121);
  });

  it("takes steps and even lists of frames", async () => {
    const u = atTimes([10, 12, 14, 16, 18, 20]);
    for (const range of [{ start: 1, step: 2 }, { frames: [0, 2, 4] }]) {
      const { table } = await new MSD(u.atoms).run({ ...serial, ...range });
      assert.deepEqual(
        [table.array("lag"), [...table.array("time")]],
        [
          [0, 1, 2],
          [0, 4, 8],
        ],
      );
      assertNear(table.array("msd"), [0, 4, 16]);
    }
  });

  it("refuses missing and uneven times, pointing to dt", async () => {
    const late = (skip) =>
      Array.from({ length: 600 }, (_, i) => Math.fround(400_000 + 0.1 * (i + (i > 300 ? skip : 0))));
    assert.equal((await msdOf(atTimes(late(0)))).length, 600);
    const isRefusal = (error) => error instanceof MissingDataError && /\{ dt \}/.test(error.message);
    for (const times of [[0, 0, 0], [0, 1, 1, 2], [3, 2, 1], [0, 1, 3], late(1), late(-1)])
      await assert.rejects(msdOf(atTimes(times)), isRefusal);
    await assert.rejects(msdOf(randomUniverse({ dt: undefined })), isRefusal);
    await assert.rejects(
      msdOf(randomUniverse(), {}, { frames: [0, 1, 2, 4] }),
      /frame 2 is at 4 ps and frame 4 at 8 ps/,
    );
    await assert.rejects(msdOf(randomUniverse(), {}, { stop: 1 }), /two frames/);
  });

  it("fits a diffusion coefficient", async () => {
    const u = Universe.fromArrays({ positions: framesOf(walks(1, 400, 100)), dt: 0.1 });
    for (const dimensions of ["xyz", "xy"]) {
      const msd = await new MSD(u.atoms, { dimensions }).run(serial);
      const { coefficient, range } = msd.diffusion([0.3, 0.7]);
      assertNear(coefficient, 2 ** 2 / (6 * 0.1), 0.04);
      assertNear(range, [0.3, 0.7]);
      assert.throws(() => msd.diffusion([20, 30]), /needs two lags/);
    }
  });

  it("warns of steps too long to unwrap, and refuses what memory cannot hold", async () => {
    assert.match((await warningsOf(() => msdOf(randomUniverse()))).join(), /closer in time/);
    assert.throws(() => needMemory("This", 1e16, "Use less."), /This needs about 10000000 GB.*Use less/);
  });
});
