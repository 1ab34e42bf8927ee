import assert from "node:assert/strict";
import { Chart } from "pmda";
import { duration, shortNumber } from "#src/display/format.js";
import { bundlesOf, VEGA_LITE, VIEW, viewText } from "#src/display/views.js";
import { makeTable } from "#src/support/table.js";

const HOSTILE = `<img src=x onerror="a('b')">`;

describe("views", () => {
  it("shows a long table's head and size", () => {
    const [bundle] = bundlesOf(makeTable({ frame: Int32Array.from({ length: 2000 }, (_, i) => i) }));
    assert.equal(bundle["text/html"].match(/<td>/g).length, 10);
    assert.match(bundle["text/plain"], /^frame\n {4}0\n[^]* {4}9\n2,000 rows × 1 column; the first 10 rows shown$/);
  });

  it("follows a table's filter and order", () => {
    const table = makeTable({ a: [1, 3, 2], b: ["x", "y", "z"] }).filter((d) => d.a > 1);
    assert.equal(viewText([table.orderby("a")]), "a  b\n2  z\n3  y\n2 rows × 2 columns");
  });

  it("shows empty tables, missing values and arrays", () => {
    assert.equal(viewText([makeTable({ a: [] })]), "a\n0 rows × 1 column");
    const lines = viewText([makeTable({ a: [null, NaN, new Float32Array(5).fill(0.1)] })]).split("\n");
    assert.deepEqual(
      lines.slice(1, 4).map((line) => line.trim()),
      ["null", "NaN", "[0.1, 0.1, 0.1, 0.1, … 5 in all]"],
    );
  });

  it("keeps names as text in HTML and in terminals", () => {
    const views = [
      { title: HOSTILE, facts: [[HOSTILE, `${HOSTILE}\x1b[2J`]] },
      makeTable({ [HOSTILE]: [HOSTILE, "\x1b"] }),
    ];
    const html = bundlesOf({ [VIEW]: () => views }).map((bundle) => bundle["text/html"]);
    assert.equal(html.join("").split("&lt;img src=x onerror=&quot;a(&#39;b&#39;)&quot;&gt;").length - 1, 5);
    assert.ok(!viewText(views).includes("\x1b"));
  });

  it("gives a chart no HTML, which front ends would prefer", () => {
    assert.deepEqual(Object.keys(bundlesOf(new Chart({ mark: "point" }))[0]), [VEGA_LITE, "text/plain"]);
  });

  it("rounds numbers and times for reading", () => {
    const numbers = [1234567.89, 1.23456789, 1.5e-7, -0.25, 12345678].map((value) => shortNumber(value));
    assert.deepEqual(numbers, ["1234568", "1.23457", "1.5e-7", "-0.25", "12345678"]);
    assert.deepEqual([0.0123, 0.9999, 59.99, 7260].map(duration), ["12 ms", "1.0 s", "1 min 0 s", "2 h 1 min"]);
  });
});
