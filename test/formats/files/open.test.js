import assert from "node:assert/strict";
import * as fs from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { InputFile } from "#src/formats/input-file.js";
import { expandPaths, indexFrames, openFile } from "#src/formats/open.js";
import { sharedArray } from "#src/support/shared-array.js";
import { warn, withWarningsTo } from "#src/support/warn.js";
import { fixture, readFrames, scratchFolder } from "../fixtures.js";

describe("openFile", () => {
  const scratch = scratchFolder();

  it("takes a format by its name or extension, in any case", async () => {
    const path = scratch.write("unnamed", fixture("cpptraj.nc").bytes());
    for (const name of ["NETCDF", "NetCDF", "NCDF", ".nc"])
      assert.equal((await openFile(path, name)).format.name, "NETCDF");
    await assert.rejects(readFrames(path, { format: "dcd" }), /not a DCD file/);
    await assert.rejects(openFile(path, "ntecdf"), { name: "ArgumentError", message: /Did you mean "NETCDF"/ });
    await assert.rejects(openFile(path, 3), { name: "ArgumentError" });
  });

  it("lets the extension choose whose error is shown", async () => {
    const noise = Buffer.alloc(200, "\x01\x02\x03");
    for (const name of ["a.DCD", "a.dcd.gz", "a.dcd.012.gz", "#a.dcd.1#"])
      await assert.rejects(readFrames(scratch.write(name, noise)), /not a DCD file/);
    await assert.rejects(openFile(scratch.write("a.bin", noise)), {
      name: "FormatError",
      message: /XTC.*format option/,
    });
  });

  it("names what it does not read, with a way out", async () => {
    const starts = {
      bunzip2: "BZh91AY&SY",
      unxz: "\xfd7zXZ\0",
      unzstd: "\x28\xb5\x2f\xfd",
      unzip: "PK\x03\x04",
      nccopy: "\x89HDF\r\n\x1a\n",
      "git lfs pull": "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n",
      "web page": "\n<!DOCTYPE html>",
      "gzipped twice": gzipSync(gzipSync("x")),
      "tar xf": gzipSync(`${"name".padEnd(257, "\0")}ustar\0`),
    };
    for (const [advice, start] of Object.entries(starts))
      await assert.rejects(openFile(scratch.write("foreign.nc", Buffer.from(start, "latin1"))), {
        name: "FormatError",
        message: new RegExp(advice),
      });
  });

  it("refuses a structure whose gzip stream breaks off, since it could pass for a smaller one", async () => {
    const lines = String(fixture("leap.pdb").bytes()).split(/^/m);
    const path = scratch.write("half.pdb.gz", gzipSync(lines.slice(0, 9).join("")).subarray(0, -8));
    await assert.rejects(openFile(path), /atoms may be missing/);
  });

  it("warns of a gzip stream that breaks off between frames", async () => {
    const path = scratch.write("between.trr.gz", gzipSync(fixture("single.trr").bytes()).subarray(0, -8));
    assert.match((await readFrames(path)).warnings.join(), /gzip data are cut short/);
  });

  it("says that a bare topology holds no coordinates", () =>
    assert.rejects(readFrames(fixture("cpptraj.psf").path), /PSF file holds no coordinates/));
});

describe("expandPaths", () => {
  const scratch = scratchFolder();
  const folder = "run [old] (2)";
  const names = ["md.xtc", "md.part0002.xtc", "md2.xtc", "md10.xtc", "x(1).nc", "x[1].dcd", "x1.dcd"];
  const expand = (...patterns) =>
    expandPaths(patterns.map((end) => join(scratch.path, folder, end))).map((path) => basename(path));
  before(() => {
    fs.mkdirSync(join(scratch.path, folder, "sub.xtc"), { recursive: true });
    for (const name of names) scratch.write(join(folder, name), "x");
  });

  it("puts a pattern's files in natural order, and keeps the order of a list", () => {
    assert.deepEqual(expand("*.xtc"), names.slice(0, 4));
    assert.deepEqual(expand("md{10,2}.xtc", "md.xtc", "x(?).nc"), ["md2.xtc", "md10.xtc", "md.xtc", "x(1).nc"]);
    assert.equal(expandPaths([join(scratch.path, "*", "md?.xtc")]).length, 1);
  });

  it("prefers a file of that very name", () => {
    assert.deepEqual(expand("x[1].dcd", "x[12].dcd", "absent.dcd"), ["x[1].dcd", "x1.dcd", "absent.dcd"]);
  });

  it("refuses a pattern that matches nothing", () => {
    assert.throws(() => expand("*.trr"), { name: "FileError", message: /\*\.trr: no file matches/ });
  });
});

describe("the cache of indices", () => {
  const scratch = scratchFolder();

  it("keeps a slow index and its warning, for just that file and those hints", async () => {
    let [calls, pause] = [0, 0];
    const index = () => {
      calls++;
      Atomics.wait(sharedArray(Int32Array, 1), 0, 0, pause);
      warn("cut short");
      return { nAtoms: 1, nFrames: 2, layout: { offsets: sharedArray(Float64Array, 2).fill(7) } };
    };
    const path = scratch.write("big", "");
    fs.truncateSync(path, 16 * 2 ** 20);
    const callsAfter = async (hints = {}) => {
      const [opened, warnings] = [
        { file: await InputFile.open(path), format: { name: "SLOW", frames: { index } } },
        [],
      ];
      const { offsets } = withWarningsTo(
        (message) => warnings.push(message),
        () => indexFrames(opened, hints),
      ).index.layout;
      assert.deepEqual(
        [[...offsets], offsets.buffer.constructor, warnings],
        [[7, 7], SharedArrayBuffer, ["cut short"]],
      );
      return calls;
    };
    pause = 260;
    assert.deepEqual([await callsAfter(), await callsAfter()], [1, 1]);
    pause = 0;
    assert.equal(await callsAfter({ nAtoms: 1 }), 2);
    const entry = join(scratch.cache, fs.readdirSync(scratch.cache)[0]);
    const stored = fs.readFileSync(entry);
    fs.writeFileSync(entry, Buffer.from(stored).fill(9, stored.length - 5, stored.length - 4));
    assert.equal(await callsAfter(), 3);
    fs.writeFileSync(entry, stored);
    fs.appendFileSync(path, "grown");
    assert.equal(await callsAfter(), 4);
  });
});
