import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startKernel } from "../support/kernel.js";

describe("the kernel, in a folder with no node_modules", () => {
  let folder, kernel;
  before(async () => {
    folder = mkdtempSync(join(tmpdir(), "pmda cells "));
    writeFileSync(
      join(folder, "helper.ts"),
      'import { Chart } from "pmda";\nexport const made: Chart = new Chart({ a: 1 });',
    );
    kernel = await startKernel({ cwd: folder });
    await last('import { Chart, display } from "pmda"; import * as aq from "arquero"; import { op } from "arquero"');
  });
  after(async () => {
    await kernel.close();
    rmSync(folder, { recursive: true });
  });

  /** Runs cells that must succeed, and gives what the last one did. */
  async function last(...cells) {
    let done;
    for (const cell of cells) {
      done = await kernel.run(cell);
      assert.equal(done.status, "ok", `${cell}\n${done.error?.traceback.join("\n")}`);
    }
    return done;
  }

  describe("variables", () => {
    const cases = {
      "a shorthand property": [["const K = 3", "JSON.stringify({ K })"], `'{"K":3}'`],
      "a cell that is an object": [["const K = 4", "{ K, b: 1 }"], "{ K: 4, b: 1 }"],
      "a let that a later cell sets": [["let n = 1; function get() { return n }", "n = 2", "get()"], "2"],
      "a const that a later cell declares again": [
        ["const c = 1, twice = () => 2 * c", "const c = 5", "twice()"],
        "10",
      ],
      "a let that a function sets": [["let m = 0; const add = () => { m++ }; add(); add(); m"], "2"],
      "a declarator that uses the one before": [
        ["const p = 2, q = [1].map(() => p), { r, s = r } = { r: 7, s: undefined }; [q, s]"],
        "[ [ 2 ], 7 ]",
      ],
      "a function called above its place": [["const early = late(); function late() { return 8 }; early"], "8"],
      "destructuring with new names": [["const o = { a: 1, b: 2 }", "const { a: x, b: y } = o; x + y"], "3"],
      "destructuring into an earlier variable": [["let d = 0", "({ d } = { d: 6 }); d"], "6"],
      "a parameter with a variable's name": [["const v = 1", "((v: number) => ({ v }))(9)"], "{ v: 9 }"],
      "an exported declaration": [["export const e = 1", "e"], "1"],
      "enums and classes": [["enum E { A, B }; class P { e = E.B }", "class Q extends P {}; new Q().e"], "1"],
      "a promise as the last value": [["Promise.resolve(null)"], "null"],
      "for await": [["let sum = 0; for await (const i of [1, 2]) sum += i; sum"], "3"],
      "Arquero's expressions": [
        ["aq.table({ a: [4] }).derive({ b: (d) => op.sqrt(d.a) + aq.op.abs(d.a) }).get('b')"],
        "6",
      ],
      "a TypeScript file of the user's": [['import { made } from "./helper.js"', "made instanceof Chart"], "true"],
      "a module cell": [["/** @module shared */\nexport const z = 3", 'import { z } from "./shared"; z'], "3"],
    };
    for (const [name, [cells, expected]] of Object.entries(cases))
      it(`handles ${name}`, async () => assert.equal((await last(...cells)).result, expected));

    it("picks up a file that is written, and then changed, while the kernel runs", async () => {
      const cell = 'import { version } from "./later/edited.js"; version';
      assert.equal((await kernel.run(cell)).error.ename, "CompileError");
      mkdirSync(join(folder, "later"));
      for (const version of ["1", "22"]) {
        writeFileSync(join(folder, "later", "edited.ts"), `export const version = ${version};`);
        assert.equal((await last(cell)).result, version);
      }
    });

    it("keeps what a failing cell had set, and old values that it had not replaced", async () => {
      await last("const old = 1");
      await kernel.run('const set = 2; JSON.parse("{"); const old = 3, unset = 4');
      assert.equal((await last("[old, set]")).result, "[ 1, 2 ]");
      assert.match((await kernel.run("unset + 1")).error.evalue, /^unset has no value/);
      assert.equal((await last("const unset = 5", "unset")).result, "5");
    });
  });

  describe("types", () => {
    it("checks calls of pmda and Arquero, across cells, and runs nothing that fails", async () => {
      await last("const table = aq.table({ a: [1] })");
      const { error, stdout } = await kernel.run('console.log("ran");\nnew Chart({}).toSGV(); table.nRows()');
      assert.equal(stdout, "");
      assert.equal(error.ename, "CompileError");
      assert.match(error.traceback.join("\n"), /line 2: .*'toSGV'.*\n.*\n {18}~{5}\nline 2: .*'nRows'/);
    });

    it("completes, counting in code points", async () => {
      const code = '"🧬"; new Chart({}).toS';
      const { content } = await kernel.connection.requestComplete({ code, cursor_pos: 22 });
      assert.deepEqual(
        [content.matches.toSorted(), content.cursor_start, content.cursor_end],
        [["toSVG", "toString"], 19, 22],
      );
    });

    it("inspects a name, and the call around the cursor", async () => {
      for (const code of ["new Chart({}).save", 'new Chart({}).save("a.svg", ']) {
        const { content } = await kernel.connection.requestInspect({ code, cursor_pos: code.length, detail_level: 0 });
        assert.match(content.data["text/plain"], /save\(path: string\)[^]*\.svg/);
      }
    });
  });

  describe("outputs", () => {
    it("loses none of a burst, and keeps their order", async () => {
      const { outputs } = await last("for (let i = 0; i < 1500; i++) { console.log(i); display(i) }");
      const texts = outputs.map((output) => output.text ?? output.data["text/plain"]);
      assert.deepEqual(texts, Array.from({ length: 1500 }, (_, i) => [`${i}\n`, `${i}`]).flat());
    });

    it("shows a chart as Vega-Lite and SVG, in its place among other outputs", async () => {
      const { outputs } = await last(
        'display(new Chart({ mark: "point", data: { values: [{}] } })); aq.table({ a: [1] })',
      );
      assert.deepEqual(
        outputs.map(({ output_type, data }) => [output_type, ...Object.keys(data).sort()]),
        [
          ["display_data", "application/vnd.vegalite.v5+json", "image/svg+xml", "text/plain"],
          ["execute_result", "text/html", "text/plain"],
        ],
      );
    });

    it("says why a chart cannot be drawn", async () => {
      assert.match((await last("new Chart({})")).stderr, /cannot be drawn: Invalid spec/);
    });

    it("updates tslab's displays in place", async () => {
      const { outputs } = await last(
        'import { newDisplay } from "tslab"; const live = newDisplay(); live.text("a"); live.text("b")',
      );
      assert.deepEqual(
        outputs.map(({ data }) => data),
        [{ "text/plain": "b" }],
      );
    });

    it("shows a warning once, with no process id", async () => {
      const { stderr } = await last('for (const _ of [1, 2]) process.emitWarning("Careful.", "PmdaWarning")');
      assert.equal(stderr, "Warning: Careful.\n");
    });
  });

  describe("errors", () => {
    it("gives the name, the message and the user's own lines", async () => {
      await last('function fail() { throw new RangeError("far") }');
      const { status, error } = await kernel.run("const unrelated = 1;\nawait fail()");
      assert.deepEqual([status, error.ename, error.evalue], ["error", "RangeError", "far"]);
      assert.match(
        error.traceback.slice(1).join("\n"),
        /^ +at In\[\d+\], in fail: .*\n +at In\[\d+\]: await fail\(\);$/,
      );
    });

    it("survives what nothing catches", async () => {
      const stray = 'setTimeout(() => { throw new Error("late") }); Promise.reject("lost");';
      const { stderr } = await last(`${stray} await new Promise((done) => setTimeout(done, 20))`);
      assert.match(stderr, /^Uncaught .*lost\nUncaught .*late/);
    });

    it("aborts the cells waiting behind an error only when asked, and never a later one", async () => {
      const failing = "await new Promise((_, fail) => setTimeout(fail, 200))";
      for (const [stopOnError, expected] of [
        [true, "aborted"],
        [false, "ok"],
      ]) {
        const [, waiting] = await Promise.all([kernel.run(failing, { stopOnError }), kernel.run("1")]);
        assert.equal(waiting.status, expected);
        assert.equal((await kernel.run("2")).result, "2");
      }
    });
  });

  describe("the stop button", () => {
    const pause = "new Promise((done) => setTimeout(done, 5))";
    const endless = {
      "an endless loop": "console.log(); for (;;) turns++",
      "an endless loop after an await": `await ${pause}; console.log(); for (;;) turns++`,
      "an endless loop in a timer": "await new Promise(() => setTimeout(() => { console.log(); for (;;) turns++ }))",
      "a loop that awaits nothing": "console.log(); for (;;) await turns++",
      "a loop that sleeps and catches": `console.log(); for (;;) try { turns++; await ${pause} } catch {}`,
      "a for await": `async function* ticks() { for (;;) yield ${pause} }; console.log(); for await (const _ of ticks()) turns++`,
      "a promise that never settles": "console.log(); await new Promise(() => {})",
    };
    async function assertStops(code, stop) {
      const { error } = await kernel.run(`let turns = 0; ${code}`, { onOutput: ({ text }) => text && stop() });
      assert.equal(error.ename, "AbortError");
      const after = await last("const then = turns; await new Promise((done) => setTimeout(done, 30)); turns === then");
      assert.equal(after.result, "true");
    }

    for (const [name, code] of Object.entries(endless))
      it(`ends ${name}, and keeps the variables`, () => assertStops(code, kernel.interrupt));

    it("also works as a signal", async function () {
      if (process.platform === "win32") this.skip();
      for (const name of ["an endless loop", "a promise that never settles"])
        await assertStops(endless[name], () => process.kill(kernel.pid, "SIGINT"));
    });

    it("does nothing between cells", async () => {
      await kernel.interrupt();
      await kernel.connection.requestKernelInfo();
      assert.equal((await last(`await ${pause}; 1`)).result, "1");
    });
  });
});
