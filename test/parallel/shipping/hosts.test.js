// One program, with every way of writing an analysis, run as scripts of each kind and as cells.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { startKernel } from "../../support/kernel.js";

const require = createRequire(import.meta.url);

const FILES = {
  "node_modules/modern/package.json": '{ "type": "module", "main": "index.js" }',
  "node_modules/modern/index.js": `export { triple } from "./triple.js";
    const seen = new WeakSet();
    export class Vector { constructor(x) { this.x = x; seen.add(this); } size() { return Math.abs(this.x); } }
    export const times = (k) => (x) => k * x;
    export default { offset: 7, shift(x) { return seen.has(this) ? NaN : x + this.offset; } };`,
  "node_modules/modern/triple.js": "let calls = 0; export const triple = (x) => (calls++, 3 * x);",
  "node_modules/classic/index.js": `const cache = new Map();
    exports.square = (x) => cache.set(x, x * x).get(x);
    exports.fourth = function (x) { return this.square(this.square(x)); };`,
  "local.cjs": `console.log("loaded local");
    const STEP = 100;
    exports.hundreds = (x) => STEP * x + require("node:path").basename("a/bc").length;`,
  "scale.mjs": "export const scale = 1000; export default function thousands(x) { return scale * x; }",
};

const IMPORTS = `
import * as pmda from "pmda";
import { AnalysisFromFunction, analysisClass, ParallelAnalysisBase, reducers, RMSD, scratch, Universe } from "pmda";
import modern, { times, triple, Vector } from "modern";
import classic from "classic";
import * as classics from "classic";
import * as aq from "arquero";
import { op } from "arquero";
import path, { extname } from "node:path";
import local from "./local.cjs";
import thousands, * as scales from "./scale.mjs";`;

const REQUIRES = `
const pmda = require("pmda");
const { AnalysisFromFunction, analysisClass, ParallelAnalysisBase, reducers, RMSD, scratch, Universe } = pmda;
const { default: modern, times, triple, Vector } = require("modern");
const classic = require("classic");
const classics = classic;
const aq = require("arquero");
const { op } = aq;
const path = require("node:path");
const { extname } = path;
const local = require("./local.cjs");
const scales = require("./scale.mjs");
const thousands = scales.default;`;

const DEFINITIONS = `
const u = Universe.fromArrays({ positions: [1, 2, 3].map((x) => [x, 0, 0, 0, 0, 0]) });
const first = u.selectAtoms("index 0");
const weights = Float64Array.of(2);
const lookup = aq.table({ k: [1, 2, 3], v: [10, 20, 30] });
const [double, vector] = [times(2), new Vector(-4)];
const seen = [];
let count = 0;
const unsendable = new WeakMap();
function xOf(group) { return group.positions[0]; }
class Tally {
  total = 0;
  add(x) { this.total += x; return this; }
}
class Scaled extends ParallelAnalysisBase {
  static unit = 10;
  #k;
  log = process.stdout;
  constructor(group, k) { super([group]); this.#k = k; }
  get k() { return this.#k; }
  singleFrame(frame, [group]) { return this.k * Scaled.unit * xOf(group); }
  conclude() { seen.push(typeof this.log); }
}`;

const ANALYSES = `
class Summed extends Scaled {
  extra = () => this.k;
  singleFrame(frame, groups) { return super.singleFrame(frame, groups) + this.extra(); }
  initial() { return new Tally(); }
  reduce(tally, value) { return tally.add(value); }
  combine(left, right) { return left.add(right.total); }
}
class Negated extends RMSD {
  singleFrame(frame, groups) { return 0 - Math.sign(super.singleFrame(frame, groups) - 0.1); }
}
const of = (fn) => new AnalysisFromFunction(fn, first);
const earlier = await of(xOf).run({ backend: "serial" });
const analyses = {
  constants: of((g) => weights[0] * xOf(g) + xOf(first)),
  packages: of((g) => [triple(xOf(g)), modern.shift(1), classic.fourth(2), double(4), vector.size(), vector instanceof Vector]),
  namespace: of((g) => classics.fourth(xOf(g))),
  files: of((g) => local.hundreds(xOf(g)) + thousands(1) + scales.scale),
  node: of(() => path.basename("a/b.c") + extname("a.d")),
  own: of((g) => { const inner = () => g instanceof pmda.AtomGroup; return scratch("k", inner); }),
  table: of((g) => lookup.params({ x: xOf(g) }).filter((d, $) => d.k <= $.x).rollup({ s: op.sum("v") }).get("s", 0)),
  earlier: of((g) => earlier.results[2] * xOf(g)),
  made: new (analysisClass((g, k) => k * xOf(g)))(first, 5),
  reduced: of(xOf).reduceWith(reducers.mean()),
  subclass: new Scaled(first, 2),
  reduction: new Summed(first, 1),
  builtIn: new Negated(u.atoms, u.atoms),
  count: of(() => count++),
  seen: of(() => seen.push(1)),
  weights: of(() => weights[0]++),
  unsendable: of(() => unsendable.has(first)),
  failing: of(function failing() {
    const reason = "no";
    throw new RangeError(reason);
  }),
};
const report = {};
for (const backend of ["serial", "threads"]) {
  const outcomes = (report[backend] = {});
  for (const [name, analysis] of Object.entries(analyses)) {
    outcomes[name] = await analysis.run({ backend, nJobs: backend === "serial" ? 1 : 2, nBlocks: 2 }).then(
      ({ results }) => (results instanceof Tally ? results.total : results),
      (error) => (error.name === "RangeError" ? error.stack : error.name + ": " + error.message),
    );
  }
}
console.log(JSON.stringify(report));`;

const thrice = (value) => [value, value, value];
const EXPECTED = {
  constants: [3, 6, 9],
  packages: [3, 6, 9].map((tripled) => [tripled, 8, 16, 8, 4, true]),
  namespace: [1, 16, 81],
  files: [2102, 2202, 2302],
  node: thrice("b.c.d"),
  own: thrice(true),
  table: [10, 30, 60],
  earlier: [3, 6, 9],
  made: [5, 10, 15],
  reduced: 2,
  subclass: [20, 40, 60],
  reduction: 63,
  builtIn: [1, -1, -1],
};

function check(stdout, place) {
  const report = JSON.parse(stdout.trim().split("\n").at(-1));
  for (const backend of ["serial", "threads"]) {
    const { count, seen, weights, unsendable, failing, ...results } = report[backend];
    assert.deepEqual(results, EXPECTED);
    for (const [name, message] of Object.entries({ count, seen, weights })) {
      assert.match(message, new RegExp(`^ShippingError: .*change \`${name}\`.*would be lost`));
    }
    assert.match(unsendable, /^ShippingError: `unsendable` used by .*WeakMap/);
    assert.match(failing, new RegExp(`at .*failing.*${place}`));
  }
}

describe("shipping from", function () {
  this.timeout(180_000);
  let cwd;
  before(() => {
    cwd = realpathSync(mkdtempSync(join(tmpdir(), "pmda-shipping-")));
    for (const [name, text] of Object.entries(FILES)) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), text);
    }
    for (const name of ["pmda", "arquero"]) {
      symlinkSync(dirname(require.resolve(`${name}/package.json`)), join(cwd, "node_modules", name), "junction");
    }
  });
  after(() => rmSync(cwd, { recursive: true }));

  const tsx = [require.resolve("tsx/cli")];
  const inMain = `${DEFINITIONS}\n(async () => { ${ANALYSES} })();`;
  const scripts = [
    ["main.mjs", [], IMPORTS + DEFINITIONS + ANALYSES],
    ["main.cjs", [], REQUIRES + inMain],
    ["main.mts", tsx, IMPORTS + DEFINITIONS + ANALYSES],
    ["main.ts", tsx, IMPORTS + inMain],
  ];
  for (const [name, launcher, text] of scripts) {
    it(`${name}${launcher.length > 0 ? " under tsx" : ""}`, async () => {
      writeFileSync(join(cwd, name), text);
      const { stdout, stderr } = await promisify(execFile)(process.execPath, [...launcher, name], { cwd });
      assert.equal(stderr, "");
      assert.equal(stdout.match(/loaded local/g).length, 1);
      check(stdout, `${name}:${text.split("\n").findIndex((line) => line.includes("throw new")) + 1}:`);
    });
  }

  it("cells, where redefining takes effect on the next run", async () => {
    const kernel = await startKernel({ cwd });
    // The program is JavaScript, so the checker is told to let each line pass.
    const run = async (code) => {
      const { error, stdout } = await kernel.run(code.replaceAll(/^(?=.)/gm, "// @ts-ignore\n"));
      assert.equal(error, undefined);
      return stdout;
    };
    try {
      await run(IMPORTS);
      await run(DEFINITIONS);
      check(await run(ANALYSES), "In\\[3\\]:");
      await run("function xOf(group) { return -group.positions[0]; }");
      assert.equal(await run("console.log(String((await analyses.made.run({ nJobs: 2 })).results));"), "-5,-10,-15\n");
    } finally {
      await kernel.close();
    }
  });
});
