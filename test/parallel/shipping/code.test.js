import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import * as os from "node:os";
import path, { basename } from "node:path";
import { serialize } from "node:v8";
import { runInNewContext } from "node:vm";
import * as aq from "arquero";
import * as pmda from "pmda";
import { nearMatch } from "#src/support/near-match.js";
import { copyOf, refused, runBlock, ship } from "./support.js";

describe("shipping functions", () => {
  it("takes captured values, helpers and mutual recursion", async () => {
    const weights = new Map([["C", 12]]);
    const even = (n) => n === 0 || odd(n - 1);
    function odd(n) {
      return n !== 0 && even(n - 1);
    }
    assert.deepEqual(await runBlock(() => ({ mass: weights.get("C"), even: even(10), weights })), {
      mass: 12,
      even: true,
      weights,
    });
  });

  it("keeps apart closures of one source, and sees a variable's latest value", async () => {
    const times = (k) => (x) => k * x;
    let helper = times(2);
    const thrice = times(3);
    const fn = () => helper(thrice(1));
    assert.equal(await runBlock(fn), 6);
    helper = times(5);
    assert.equal(await runBlock(fn), 15);
  });

  it("takes every form of function", async () => {
    const base = { k: () => 1 };
    const object = {
      __proto__: base,
      n: 2,
      k() {
        return super.k() + this.n;
      },
      get twice() {
        return 2 * this.n;
      },
      *[Symbol.iterator]() {
        yield this.n;
      },
      async "odd name"() {
        return arguments.length;
      },
    };
    const bound = function (a, b) {
      return this.n + a + b;
    }.bind(object, 10);
    const copy = await copyOf(async () => [
      object.k(),
      object.twice,
      ...object,
      await object["odd name"](0),
      bound(100),
    ]);
    assert.deepEqual(await copy(), [3, 4, 2, 1, 112]);
  });

  it("names JavaScript's, Node's, pmda's and npm's exports instead of copying them", async () => {
    const { sqrt } = Math;
    const all = () => [sqrt, basename, path, os.cpus, pmda.FileError, nearMatch, aq.table, aq.op.mean];
    (await runBlock(all)).forEach((value, i) => assert.equal(value, all()[i]));
  });

  it("takes values on globalThis, and leaves missing names missing", async () => {
    globalThis.shippedCutoff = 3;
    /* global shippedCutoff, neverDefined */
    const copy = await copyOf(() => [shippedCutoff, globalThis.shippedCutoff, globalThis.Math.PI, typeof neverDefined]);
    delete globalThis.shippedCutoff;
    assert.deepEqual(copy(), [3, 3, Math.PI, "undefined"]);
  });

  it("sends only the members that are read", async () => {
    const exports = new Proxy({ cutoff: 2, unused: new WeakMap() }, {});
    const options = { scale: 3, log: process.stdout };
    const read = () => {
      const { scale } = options;
      return exports.cutoff * scale;
    };
    assert.equal(await runBlock(read), 6);
  });

  it("takes code of another vm context", async () => {
    const fn = runInNewContext(`const Typed = Float32Array; var k = 2; class A extends Map { n() { return this.size; } }
      const a = new A([[1, 2]]); () => new Typed(k).length + a.n() + Math.abs(-1)`);
    assert.equal(await runBlock(fn), 4);
  });

  it("keeps names, files and lines in stacks", async () => {
    function failing() {
      const reason = "no";
      throw new RangeError(reason);
    }
    const top = (error) => error.stack.split("\n")[1];
    const expected = await Promise.resolve().then(failing).catch(top);
    assert.equal(await runBlock(() => failing()).catch(top), expected);
  });

  it("refuses by name what cannot be sent", async () => {
    const cache = new WeakMap();
    const helper = (key) => cache.get(key);
    await refused(() => helper(1), /^`cache` used by `helper` cannot be sent to workers: it is a WeakMap.*scratch/);
    const all = { list: [Promise.resolve()] };
    await refused(() => all, /`all.list\[0\]` used by .*Await it/);
    const events = new EventEmitter();
    await refused(() => events.emit("x"), /`events`.*an EventEmitter/);
    const proxy = new Proxy({}, {});
    await refused(() => proxy.x, /`proxy`.*a Proxy/);
    await refused(() => import("node:fs"), /import\(\)/);
    await refused(() => process.argv[2], /process.argv/);
    await refused(() => Object.keys(globalThis), /whole global object/);
    await refused(() => this.cutoff, /arrow function that uses the `this`/);
  });
});

describe("shipping classes", () => {
  it("takes chains, statics, getters and super calls, and runs no constructor again", async () => {
    let made = 0;
    class Base {
      static unit = 10;
      static {
        made += 100;
      }
      static scale(x) {
        return x * this.unit;
      }
      constructor() {
        made++;
        this.k = 2;
      }
      get value() {
        return this.k;
      }
    }
    class Child extends Base {
      static scale(x) {
        return super.scale(x) + 1;
      }
      singleFrame() {
        return [Child.scale(super.value), this instanceof Base, this.constructor.name];
      }
    }
    assert.deepEqual(await runBlock(new Child()), [21, true, "Child"]);
    assert.equal(made, 101);
  });

  it("lets workers make and change instances of helper classes, old-style ones too", async () => {
    const start = 5;
    class Counter extends Array {
      n = start;
      add() {
        return ++this.n;
      }
    }
    function Old(x) {
      this.x = x;
    }
    Old.prototype.twice = function () {
      return 2 * this.x;
    };
    function Older() {}
    Older.prototype = { one: () => 1 };
    const [old, older] = [new Old(4), new Older()];
    const fn = () => [new Counter().add(), new Old(1).twice(), old.twice(), older.one(), older instanceof Older];
    assert.deepEqual(await runBlock(fn), [6, 2, 8, 1, true]);
  });

  it("takes private fields, methods and statics", async () => {
    class Scaled {
      static #unit = 10;
      #k;
      #unused = new WeakSet();
      constructor(k) {
        this.#k = k;
      }
      get #twice() {
        return 2 * this.#k;
      }
      #apply(x) {
        return x * this.#twice * Scaled.#unit;
      }
      singleFrame() {
        return [this.#apply(1), new Scaled(1)?.#apply(1), #k in this, Object.keys(this)];
      }
      conclude() {
        return this.#unused;
      }
    }
    assert.deepEqual(await runBlock(new Scaled(3)), [60, 20, true, []]);
    class Clash extends Scaled {
      #k = 1;
      k = () => this.#k;
    }
    await refused(new Clash(), /private `#k`/);
  });

  it("takes arrow fields and bound methods", async () => {
    class Arrows {
      #k = 3;
      singleFrame = () => this.#k * this.options.get() * this.bound();
      constructor(n) {
        this.n = n;
        this.options = { get: () => this.n };
        this.bound = this.bound.bind(this);
      }
      bound() {
        return this.n;
      }
    }
    const [a, b] = [new Arrows(2), new Arrows(5)];
    assert.deepEqual(
      (await copyOf([a, b])).map((copy) => copy.singleFrame()),
      [12, 75],
    );
    a.singleFrame = b.singleFrame;
    await refused([a, b], /two objects hold it/);
  });

  it("leaves behind what only the caller uses", async () => {
    const log = new WeakMap();
    const large = new Float64Array(1e5);
    let runs = 0;
    class Analysis {
      sink = process.stdout;
      rows = large;
      results = [];
      k = 2;
      prepare() {
        runs++;
      }
      singleFrame() {
        return this.k;
      }
      conclude() {
        this.report(this.sink, this.rows);
      }
      report() {
        return [log, large, runs++];
      }
    }
    const { value, parcel } = await ship([new Analysis()]);
    assert.equal(value[0].singleFrame(), 2);
    assert.ok(serialize(parcel).length < 1e4);
    for (const name of ["rows", "results", "report"]) assert.throws(() => value[0][name], /stays with the caller/);
  });

  it("takes members that are reached by a computed name, or says why not", async () => {
    const cache = new WeakMap();
    class Analysis {
      singleFrame(method) {
        return this[method]();
      }
      soft() {
        return 1;
      }
      cached() {
        return cache;
      }
      conclude() {
        return this.soft();
      }
    }
    const copy = await copyOf(new Analysis());
    assert.equal(copy.singleFrame("soft"), 1);
    assert.throws(() => copy.singleFrame("cached"), /`cache` used by `cached` cannot be sent/);
  });

  it("names a field that cannot be sent", async () => {
    class Analysis {
      options = { log: process.stdout };
      singleFrame() {
        this.options.log.write("");
      }
    }
    await refused([new Analysis()], /^`this.options.log` cannot be sent/);
  });
});
