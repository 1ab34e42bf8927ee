import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { setImmediate as idle } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { gzipSync } from "node:zlib";
import { InputFile } from "#src/formats/input-file.js";
import { withWarningsTo } from "#src/support/warn.js";
import { scratchFolder } from "../fixtures.js";

const MODULE = import.meta.resolve("#src/formats/input-file.js");
const MEBIBYTE = 2 ** 20;
const openDescriptors = () => fs.readdirSync("/dev/fd").length;
const onlyOnUnix = (context) => process.platform === "win32" && context.skip();

describe("InputFile", () => {
  const scratch = scratchFolder();

  it("says why a path is no file to read", async () => {
    scratch.write("traj.xtc", "x");
    const refusals = [
      [join(scratch.path, "traj.xct"), "FileError", /no such file. Did you mean "traj.xtc"/],
      [join(scratch.path, "absent", "a"), "FileError", /nor can its folder be found/],
      [scratch.path, "FileError", /a folder/],
      [scratch.write("empty", ""), "FormatError", /is empty/],
      [scratch.write("empty.gz", gzipSync("")), "FormatError", /is empty/],
      [42, "ArgumentError", /by its path; got 42/],
      ["a\0b", "ArgumentError", /by its path/],
    ];
    for (const [path, name, message] of refusals) await assert.rejects(InputFile.open(path), { name, message });
  });

  it("refuses a pipe without waiting for a writer", async function () {
    onlyOnUnix(this);
    execFileSync("mkfifo", [join(scratch.path, "pipe")]);
    await assert.rejects(InputFile.open(join(scratch.path, "pipe")), { name: "FileError", message: /a pipe/ });
  });

  it("names a lack of permission", async function () {
    onlyOnUnix(this);
    if (process.getuid() === 0) this.skip();
    fs.chmodSync(scratch.write("secret", "x"), 0);
    await assert.rejects(InputFile.open(join(scratch.path, "secret")), { name: "FileError", message: /permission/ });
  });

  for (const size of [1000, MEBIBYTE])
    describe(`when a file of ${size} bytes changes`, () => {
      const bytes = Buffer.concat([Buffer.from("plain"), randomBytes(size - 5)]);
      const edited = (at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);
      const openThen = async (content) => {
        const path = scratch.write("changing", bytes);
        const file = await InputFile.open(path);
        fs.writeFileSync(path, content);
        fs.utimesSync(path, 1, 1);
        return file;
      };

      it("goes on if it grew, even with a new count of frames at its start", async () => {
        const file = await openThen(Buffer.concat([edited(8), bytes]));
        assert.deepEqual((await InputFile.attach(file.reference)).read(size - 9, 99), bytes.subarray(-9));
      });

      it("refuses it if it was shortened or rewritten", async () => {
        const changes = [
          [bytes.subarray(1), /shortened/],
          [edited(8), /rewritten/],
          [edited(size / 2), /rewritten/],
          [randomBytes(2 * size), /rewritten/],
        ];
        for (const [content, message] of changes) {
          const file = await openThen(content);
          assert.throws(() => file.read(0, 1), { name: "FileError", message });
          await assert.rejects(InputFile.attach(file.reference), { name: "FileError", message });
        }
      });

      it("takes a copy on another host, but not another file", async () => {
        const from = ({ reference }) => ({ ...reference, source: { ...reference.source, host: "login-node" } });
        assert.deepEqual((await InputFile.attach(from(await openThen(bytes)))).read(0, size), bytes);
        await assert.rejects(InputFile.attach(from(await openThen(edited(size - 1)))), /differs .* on login-node/);
      });
    });

  describe("descriptors", () => {
    before(function () {
      onlyOnUnix(this);
    });

    it("keeps a few, and closes them when idle", async () => {
      await idle();
      const before = openDescriptors();
      const paths = Array.from({ length: 20 }, (_, i) => scratch.write(`kept-${i}`, `${i}`));
      const files = await Promise.all(paths.map(InputFile.open));
      files.forEach((file, i) => assert.equal(String(file.read(0, 9)), `${i}`));
      assert.equal(openDescriptors(), before + 4);
      await idle();
      assert.equal(openDescriptors(), before);
    });

    it("leaks none from a thread that is terminated", async () => {
      const script = `import("${MODULE}").then(async ({ InputFile }) => {
        const { parentPort, workerData } = await import("node:worker_threads");
        (await InputFile.open(workerData)).read(0, 1);
        parentPort.postMessage("holding");
        for (;;);
      })`;
      const readAndKill = async () => {
        const worker = new Worker(script, { eval: true, workerData: scratch.write("held", "x") });
        await once(worker, "message");
        await worker.terminate();
        return openDescriptors();
      };
      assert.equal(await readAndKill(), await readAndKill());
    });

    it("reads 192 files from 6 threads under a limit of 256", () => {
      const paths = Array.from({ length: 192 }, (_, i) => scratch.write(`replica.${i}`, Buffer.of(i)));
      const script = scratch.write(
        "replicas.mjs",
        `import { isMainThread, Worker, workerData } from "node:worker_threads";
        import { InputFile } from "${MODULE}";
        if (isMainThread) {
          const files = await Promise.all(process.argv.slice(2).map(InputFile.open));
          for (let i = 0; i < 6; i++) new Worker(process.argv[1], { workerData: files.map((file) => file.reference) });
        } else {
          const files = await Promise.all(workerData.map(InputFile.attach));
          console.log([...files, ...files].reduce((sum, file) => sum + file.read(0, 1)[0], 0));
        }`,
      );
      const output = execFileSync("sh", ["-c", 'ulimit -n 256 && exec "$@"', "sh", process.execPath, script, ...paths]);
      assert.equal(String(output), `${191 * 192}\n`.repeat(6));
    });
  });

  describe("gzip", () => {
    const large = Buffer.alloc(17 * MEBIBYTE, randomBytes(1009));
    const packed = gzipSync(large.fill("plain", 0, 5), { level: 1 });
    const entries = () => fs.readdirSync(scratch.cache).sort();
    const holdsLarge = (file) => assert.ok(file.size === large.length && file.read(0, file.size).equals(large));
    const emptyCache = () => fs.rmSync(scratch.cache, { recursive: true, force: true });
    beforeEach(emptyCache);
    afterEach(() => {
      delete process.env.PMDA_CACHE_GB;
      process.env.PMDA_CACHE_DIR = scratch.cache;
    });

    it("holds a small file in shared memory, whatever pads it", async () => {
      const file = await InputFile.open(
        scratch.write("small", Buffer.concat([gzipSync("abc"), Buffer.alloc(2 * MEBIBYTE)])),
      );
      assert.equal(String(file.read(0, 9)), "abc");
      assert.ok(file.reference.content.buffer instanceof SharedArrayBuffer && !fs.existsSync(scratch.cache));
    });

    it("tells a cut stream from a damaged one", async () => {
      const cut = await InputFile.open(scratch.write("cut.gz", packed.subarray(0, -9)));
      assert.ok(cut.reference.cutShort && cut.size > 16 * MEBIBYTE);
      assert.ok(cut.read(0, cut.size).equals(large.subarray(0, cut.size)));
      assert.ok((await InputFile.open(cut.path)).reference.cutShort);
      emptyCache();
      const damaged = scratch.write("damaged.gz", Buffer.from(packed).fill(7, packed.length - 8, packed.length - 4));
      await assert.rejects(InputFile.open(damaged), { name: "FormatError", message: /gzip data are damaged/ });
      assert.deepEqual(entries(), []);
    });

    it("unpacks a large file once, and again when it changes", async () => {
      const path = scratch.write("large.gz", packed);
      const [first, second] = await Promise.all([InputFile.open(path), InputFile.open(path)]);
      const { ino } = fs.statSync(first.reference.copy);
      for (const file of [first, second, await InputFile.open(path)]) holdsLarge(file);
      assert.deepEqual([entries().length, fs.statSync(first.reference.copy).ino], [1, ino]);
      fs.appendFileSync(path, gzipSync("more"));
      assert.equal(String((await InputFile.open(path)).read(large.length, 9)), "more");
    });

    it("outlives the loss of its copy, in attach and between reads", async () => {
      const file = await InputFile.open(scratch.write("lost.gz", packed));
      fs.truncateSync(file.reference.copy, 1000);
      holdsLarge(await InputFile.attach({ ...file.reference, copy: join(scratch.path, "on-another-host") }));
      emptyCache();
      const warnings = [];
      withWarningsTo(
        (message) => warnings.push(message),
        () => holdsLarge(file),
      );
      assert.match(warnings.join(), /lost.gz: .* made again/);
    });

    it("keeps the cache within its limit, and spares files that are not its own", async () => {
      process.env.PMDA_CACHE_GB = "0.04";
      const open = async (name) => (await InputFile.open(scratch.write(name, packed))).reference.copy;
      const [oldest, newer] = [await open("a.gz"), await open("b.gz")];
      const [foreign, abandoned] = [join(scratch.cache, "thesis.tex"), `${newer}.0123456789ab.partial`];
      for (const path of [foreign, abandoned]) fs.writeFileSync(path, "x");
      for (const path of [foreign, abandoned, oldest]) fs.utimesSync(path, 1, 1);
      const newest = await open("c.gz");
      assert.deepEqual(
        entries().map((name) => join(scratch.cache, name)),
        [newer, newest, foreign].sort(),
      );
      process.env.PMDA_CACHE_GB = "0.01";
      await assert.rejects(open("d.gz"), { name: "FileError", message: /limit of 0.01 GB.*PMDA_CACHE_GB/ });
      process.env.PMDA_CACHE_GB = "lots";
      await assert.rejects(open("e.gz"), { name: "ArgumentError", message: /PMDA_CACHE_GB .* got "lots"/ });
    });

    it("says what to do when the cache cannot be written", async () => {
      process.env.PMDA_CACHE_DIR = join(scratch.write("not-a-folder", "x"), "cache");
      await assert.rejects(InputFile.open(scratch.write("f.gz", packed)), {
        name: "FileError",
        message: /PMDA_CACHE_DIR/,
      });
    });

    it("stops a bomb, and leaves nothing of it", async () => {
      const bomb = Buffer.concat(Array(100).fill(gzipSync(Buffer.alloc(8 * MEBIBYTE))));
      await assert.rejects(InputFile.open(scratch.write("bomb.gz", bomb)), {
        name: "FormatError",
        message: /200 times/,
      });
      assert.deepEqual(entries(), []);
    });
  });
});
