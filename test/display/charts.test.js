import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { ArgumentError, Chart, FileError } from "pmda";
import { lineChart } from "#src/display/line-chart.js";
import { thin } from "#src/display/thin.js";
import { timingChart } from "#src/display/timing-chart.js";
import { makeTable } from "#src/support/table.js";

const count = (text, pattern) => text.match(pattern)?.length ?? 0;
const range = (length, value = (i) => i) => Array.from({ length }, (_, i) => value(i));
const line = (columns, options) => lineChart(makeTable(columns), { x: "x", y: "y", ...options });

describe("thin", () => {
  it("keeps the ends, the extremes and a gap, in order and within its budget", () => {
    const values = fc.array(fc.double(), { minLength: 1, maxLength: 400, size: "max" });
    const property = fc.property(values, fc.integer({ min: 2, max: 60 }), (y, limit) => {
      const rows = thin(range(y.length), y, limit);
      const kept = rows.map((row) => y[row]);
      assert.deepEqual([rows[0], rows.at(-1)], [0, y.length - 1]);
      assert.ok(rows.every((row, i) => i === 0 || row > rows[i - 1]));
      assert.ok(rows.length <= 1.5 * limit + 2);
      for (const extreme of [Math.min, Math.max])
        assert.ok(extreme(...kept.filter(Number.isFinite)) === extreme(...y.filter(Number.isFinite)));
      assert.equal(kept.every(Number.isFinite), y.every(Number.isFinite));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("lineChart", () => {
  it("keeps a million rows light, and their one spike", () => {
    const x = Float64Array.from({ length: 1e6 }, (_, i) => i);
    const y = Float32Array.from(x, Math.sin).fill(50, 654_321, 654_322);
    const chart = line({ x, y });
    assert.ok(JSON.stringify(chart).length < 100_000);
    assert.ok(chart.spec.data.values.some((point) => point.x === 654_321 && point.y === 50));
  });

  it("draws a line for each series and column, whatever their names", async () => {
    const table = makeTable({ "t.0": [0, 1, 0, 1], "a[0]": [1, 2, 3, 4], "b'\"": [5, 6, 7, 8], member: [0, 0, 1, 1] });
    const svg = await lineChart(table, { x: "t.0", y: ["a[0]", "b'\""], series: "member" }).toSVG();
    assert.equal(count(svg, /class="mark-line /g), 4);
    assert.match(svg, />1: a\[0\]</);
  });

  it("marks a lone point, and leaves a gap for NaN", async () => {
    assert.match(await line({ x: [3], y: [4] }).toSVG(), /mark-symbol role-mark[^>]*><path/);
    const gapped = line({ x: range(100), y: range(100, (i) => (i === 50 ? NaN : i)) });
    const [, path] = /mark-line [^>]*><path[^>]* d="([^"]*)"/.exec(await gapped.toSVG());
    assert.equal(count(path, /M/g), 2);
  });

  it("draws an empty table", async () => {
    assert.match(await line({ x: [], y: [] }).toSVG(), /^<svg/);
  });

  it("follows the table's filter, and orders points along x", () => {
    const table = makeTable({ x: [3, 1, 2], y: [30, 10, 20] }).filter((d) => d.x !== 2);
    const { values } = lineChart(table, { x: "x", y: "y" }).spec.data;
    assert.deepEqual(values.map(Object.values), [
      [1, 10],
      [3, 30],
    ]);
  });

  it("keeps names as text", async () => {
    const name = `<script>"'&\\`;
    const options = { series: "s", title: name, xTitle: name, yTitle: name };
    const svg = await line({ x: [0], y: [0], s: [name] }, options).toSVG();
    assert.equal(count(svg, />&lt;script&gt;"'&amp;\\</g), 4);
    assert.doesNotMatch(svg, /<script/);
  });

  it("names a column that is missing or is not numbers", () => {
    assert.throws(() => line({ x: [0], rmsd: [0] }, { y: "rmds" }), /no column "rmds". Did you mean "rmsd"/);
    assert.throws(() => line({ x: [0], y: ["CA"] }), /row 0 of "y" is "CA"/);
  });
});

describe("timingChart", () => {
  const blocks = (length, extra = {}) => {
    const same = { host: "h", worker: 1, frames: 5, wait: 1, universe: 1, io: 2, compute: 4, write: 0, ...extra };
    const columns = Object.entries(same).map(([name, value]) => [name, range(length, () => value)]);
    return makeTable({ block: range(length), ...Object.fromEntries(columns) });
  };
  const barWidths = async (chart) => {
    const [marks] = /mark-rect role-mark.*?<\/g>/.exec(await chart.toSVG());
    return Array.from(marks.matchAll(/d="M[^h]*h([\d.]+)/g), ([, width]) => Number(width) / chart.spec.width);
  };

  it("stacks the fractions of each phase", async () => {
    assert.deepEqual(await barWidths(timingChart(blocks(1))), [1 / 8, 1 / 8, 2 / 8, 4 / 8]);
  });

  it("draws seconds when asked, and writing only when there was some", async () => {
    const svg = await timingChart(blocks(2, { write: 92 }), { fractional: false }).toSVG();
    for (const label of ["Time (s)", "100", "write"]) assert.ok(svg.includes(`>${label}<`), label);
    assert.doesNotMatch(await timingChart(blocks(2)).toSVG(), /write/);
    assert.throws(() => timingChart(blocks(1), { fractionl: false }), /Did you mean "fractional"/);
  });

  it("fits 1000 blocks on a screen", async () => {
    const svg = await timingChart(blocks(1000)).toSVG();
    assert.ok(Number(/height="(\d+)"/.exec(svg)[1]) < 600);
    assert.ok(count(svg, /<text/g) < 50);
  });

  it("has bars for terminals", () => {
    assert.deepEqual(String(timingChart(blocks(1, { member: 3 }))).split("\n"), [
      `member:block 3:0  ${"·".repeat(6)}${"░".repeat(6)}${"▒".repeat(12)}${"█".repeat(24)}  8.0 s`,
      "· wait 13%   ░ Universe 13%   ▒ I/O 25%   █ compute 50%",
    ]);
  });
});

describe("Chart.save", () => {
  const chart = new Chart({ mark: "point", data: { values: [{}] } });
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), "pmda-chart-"))));
  after(() => rmSync(folder, { recursive: true }));

  it("writes the drawing or the specification", async () => {
    await chart.save(join(folder, "a.svg"));
    await chart.save(join(folder, "a.json"));
    assert.match(readFileSync(join(folder, "a.svg"), "utf8"), /^<svg/);
    assert.deepEqual(JSON.parse(readFileSync(join(folder, "a.json"), "utf8")), chart.spec);
  });

  it("refuses what it cannot write", async () => {
    await assert.rejects(chart.save(join(folder, "a.png")), ArgumentError);
    await assert.rejects(chart.save(join(folder, "absent", "a.svg")), FileError);
  });
});
