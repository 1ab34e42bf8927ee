import assert from "node:assert/strict";
import * as fs from "node:fs";
import { fromArrow, fromCSV, table } from "arquero";
import fc from "fast-check";
import { OutputFiles } from "#src/cli/outputs/output-files.js";
import { csv, json } from "#src/cli/outputs/table-text.js";
import { drafts, fails, inSampleFolder, parseCsv, rowsOf, run, succeeds, VILLIN } from "./support.js";

const ANGLES = `ramachandran ${VILLIN} --step 60`;
const read = (path) => fs.readFileSync(path, "utf8");

describe("a table as text", () => {
  it("reads back as it was, whatever its text and numbers", () => {
    const texts = fc.string({ unit: fc.constantFrom(..."a ,\"\n\r'é"), minLength: 1 });
    const doubles = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const property = fc.property(fc.array(fc.tuple(texts, doubles), { minLength: 1 }), (rows) => {
      const given = table({ 'a "name", too': rows.map(([text]) => text), x: Float64Array.from(rows, ([, x]) => x) });
      const back = fromCSV([...csv(given)].join(""), { autoType: false, parse: { x: Number } });
      assert.deepEqual(back.objects(), given.objects());
      assert.deepEqual(JSON.parse([...json(given)].join("")), given.objects());
    });
    fc.assert(property, { seed: 1 });
  });

  it("follows the table's filter and order", () => {
    const derived = table({ x: Int32Array.of(3, 1, 2) })
      .filter((row) => row.x > 1)
      .orderby("x");
    assert.equal([...csv(derived)].join(""), "x\n2\n3\n");
  });

  it("comes in pieces, and may have no rows", () => {
    const long = table({ i: Int32Array.from({ length: 20_000 }, (_, i) => i), same: Array(20_000).fill(null) });
    const pieces = [...csv(long)];
    assert.ok(pieces.every(({ length }) => length < 40_000));
    assert.equal(pieces.join(""), `i,same\n${long.array("i").join(",\n")},\n`);
    assert.deepEqual(
      [[...csv(table({ a: [] }))].join(""), JSON.parse([...json(table({ a: [] }))].join(""))],
      ["a\n", []],
    );
  });
});

describe("the outputs of a command", () => {
  inSampleFolder();

  it("hold the same table in every format, and nothing goes to stdout", async () => {
    const rows = await rowsOf(ANGLES);
    for (const name of ["t.CSV", "t.json", "t.arrow"])
      assert.equal((await succeeds(`${ANGLES} -j 1 -o ${name}`)).stdout, "");
    assert.deepEqual(parseCsv(read("t.CSV")), rows);
    assert.deepEqual(JSON.parse(read("t.json")), JSON.parse(JSON.stringify(rows)));
    const arrow = fs.readFileSync("t.arrow");
    assert.equal(arrow.toString("latin1", 0, 6), "ARROW1");
    const back = fromArrow(new Uint8Array(arrow));
    assert.deepEqual(back.objects(), rows);
    // These times are whole numbers.
    assert.deepEqual([back.column("frame").type.values, back.column("time").type.values], [Int32Array, Float64Array]);
  });

  it("may be an empty table", async () => {
    const line = `hbonds ${VILLIN} --stop 1 --hydrogens :2@H --acceptors :30@O -j 1`;
    assert.equal((await succeeds(line)).stdout, "frame,time,donor,hydrogen,acceptor,distance,angle\n");
    await succeeds(`${line} -o none.arrow`);
    assert.equal(fromArrow(new Uint8Array(fs.readFileSync("none.arrow"))).numCols(), 7);
  });

  it("include a drawn chart", async () => {
    await succeeds(`rgyr ${VILLIN} --select protein --step 30 -j 1 --plot rgyr.svg`);
    assert.match(read("rgyr.svg"), /^<svg.*Radius of gyration \(Å\).*<\/svg>\n$/s);
  });

  it("are checked before any input is read", async () => {
    fs.writeFileSync("old.csv", "old");
    fs.writeFileSync("input.json", "not a topology");
    fs.linkSync("input.json", "alias.json");
    fs.mkdirSync("folder.csv");
    const cases = [
      ["-o out.txt", /--output must be a file ending in .csv, .json or .arrow; got "out.txt"/],
      ["-o out.dx", /--output must be/],
      ["--plot out.png", /--plot must be a file ending in .svg or .json/],
      ["-o absent/out.csv", /out.csv: its folder does not exist/],
      ["-o old.csv/out.csv", /out.csv: cannot be written/],
      ["-o old.csv", /old.csv: the file exists. Pass --overwrite/],
      ["-o folder.csv --overwrite", /folder.csv: this is a folder/],
      ["-o alias.json --overwrite", /alias.json: this is an input/],
      ["-o same.json --plot ./same.json", /both --output and --plot name this file/],
    ];
    for (const [flags, expected] of cases) await fails(`ramachandran -s input.json ${flags}`, expected);
    assert.equal(read("old.csv"), "old");
  });

  it("replace a file only with --overwrite, and only when the run succeeds", async () => {
    fs.writeFileSync("kept.csv", "old");
    await fails(`rdf ${VILLIN} --select @OW --range 0 99 -j 1 -o kept.csv --overwrite`, /largest allowed/);
    assert.equal(read("kept.csv"), "old");
    await succeeds(`${ANGLES} -j 1 -o kept.csv --overwrite`);
    assert.match(read("kept.csv"), /^frame,time/);
  });

  it("keep the table if the chart cannot be drawn", async () => {
    const { code, stderr } = await run(
      `density ${VILLIN} --select @CA --stop 1 --delta 5 -q -j 1 -o grid.csv --plot grid.svg --plot-at 999`,
    );
    assert.deepEqual([code, fs.existsSync("grid.csv"), fs.existsSync("grid.svg")], [1, true, false]);
    assert.match(stderr, /--plot-at must be within the grid/);
  });

  it("leave nothing if writing fails or is stopped", async () => {
    const file = new OutputFiles([]).claim("-o", "half.csv", [".csv"]);
    const controller = new AbortController();
    const halfThen = (end) => async (draft) => {
      fs.writeFileSync(draft, "half");
      assert.ok(!fs.existsSync("half.csv"));
      end();
    };
    const failing = halfThen(() => fs.mkdirSync("."));
    await assert.rejects(file.write(failing, controller.signal), /half.csv: cannot be written/);
    await assert.rejects(
      file.write(
        halfThen(() => controller.abort()),
        controller.signal,
      ),
      { name: "AbortError" },
    );
    assert.ok(!fs.existsSync("half.csv"));
  });

  it("lose neither file if another takes the name during the run", async () => {
    const file = new OutputFiles([]).claim("-o", "raced.csv", [".csv"]);
    fs.writeFileSync("raced.csv", "theirs");
    const writing = file.write(async (draft) => fs.writeFileSync(draft, "ours"), new AbortController().signal);
    const [, kept] = /The result is (.*)/.exec(await writing.catch(({ message }) => message));
    assert.deepEqual([read("raced.csv"), read(kept)], ["theirs", "ours"]);
    fs.rmSync(drafts()[0], { recursive: true });
  });
});
