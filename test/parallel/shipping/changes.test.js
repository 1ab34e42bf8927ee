import assert from "node:assert/strict";
import { runInThisContext } from "node:vm";
import { runBlock } from "./support.js";

const lost = (root, name) =>
  assert.rejects(runBlock(root), (error) => {
    assert.equal(error.name, "ShippingError");
    assert.match(error.message, /would be lost.*Return the value.*this\.scratch/);
    assert.ok(error.message.includes(`\`${name}\``), error.message);
    return true;
  });

describe("changes in a worker", () => {
  let count = 0;
  const list = [];
  const filled = [3, 1, 2];
  const grid = [[0], [0]];
  const object = { k: 1, inner: { k: 1 } };
  const map = new Map();
  const set = new Set([1]);
  const date = new Date(0);
  const typed = new Float64Array(new SharedArrayBuffer(16));
  const append = (to) => to.push(1);
  const cases = [
    ["count", () => count++],
    ["count", () => (count = 1)],
    ["count", () => ({ count = 2 } = {})],
    ["list", () => list.push(1)],
    ["list", () => append(list)],
    ["filled", () => filled.sort()],
    ["filled", () => filled.pop()],
    ["filled", () => append(filled)],
    ["grid[1]", () => grid[1][0]++],
    ["object.k", () => (object.k = 2)],
    ["object.added", () => (object.added = 2)],
    ["object.inner.k", () => delete object.inner.k],
    ["object", () => (object[count] = 2)],
    ["object", () => Object.assign(object, { k: 2 })],
    ["map", () => map.set(1, 1)],
    ["set", () => set.clear()],
    ["date", () => date.setFullYear(2000)],
    ["typed", () => typed[1]++],
  ];
  for (const [name, fn] of cases) it(`refuses ${fn}`, () => lost(fn, name));

  it("leaves the caller's values as they were, and free to change", () => {
    assert.deepEqual([count, list, filled, typed[1], map.size], [0, [], [3, 1, 2], 0, 0]);
    assert.ok(![list, filled, object, map].some(Object.isFrozen));
  });

  it("refuses changes to this, to private fields and to statics", async () => {
    class Analysis {
      static calls = 0;
      #sum = 0;
      seen = [];
      constructor(how) {
        this.how = how;
      }
      singleFrame() {
        if (this.how === "this.last") this.last = 1;
        if (this.how === "this.seen") this.seen.push(1);
        if (this.how === "this.#sum") this.#sum = this.#sum + 1;
        Analysis.calls++;
      }
    }
    for (const name of ["this.last", "this.seen", "this.#sum", "Analysis.calls"]) await lost(new Analysis(name), name);
  });

  it("refuses them in sloppy code", async () => {
    await lost(runInThisContext("(function (state) { return function () { state.n = 1; }; })({ n: 0 })"), "state.n");
    await lost(runInThisContext("(function () { undeclared = 1; })"), "undeclared");
  });

  it("refuses one that the code catches", () =>
    lost(() => {
      try {
        return count++;
      } catch {
        return 0;
      }
    }, "count"));

  it("allows a write that does not happen, and a global RegExp", async () => {
    let table = [7];
    const digits = /\d/g;
    assert.deepEqual(await runBlock(() => [(table ??= [])[0], "a1b2".replace(digits, ""), digits.test("1")]), [
      7,
      "ab",
      true,
    ]);
  });

  it("passes on other errors as they are", async () => {
    await assert.rejects(
      runBlock(() => (Object.freeze({ own: 1 }).own = 2)),
      TypeError,
    );
  });
});
