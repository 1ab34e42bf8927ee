import assert from "node:assert/strict";
import fc from "fast-check";
import { TextList } from "#src/formats/text/columns.js";
import { Lines } from "#src/formats/text/lines.js";
import { decimalOf } from "#src/formats/text/numbers.js";
import { fileWith, fixtureText, formatNamed } from "./reading.js";

const SEEDED = { seed: 1, numRuns: 500 };

describe("numbers in text", () => {
  it("agree with JavaScript's own", () => {
    const writers = [String, (x) => x.toFixed(3), (x) => x.toExponential(8), (x) => x.toPrecision(17)];
    fc.assert(
      fc.property(fc.float({ min: -(2 ** 40), max: 2 ** 40, noNaN: true }), fc.constantFrom(...writers), (x, write) => {
        const text = write(x);
        return Math.abs(decimalOf(` ${text} `) - Number(text)) <= 1e-15 * Math.abs(x);
      }),
      SEEDED,
    );
    assert.deepEqual(["1.5D+02", "+.5", "5.", "-0.125"].map(decimalOf), [150, 0.5, 5, -0.125]);
  });

  it("are never made of anything else", () => {
    for (const text of [
      "",
      " ",
      "-",
      ".",
      "1.2.3",
      "1 2",
      "1e",
      "1e+",
      "1e 2",
      "nan",
      "inf",
      "1,5",
      "0x1",
      "1e99",
      "--1",
    ])
      assert.ok(Number.isNaN(decimalOf(text)), text);
  });
});

describe("lines", () => {
  it("are the same across chunks, for each line end, and after a seek", async () => {
    const lengths = fc.sample(fc.oneof(fc.nat(90), fc.nat(90), fc.nat(40_000)), { seed: 1, numRuns: 200 });
    const expected = lengths.map((length, i) => `${i}`.padEnd(length, "x"));
    for (const end of ["\n", "\r\n", "\r"]) {
      const file = await fileWith(expected.join(end));
      const [lines, seen, marks] = [new Lines(file), [], []];
      while (lines.next()) marks[seen.push(lines.text()) - 1] = lines.mark();
      assert.deepEqual(seen, expected);
      marks.forEach((mark, i) => {
        const resumed = new Lines(file, mark);
        assert.deepEqual([resumed.next(), resumed.number, resumed.text()], [true, i + 1, expected[i]]);
      });
    }
  });

  it("give each distinct name one code, in UTF-8 or Latin-1", async () => {
    const [lines, names] = [
      new Lines(await fileWith([" CA", "CA ", "\xc5", "\xc3\x85", "LONGER_NAME", "C"])),
      new TextList(),
    ];
    while (lines.next()) names.add(lines, 0, 20);
    const { values, codes } = names.finish();
    assert.deepEqual(
      [values, [...codes]],
      [
        ["CA", "Å", "LONGER_NAME", "C"],
        [0, 0, 1, 1, 2, 3],
      ],
    );
  });

  it("are not parsed beyond the last atom in use", async () => {
    const { frames } = formatNamed("GRO");
    const lines = fixtureText("gmx.gro").split("\n");
    const file = await fileWith(lines.with(20, lines[20].replaceAll(/\d/g, "x")).join("\n"));
    const [reader, out] = [frames.reader(file, frames.index(file, {})), new Float32Array(84)];
    assert.ok(reader.read(0, "positions", [0, 18], out));
    assert.throws(() => reader.read(0, "positions", [0, 19], out), /line 21/);
  });
});
