// What every reader owes its callers, on files that other programs wrote.
import assert from "node:assert/strict";
import { chmodSync, mkdirSync, readdirSync } from "node:fs";
import { extname, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { gzipSync } from "node:zlib";
import { FormatError } from "pmda";
import { attachReader } from "#src/formats/open.js";
import { FORMATS } from "#src/formats/registry.js";
import { dimensionsOf } from "#src/support/cell.js";
import { assertClose, FIELDS, FIXTURES, readAll, readFrame, readFrames, scratchFolder } from "./fixtures.js";

function bondSet(bonds) {
  const flat = Array.from(bonds).flat();
  const pairs = flat.flatMap((atom, i) => (i % 2 ? [] : [[atom, flat[i + 1]].sort((a, b) => a - b).join("-")]));
  return pairs.sort();
}

function checkTopology(actual, { topology, nAtoms, tolerance }) {
  assert.equal(actual.nAtoms, nAtoms);
  for (const [name, expected] of Object.entries(topology)) {
    if (name === "bonds") assert.deepEqual(bondSet(actual.bonds), bondSet(expected));
    else if (typeof expected[0] === "string") assert.deepEqual(actual[name], expected, name);
    else assertClose(actual[name], expected, tolerance, name);
  }
  let nResidues = 0;
  for (const resindex of actual.resindices) {
    assert.ok(resindex >= 0 && resindex <= nResidues, "residues are numbered in order of first appearance");
    nResidues = Math.max(nResidues, resindex + 1);
  }
}

function checkFrame(actual, expected, tolerance, at) {
  if (expected.time === null) assert.equal(actual.time, null, `${at}, time`);
  else assertClose([actual.time ?? NaN], [expected.time], 1e-5, `${at}, time`);
  if (expected.dimensions === null) assert.equal(actual.cell, null, `${at}, cell`);
  else assertClose(actual.cell && dimensionsOf(actual.cell), expected.dimensions, 10 * tolerance, `${at}, dimensions`);
  if (expected.cell) assertClose(actual.cell.flat(), expected.cell, tolerance, `${at}, cell`);
  for (const quantity of expected.state ? ["temperature", "pH", "indices"] : [])
    assert.deepEqual(actual.state[quantity], expected.state[quantity]);
  for (const field of FIELDS)
    if (expected[field]) assertClose(actual[field], expected[field], tolerance, `${at}, ${field}`);
}

/** Within the last frame's atoms, whatever follows them. */
function placeInLastFrame(entry) {
  const { length } = entry.bytes();
  if (!entry.isText) return length - 6;
  const lines = entry.bytes().toString("latin1").split("\n");
  const last = lines.findLastIndex((line) => /(\d\.\d{3}.*){3}/.test(line) && !/^(CRYST|SCALE)/.test(line));
  return lines.slice(0, last - 2).join("\n").length + 10;
}

function frameContract(entry, scratch) {
  const { nAtoms, path } = entry;
  const read = (from = path) => readFrames(from, { hints: entry.hints });

  it("has the frames that the peer read, and warns of nothing", async () => {
    const { frames, warnings, indexed, reader } = await read();
    assert.deepEqual([indexed.index.nAtoms, frames.length, warnings], [nAtoms, entry.frames.length, []]);
    frames.forEach((frame, i) => {
      checkFrame(frame, entry.frames[i], entry.tolerance, `frame ${i}`);
      for (const field of FIELDS) {
        assert.equal(reader.has?.(i, field) ?? field === "positions", field in frame, `has ${field}`);
        if (!entry.isText) assert.equal(field in frame, field in entry.frames[i], `frame ${i}, ${field}`);
      }
    });
  });

  it("gives the same frames in any order, and from a copy of its index", async () => {
    const { frames, indexed } = await read();
    for (const copy of [structuredClone(indexed), deserialize(serialize(indexed))]) {
      const reader = await attachReader(copy);
      for (const turn of [3, 0, 0, 2, 5, 1, 4, 3]) {
        const frame = turn % frames.length;
        assert.deepEqual(readFrame(reader, nAtoms, frame), frames[frame]);
      }
    }
  });

  it("reads spans of atoms, and never leaves a wrong value elsewhere", async () => {
    const { frames, reader } = await read();
    const choices = [[], [0, 1], [nAtoms - 1, nAtoms], ...(nAtoms > 5 ? [[1, 3, 4, nAtoms - 1]] : [])];
    for (const [i, frame] of frames.entries())
      for (const field of FIELDS.filter((name) => frame[name]))
        for (const spans of choices) {
          const out = new Float32Array(3 * nAtoms).fill(NaN);
          assert.ok(reader.read(i, field, spans, out));
          const isWanted = (atom) => spans.filter((edge) => edge <= atom).length % 2 === 1;
          out.forEach((value, at) => {
            if (isWanted(Math.floor(at / 3)) || !Number.isNaN(value)) assert.equal(value, frame[field][at]);
          });
        }
  });

  it("reads listed atoms", async () => {
    const { frames, reader } = await read();
    for (const [i, { positions }] of frames.entries())
      for (const step of positions ? [1, 2, 3, 7, 23] : []) {
        const atoms = Int32Array.from({ length: Math.ceil(nAtoms / step) }, (_, k) => ((nAtoms - 1) % step) + k * step);
        const out = new Float32Array(3 * nAtoms).fill(NaN);
        assert.ok(reader.read(i, "positions", [0, nAtoms], out, atoms));
        for (const at of atoms) for (const k of [0, 1, 2]) assert.equal(out[3 * at + k], positions[3 * at + k]);
      }
  });

  if (entry.frames.length < 2) return;

  it("keeps the whole frames of a cut file, and warns once", async () => {
    const whole = (await read()).frames;
    const cut = entry.bytes().subarray(0, placeInLastFrame(entry));
    const packed = gzipSync(cut, { finishFlush: 2 });
    for (const spoilt of [scratch.write(`cut-${entry.file}`, cut), scratch.write(`cut-${entry.file}.gz`, packed)]) {
      const { frames, warnings } = await read(spoilt).catch((error) => {
        // With no second frame, a structure in a broken gzip stream may lack atoms.
        if (whole.length > 2 || !spoilt.endsWith(".gz")) throw error;
        return read(spoilt.slice(0, -3));
      });
      assert.deepEqual(frames, whole.slice(0, -1));
      assert.equal(warnings.length, 1);
      assert.match(warnings[0], /cut-.*cut short/);
    }
  });

  it("names the file and the frame of damage in the middle", async () => {
    const bytes = entry.bytes();
    const end = placeInLastFrame(entry);
    const frameBytes = Math.floor(end / entry.frames.length);
    if (entry.isText) {
      const from = bytes.indexOf(".", end - frameBytes * 0.9 - frameBytes / 2);
      for (let at = from; at < from + frameBytes / 2; at++) if (bytes[at] > 47 && bytes[at] < 58) bytes[at] = 35;
    } else bytes.fill(0xff, bytes.length - Math.floor(Math.min(frameBytes * 1.9, bytes.length / 2)), end - 40);
    await assert.rejects(read(scratch.write(`damaged-${entry.file}`, bytes)), (error) => {
      assert.ok(error instanceof FormatError, error);
      assert.match(error.message, /damaged-.*, frame \d/);
      return true;
    });
  });
}

function textVariants(entry) {
  const text = entry.bytes().toString("utf8");
  return {
    crlf: text.replaceAll("\n", "\r\n"),
    bom: `\ufeff${text}`,
    utf16: Buffer.from(`\ufeff${text}`, "utf16le"),
    "utf16-big-endian": Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    "no-final-newline": text.replace(/\n$/, ""),
    "blank-lines-at-end": `${text}\n\n  \n`,
  };
}

describe("every reader", () => {
  const scratch = scratchFolder();

  it("has a fixture", () => {
    const untested = FORMATS.filter(({ name }) => !FIXTURES.some(({ format }) => format === name));
    assert.deepEqual(untested, []);
  });

  for (const entry of FIXTURES)
    describe(`${entry.format}: ${entry.file}, by ${entry.writer}`, () => {
      if (entry.topology)
        it("has the atoms that the peer read", async () => checkTopology((await readAll(entry)).topology, entry));
      if (entry.frames) frameContract(entry, scratch);

      it("reads the same however it is kept", async () => {
        const clean = await readAll(entry);
        assert.equal(clean.format, entry.format);
        const [bytes, extension] = [entry.bytes(), extname(entry.file)];
        const variants = {
          [`données 1 (é)${extension.toUpperCase()}`]: bytes,
          "no-extension": bytes,
          "rem.007": bytes,
          [entry.format === "XTC" ? "misnamed.dcd" : "misnamed.xtc"]: bytes,
          [`packed${extension}.gz`]: gzipSync(bytes),
          "packed-in-two-members": Buffer.concat([gzipSync(bytes.subarray(0, 99)), gzipSync(bytes.subarray(99))]),
          ...(entry.isText && textVariants(entry)),
        };
        for (const [name, content] of Object.entries(variants))
          assert.deepEqual({ name, ...(await readAll(entry, scratch.write(name, content))) }, { name, ...clean });
      });

      it("writes nothing beside it, in a read-only folder", async () => {
        const name = `read-only-${entry.file}`;
        const folder = join(scratch.path, name);
        mkdirSync(folder);
        const path = scratch.write(join(name, entry.file), entry.bytes());
        chmodSync(folder, 0o555);
        try {
          assert.deepEqual(await readAll(entry, path), await readAll(entry));
          assert.deepEqual(readdirSync(folder), [entry.file]);
        } finally {
          chmodSync(folder, 0o755);
        }
      });
    });
});
