import assert from "node:assert/strict";
import { runInNewContext } from "node:vm";
import * as aq from "arquero";
import fc from "fast-check";
import { pack, unpack } from "#src/parallel/shipping/index.js";
import { copyOf, ship } from "./support.js";

const anything = fc.anything({
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
});

class Box {
  #content;
  constructor(content) {
    this.#content = content;
  }
  get content() {
    return this.#content;
  }
}
const boxCodec = (decode) => ({ name: "Box", matches: (v) => v instanceof Box, encode: (box) => box.content, decode });
const boxes = [boxCodec((content) => new Box(content))];
const slowBoxes = [boxCodec(async (content) => new Box(content))];

describe("shipping data", () => {
  it("keeps any value, on the way out, in a snapshot and on the way back", async () => {
    const property = fc.asyncProperty(anything, async (original) => {
      const { value, snapshot, back } = await ship(original);
      // Invalid dates are never deeply equal.
      for (const copy of [value, snapshot(original), back(original)])
        assert.equal(fc.stringify(copy), fc.stringify(original));
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("keeps the odd kinds", async () => {
    const original = {
      ["__proto__"]: 1,
      zero: [-0, NaN],
      pattern: /a+/giu,
      bytes: Buffer.from("abc"),
      view: new DataView(new Uint8Array([1, 2, 3]).buffer, 1),
      raw: new Uint8Array([4]).buffer,
      short: Object.assign([1], { unit: "Å" }),
      long: Object.assign(new Array(300).fill(1), { unit: "Å" }),
      typed: Object.assign(new Float32Array(100), { shape: [10, 10] }),
      error: new RangeError("far"),
    };
    const { value, snapshot, back } = await ship(original);
    for (const copy of [value, snapshot(original), back(original)]) assert.deepEqual(copy, original);
    assert.equal(back(await copyOf(new URL("file:///a"))).href, "file:///a");
  });

  it("keeps identity, cycles and views of one buffer", async () => {
    const whole = new Float64Array([1, 2, 3]);
    const key = Symbol("key");
    const original = { whole, part: whole.subarray(1), map: new Map(), key, [key]: 4 };
    original.map.set(original, original.map);
    const copy = await copyOf(original);
    assert.equal(copy.map.get(copy), copy.map);
    assert.equal(copy.part.buffer, copy.whole.buffer);
    assert.deepEqual([...copy.part, copy[copy.key]], [2, 3, 4]);
  });

  it("takes deep graphs and long arrays", async () => {
    let list = null;
    for (let i = 0; i < 50_000; i++) list = { next: list };
    const numbers = Array.from({ length: 1e6 }, (_, i) => i / 2);
    const { value, back, snapshot } = await ship({ list, numbers });
    const copy = back(snapshot(value));
    let depth = 0;
    for (let link = copy.list; link; link = link.next) depth++;
    assert.deepEqual([depth, copy.numbers.length, copy.numbers[999_999]], [50_000, 1e6, 499_999.5]);
  });

  it("takes values of another vm context", async () => {
    const foreign = runInNewContext("({ list: [1], map: new Map([[1, new Date(5)]]), typed: new Int8Array(2) })");
    assert.deepEqual(await copyOf(foreign), { list: [1], map: new Map([[1, new Date(5)]]), typed: new Int8Array(2) });
  });

  it("takes Arquero tables with their filter, order and groups", async () => {
    const table = aq.table({ k: ["a", "b", "a", "b"], x: Float64Array.of(4, 3, 3, 1) });
    const sums = (t) => t.rollup({ sum: aq.op.sum("x") }).objects();
    const ranks = (t) => t.derive({ rank: aq.op.rank() }).objects();
    const filtered = table.filter((d) => d.x > 1);
    const tables = [
      filtered,
      filtered.groupby({ big: (d) => d.x > 3 }),
      filtered.orderby("x"),
      table.groupby("k").orderby("x"),
    ];
    const { value, back, snapshot } = await ship(tables);
    for (const copies of [value, back(snapshot(tables))]) {
      assert.deepEqual(
        copies.map((t) => t.objects()),
        tables.map((t) => t.objects()),
      );
      assert.deepEqual(copies.map(sums), tables.map(sums));
      assert.deepEqual(copies.slice(2).map(ranks), tables.slice(2).map(ranks));
    }
  });

  describe("through codecs", () => {
    it("decodes inner values first, once each, and freezes none", async () => {
      const inner = new Box({ k: 2 });
      const outer = new Box({ inner, step: () => inner.content.k });
      const [a, b] = await copyOf([outer, inner], slowBoxes);
      assert.equal(a.content.inner, b);
      b.content.k = 5;
      assert.deepEqual([a.content.step(), inner.content.k], [5, 2]);
    });

    it("allows a cycle that passes through a function", async () => {
      const outer = new Box({ step: () => group });
      const group = new Box({ outer });
      const copy = await copyOf(outer, slowBoxes);
      assert.equal(copy.content.step().content.outer, copy);
    });

    it("refuses a value that is made from itself", async () => {
      const box = new Box({});
      box.content.box = box;
      await assert.rejects(copyOf(box, boxes), /made from itself/);
    });

    it("shares a codec's shared memory, and copies the user's", async () => {
      const [ours, users] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
      const { parcel } = await pack([new Box(ours), users], { codecs: boxes });
      const { value } = await unpack(structuredClone(parcel), { codecs: boxes });
      value[0].content[0] = value[1][0] = 7;
      assert.deepEqual([ours[0], users[0]], [7, 0]);
    });
  });

  describe("results", () => {
    it("copies a reused buffer in a snapshot", async () => {
      const { snapshot } = await ship(0);
      const buffer = new Float32Array(3);
      const copy = snapshot({ rows: [buffer.subarray(1)] });
      buffer.fill(1);
      assert.deepEqual(copy, { rows: [new Float32Array(2)] });
    });

    it("gives instances the caller's own class", async () => {
      class Mean {
        sum = 3;
        get half() {
          return this.sum / 2;
        }
      }
      const { value, back, snapshot } = await ship(() => new Mean());
      assert.deepEqual(back([snapshot(value())]), [new Mean()]);
    });

    it("gives back the caller's own codec values, and decodes new ones", async () => {
      const box = new Box(1);
      const { value, back, snapshot } = await ship(box, boxes);
      const [old, made] = back(snapshot([value, new Box({ value })]));
      assert.equal(old, box);
      assert.equal(made.content.value, box);
      const slow = await ship(0, slowBoxes);
      assert.throws(() => slow.back(new Box(1)), /a Box that the worker made/);
    });

    it("refuses what it would have to flatten", async () => {
      class Secret {
        #x = 1;
        x = () => this.#x;
      }
      class Hidden {
        #x = 1;
        get x() {
          return this.#x;
        }
      }
      const { value, send, snapshot } = await ship(() => new Hidden());
      const cases = [
        [() => 1, /a function/],
        [Promise.resolve(), /a Promise/],
        [new WeakMap(), /a WeakMap/],
        [[1].values(), /an Iterator/],
        [Symbol(), /a symbol/],
        [new (class Local {})(), /an instance of Local/],
        [new Secret(), /private/],
        [value(), /private/],
      ];
      for (const [bad, message] of cases)
        assert.throws(() => send(snapshot([{ bad }])), { name: "ShippingError", message });
    });
  });
});
