import assert from "node:assert/strict";
import { inspect } from "node:util";
import fc from "fast-check";
import { MissingDataError } from "pmda";
import { measure } from "#src/benchmark/measure.js";
import { fitCosts } from "#src/benchmark/statistics.js";
import { Timing } from "#src/parallel/timing.js";
import { loadContent, studyContent, temporaryFolder } from "./support.js";

function assertNear(found, expected, tolerance = 1e-9) {
  for (const [key, value] of Object.entries(expected))
    assert.ok(Math.abs(found[key] - value) <= tolerance, `${key} is ${found[key]}, not ${value}`);
}

describe("a study's statistics", () => {
  const path = temporaryFolder();
  const known = (given, cores) => loadContent(path("known.json"), studyContent(given, cores));
  const serial = { name: "serial", totals: { 1: [97, 100, 103] } };

  it("gives means, sample deviations, and propagated errors against the serial backend", async () => {
    const study = await known([serial, { name: "a", totals: { 1: [125], 8: [24, 25, 26] }, cold: { 8: [40, 60] } }]);
    const [baseline, one, eight, cold] = study.summary.objects();
    assertNear(baseline, { total: 100, totalSd: 3, speedup: 1, speedupSd: 0, efficiency: 1 });
    // Relative errors of 3% and 4% make 5%.
    assertNear(eight, { total: 25, totalSd: 1, speedup: 4, speedupSd: 0.2, efficiency: 0.5, efficiencySd: 0.025 });
    assert.deepEqual([one.speedup, one.totalSd, one.speedupSd], [0.8, NaN, NaN]);
    assert.deepEqual([cold.start, cold.repeats, cold.total, cold.speedup], ["cold", 2, 50, 2]);
    const compute = study.phases.objects().find((r) => r.workers === 8 && r.start === "warm" && r.phase === "compute");
    assertNear(compute, { time: 12.5, timeSd: 0.5 });
    assert.match(inspect(study), /fastest +a, 8 workers: 25.0 s, speed-up 4, efficiency 50%/);
  });

  it("counts a worker's threads as cores, and compares within a storage location", async () => {
    const study = await known([
      { ...serial, storage: "ssd" },
      { name: "fast", storage: "ssd", nThreads: 4, totals: { 2: [25] } },
      { name: "serial, disk", storage: "disk", totals: { 1: [300] } },
      { name: "slow", storage: "disk", totals: { 2: [200] } },
    ]);
    assert.deepEqual(study.summary.array("speedup"), [1, 4, 1, 1.5]);
    assert.deepEqual(study.summary.array("efficiency"), [1, 0.5, 1, 0.75]);
  });

  it("fits only warm runs within the cores, and projects", async () => {
    const study = await known(
      [serial, { name: "a", totals: { 1: [100], 2: [52], 4: [28], 8: [90] }, cold: { 1: [500] } }],
      4,
    );
    assertNear(study.fit.object(), { fixed: 4, divisible: 96, fixedSd: 0, fittedUpTo: 4 });
    assertNear(study.project([96]).object(), { projectedTotal: 5, projectedSpeedup: 20, projectedSpeedupSd: 0.6 });
    const crowded = await known([serial, { name: "a", totals: { 1: [100], 2: [99] } }], 1);
    assert.throws(() => crowded.fit, MissingDataError);
  });

  it("has the fit's errors that two counts give by hand", () => {
    // fixed = 2 t(2) - t(1) and divisible = 2 (t(1) - t(2)); the means have variances 1 and 0.36.
    const { fixed, divisible, at } = fitCosts([
      { workers: 1, times: [9, 11] },
      { workers: 2, times: [5.4, 6.6] },
    ]);
    assertNear(fixed, { value: 2, sd: Math.sqrt(4 * 0.36 + 1) });
    assertNear(divisible, { value: 8, sd: 2 * Math.sqrt(1.36) });
    assertNear(at(2), { value: 6, sd: 0.6 });
  });

  it("recovers any exact costs, and never gives one below 0", () => {
    const seconds = fc.integer({ min: 1, max: 1e5 }).map((ms) => ms / 1000);
    const counts = fc.uniqueArray(fc.integer({ min: 1, max: 72 }), { minLength: 2, maxLength: 6 });
    const fit = (list, time) => fitCosts(list.map((workers, i) => ({ workers, times: [time(workers, i)] })));
    const property = fc.property(seconds, seconds, counts, fc.array(seconds, { minLength: 6 }), (a, b, list, noise) => {
      const exact = fit(list, (workers) => a + b / workers);
      assertNear({ a: exact.fixed.value, b: exact.divisible.value }, { a, b }, 1e-5);
      const wild = fit(list, (_, i) => noise[i]);
      assert.ok(wild.fixed.value >= 0 && wild.divisible.value >= 0 && wild.at(1000).value > 0);
    });
    fc.assert(property, { seed: 1 });
  });

  it("takes each phase's maximum over blocks, and marks crowded nodes", () => {
    const block = (host, worker, wait, io, compute) => ({
      ...{ host, worker, wait, universe: 1 - wait, write: wait / 2, frames: [0, 1], io, compute },
    });
    const here = new Timing([block("here", "a", 0.25, [1, 2], [4, 4]), block("here", "b", 0.5, [2, 2], [1, 6])]);
    const machine = { host: "here", cores: 2 };
    const crowded = (timing, nThreads, coresPerNode) => measure(timing, { nThreads, coresPerNode }, 2, machine);
    assertNear(crowded(here, 1, null), { wait: 0.5, universe: 0.75, io: 4, compute: 8, write: 0.25, workersUsed: 2 });
    const away = new Timing([block("x", "a", 0, [1], [1]), block("y", "a", 0, [1], [1])]);
    const cases = [
      [here, 1, null],
      [here, 2, null],
      [away, 4, null],
      [away, 4, 4],
      [away, 4, 3],
    ];
    assert.deepEqual(
      cases.map((each) => crowded(...each).oversubscribed),
      [false, true, null, false, true],
    );
    assert.equal(crowded(away, 1, null).nodes, 2);
  });
});
