import assert from "node:assert/strict";
import { PassThrough } from "node:stream";
import { setImmediate as pause, setTimeout as sleep } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { decode, encode } from "#src/parallel/backends/pipe/encoding.js";
import { FrameWriter, readFrames } from "#src/parallel/backends/pipe/frames.js";
import { SentAssets } from "#src/parallel/backends/pipe/sent-assets.js";

describe("frames", () => {
  it("arrive whole and in order, however the stream cuts them", async () => {
    const frames = fc.array(fc.tuple(fc.string({ unit: "grapheme" }), fc.array(fc.uint8Array({ maxLength: 40 }))));
    const property = fc.asyncProperty(frames, fc.integer({ min: 1, max: 50 }), async (sent, cut) => {
      const [whole, inPieces, received] = [new PassThrough({ highWaterMark: 16 }), new PassThrough(), []];
      whole.on("data", (bytes) => {
        for (let at = 0; at < bytes.length; at += cut) inPieces.write(bytes.subarray(at, at + cut));
      });
      readFrames(inPieces, ({ text }, body) => received.push([text, Buffer.concat(body)]));
      const writer = new FrameWriter(whole);
      for (const [text, body] of sent) writer.send({ text }, body);
      await pause();
      assert.deepEqual(
        received,
        sent.map(([text, body]) => [text, Buffer.concat(body)]),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });
});

describe("the encoding of bodies", () => {
  it("gives what structuredClone gives", () => {
    const values = fc.anything({ withTypedArray: true, withMap: true, withSet: true, withBigInt: true });
    fc.assert(
      fc.property(values, (value) => assert.deepEqual(decode(encode(value)), structuredClone(value))),
      { seed: 1 },
    );
  });

  it("sends large arrays without a copy, and gives every array a buffer of its own", () => {
    const shared = new Float32Array(new SharedArrayBuffer(400_004), 4).map((_, i) => i);
    const large = Float64Array.from({ length: 20_000 }, (_, i) => -i).subarray(3);
    const value = [Uint8Array.of(1), shared, Int32Array.of(1, 2, 3).subarray(1), large, large];
    const body = encode(value);
    assert.ok(body.some(({ buffer }) => buffer === large.buffer));
    const decoded = decode(body);
    assert.deepEqual(decoded, value);
    assert.equal(decoded[3], decoded[4]);
    for (const array of decoded) assert.equal(array.buffer.byteLength, array.byteLength);
  });

  it("knows the arrays of a notebook cell, and refuses what is not data", () => {
    assert.deepEqual(decode(encode(runInNewContext("Float32Array.of(1.5)"))), Float32Array.of(1.5));
    assert.throws(() => encode({ run() {} }), /could not be cloned/);
  });
});

describe("SentAssets", () => {
  function watched(limits) {
    const log = [];
    const pipe = { send: ({ kind, id }) => log.push(`${kind} ${id}`) };
    const assets = new SentAssets(pipe, { count: Infinity, bytes: Infinity, idleMs: 1e6, ...limits });
    return { log, provide: (ids) => assets.provide([...ids].map((id) => ({ id, data: new Uint8Array(1000) }))) };
  }

  it("sends each asset once, and drops the one that was used longest ago", () => {
    const { log, provide } = watched({ count: 3 });
    for (const ids of ["at", "at", "bt", "ct", "at"]) provide(ids)();
    assert.deepEqual(log, ["asset a", "asset t", "asset b", "forget a", "asset c", "forget b", "asset a"]);
  });

  it("keeps what jobs are using, whatever the limits, and lets go of it when idle", async () => {
    const { log, provide } = watched({ bytes: 500, idleMs: 1 });
    const releases = [provide("ab"), provide("bc")];
    await sleep(5);
    assert.deepEqual(log.splice(0), ["asset a", "asset b", "asset c"]);
    for (const release of releases) release();
    await sleep(5);
    assert.deepEqual(log, ["forget a", "forget b", "forget c"]);
  });
});
