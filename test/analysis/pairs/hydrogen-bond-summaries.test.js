import assert from "node:assert/strict";
import fc from "fast-check";
import { HydrogenBonds, Universe } from "pmda";
import { assertNear } from "../../support/systems.js";
import { assertDraws, assertRows, SERIAL } from "./support.js";

/** A residue N, H, O for each pattern, whose bond is there in the frames that are "#". */
function scripted(patterns, arrays = { dt: 0.5 }, run = {}) {
  const positions = Array.from(patterns[0], (_, frame) =>
    patterns.flatMap((pattern, i) => [0, 1, pattern[frame] === "#" ? 2.8 : 5].flatMap((x) => [x, 10 * i, 0])),
  );
  const u = Universe.fromArrays({
    positions,
    names: patterns.flatMap(() => ["N", "H", "O"]),
    elements: patterns.flatMap(() => ["N", "H", "O"]),
    types: patterns.flatMap(() => ["NH1", "H", "OC"]),
    resnames: patterns.flatMap((_, i) => Array(3).fill(i ? "GLY" : "ALA")),
    resids: patterns.flatMap((_, i) => Array(3).fill(i + 1)),
    bonds: patterns.flatMap((_, i) => [3 * i, 3 * i + 1]),
    ...arrays,
  });
  return new HydrogenBonds(u.selectAtoms("name H"), u.selectAtoms("name O")).run({ ...SERIAL, ...run });
}

function slowLifetime(patterns, { tauMax, windowStep, intermittency }) {
  const gaps = new RegExp(`(?<=#)\\.{0,${intermittency}}(?=#)`, "g");
  const filled = patterns.map((pattern) => pattern.replace(gaps, (gap) => "#".repeat(gap.length)));
  const lasting = (t, lag) => filled.filter((pattern) => pattern.startsWith("#".repeat(lag + 1), t)).length;
  return Array.from({ length: tauMax + 1 }, (_, lag) => {
    const origins = [...patterns[0].slice(lag)].map((_, t) => t).filter((t) => t % windowStep === 0 && lasting(t, 0));
    return lag ? origins.reduce((sum, t) => sum + lasting(t, lag) / lasting(t, 0), 0) / origins.length : 1;
  });
}

describe("HydrogenBonds' summaries", () => {
  const PATTERNS = ["#...", "##.#", ".#.#"];

  it("counts by time, by type and by pair", async () => {
    const bonds = await scripted(PATTERNS);
    assertRows(
      bonds.countByTime(),
      ["frame", "time", "count"],
      [
        [0, 0, 2],
        [1, 0.5, 2],
        [2, 1, 0],
        [3, 1.5, 2],
      ],
    );
    assert.deepEqual(bonds.countByType().objects(), [
      { donor: "GLY:NH1", acceptor: "GLY:OC", count: 5 },
      { donor: "ALA:NH1", acceptor: "ALA:OC", count: 1 },
    ]);
    const rows = [
      [3, 4, 5, 3, 0.75],
      [6, 7, 8, 2, 0.5],
      [0, 1, 2, 1, 0.25],
    ];
    assertRows(bonds.countByPair(), ["donor", "hydrogen", "acceptor", "count", "occupancy"], rows);
  });

  it("gives occupancies, in which a frame with two bonds between two residues counts once", async () => {
    const bonds = await scripted(PATTERNS, { dt: 1, resids: [1, 1, 1, 2, 2, 2, 2, 2, 2] });
    assert.deepEqual(bonds.occupancy({ minimum: 0.5 }).objects(), [
      { donor: 3, acceptor: 5, donorLabel: "GLY2:N", acceptorLabel: "GLY2:O", frames: 3, occupancy: 0.75 },
      { donor: 6, acceptor: 8, donorLabel: "GLY2:N", acceptorLabel: "GLY2:O", frames: 2, occupancy: 0.5 },
    ]);
    assert.deepEqual(bonds.occupancy({ by: "residue" }).objects(), [
      { donor: 1, acceptor: 1, donorLabel: "GLY2", acceptorLabel: "GLY2", frames: 3, occupancy: 0.75 },
      { donor: 0, acceptor: 0, donorLabel: "ALA1", acceptorLabel: "ALA1", frames: 1, occupancy: 0.25 },
    ]);
    await assertDraws(
      bonds.plotOccupancy(),
      "GLY2:N → GLY2:O",
      "GLY2:N → GLY2:O (2)",
      "Occupancy (fraction of frames)",
    );
    assert.throws(() => bonds.occupancy({ minimum: 50 }), /a fraction from 0 to 1/);
  });

  it("names the segment of residues that would otherwise have one label", async () => {
    const bonds = await scripted(PATTERNS, { dt: 1, resids: Array(9).fill(7), segids: [..."AAAAAABBB"] });
    assert.deepEqual(bonds.occupancy().array("donorLabel"), ["A:GLY7:N", "B:GLY7:N", "ALA7:N"]);
  });

  it("gives the lifetime's definition for any intermittency and step between origins", async () => {
    const pattern = fc
      .array(fc.constantFrom("#", "#", "."), { minLength: 12, maxLength: 12 })
      .map((marks) => marks.join(""));
    const options = fc.record({
      tauMax: fc.nat(11),
      windowStep: fc.integer({ min: 1, max: 3 }),
      intermittency: fc.nat(3),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(pattern, { minLength: 1, maxLength: 4 }), options, async (patterns, options) => {
        const table = (await scripted(patterns)).lifetime(options);
        const expected = slowLifetime(patterns, options);
        const marked = (values) => Array.from(values, (value) => (Number.isNaN(value) ? -1 : value));
        assertNear(marked(table.array("autocorrelation")), marked(expected));
        assertNear(
          table.array("time"),
          expected.map((_, lag) => lag / 2),
        );
      }),
      { seed: 6, numRuns: 40 },
    );
  });

  it("counts lags in analysed frames, and refuses uneven frames and times", async () => {
    const stepped = await scripted(["#.#.#"], { dt: 1 }, { step: 2 });
    assertRows(
      stepped.lifetime(),
      ["lag", "time", "autocorrelation"],
      [
        [0, 0, 1],
        [1, 2, 1],
        [2, 4, 1],
      ],
    );
    assert.throws(() => stepped.lifetime({ tauMax: 3 }), /tauMax must be a whole number from 0 to 2/);
    const [skipping, restarted] = [
      await scripted(PATTERNS, { dt: 1 }, { frames: [0, 1, 3] }),
      await scripted(PATTERNS, { times: [0, 1, 0, 1] }),
    ];
    assert.throws(() => skipping.lifetime(), /from frame 1 to 3/);
    assert.throws(() => restarted.lifetime(), /even times.*dt/);
  });

  it("has tables and plots when there is no bond at all", async () => {
    const bonds = await scripted(["..."]);
    for (const table of [bonds.table, bonds.countByType(), bonds.countByPair(), bonds.occupancy()])
      assert.equal(table.numRows(), 0);
    await assertDraws(bonds.plot(), "Time (ps)", "Number of hydrogen bonds");
    await assertDraws(bonds.plotLifetime(), "Lag τ (ps)", "Autocorrelation C(τ)");
    await assertDraws(bonds.plotOccupancy(), "Donor → acceptor");
  });

  it("keeps typed columns, on which Arquero's verbs and CSV work", async () => {
    const bonds = await scripted(PATTERNS);
    const { table } = bonds;
    for (const name of table.columnNames()) assert.ok(ArrayBuffer.isView(table.column(name)));
    const late = table
      .filter("d => d.frame > 0")
      .orderby("donor", "frame")
      .derive({ half: "d => d.donor / 2" })
      .reify();
    assert.equal(late.select("frame", "half").toCSV().trim(), "frame,half\n1,1.5\n3,1.5\n1,3\n3,3");
    assert.deepEqual([...table.join(bonds.countByTime(), "frame").array("count")], [2, 2, 2, 2, 2, 2]);
    assert.equal(table.concat(table).groupby("donor").count().get("count", 1), 6);
  });
});
