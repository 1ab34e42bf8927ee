// Spoils every fixture in seeded ways. A reader may give a result or a typed error, and nothing else.
// PMDA_FUZZ_RUNS sets the variants a fixture, and PMDA_FUZZ_SEED picks other ones.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { FileError } from "pmda";
import { attachReader, indexFrames, openFile } from "#src/formats/open.js";
import { withWarningsTo } from "#src/support/warn.js";
import { FIELDS, FIXTURES, readFrame, scratchFolder, topologyColumns } from "./fixtures.js";

const RUNS = Number(process.env.PMDA_FUZZ_RUNS ?? 40);
const SEED = Number(process.env.PMDA_FUZZ_SEED ?? 1);
/** Far above what a fixture needs, and far below what a trusted count would take. */
const MOST_GROWTH_BYTES = 256 * 2 ** 20;
const INTEGERS = [0, 1, -1, 2, 9, 10, 255, 65536, 1e6, 2 ** 28, 2 ** 31 - 1, -(2 ** 31), 0x7fc00000, 0x7f800000];
const WORDS = ["\n", "\n\n", " ", "-", "0", "-1", "1e999", "nan", "*****", "99999999", "2000000000", "\0", "\xff", '"'];

const splice = (bytes, at, length, insert) =>
  Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + length)]);

function withInteger(bytes, at, choice) {
  const integer = Buffer.alloc(4);
  integer[choice % 2 ? "writeInt32BE" : "writeInt32LE"](INTEGERS[(choice >> 1) % INTEGERS.length]);
  return splice(bytes, at & ~3, 4, integer);
}

function withNumber(bytes, at, choice) {
  const found = /[-\d.]+/.exec(bytes.toString("latin1", at, at + 200)) ?? { index: 0, 0: "" };
  const word = WORDS[choice % WORDS.length].padStart(found[0].length);
  return splice(bytes, at + found.index, found[0].length, Buffer.from(word, "latin1"));
}

function withLine(bytes, at, choice) {
  const start = bytes.lastIndexOf(10, at) + 1;
  const line = bytes.subarray(start, bytes.indexOf(10, start) + 1);
  return choice % 2 ? splice(bytes, start, 0, line) : splice(bytes, start, line.length, Buffer.alloc(0));
}

const EDITS = {
  cut: (bytes, at) => bytes.subarray(0, at),
  flip: (bytes, at, choice) => splice(bytes, at, 1, Buffer.of(bytes[at] ^ (1 << (choice % 8)))),
  drop: (bytes, at, choice) => splice(bytes, at, 1 + (choice % 100), Buffer.alloc(0)),
  repeat: (bytes, at, choice) => splice(bytes, at, 0, bytes.subarray(at, at + 1 + (choice % 100))),
  zero: (bytes, at, choice) => splice(bytes, at, choice % 300, Buffer.alloc(choice % 300)),
  word: (bytes, at, choice) => splice(bytes, at, choice % 3, Buffer.from(WORDS[choice % WORDS.length], "latin1")),
  integer: withInteger,
  number: withNumber,
  line: withLine,
};

function edits({ isText, bytes }) {
  const { length } = bytes();
  const kinds = Object.keys(EDITS).filter((kind) => (isText ? kind !== "integer" : !["number", "line"].includes(kind)));
  const at = fc.oneof(fc.nat(length), fc.nat(Math.min(length, 400)));
  return fc.array(fc.tuple(fc.constantFrom(...kinds), at, fc.nat(9999)), { minLength: 1, maxLength: 3 });
}

function checkTopology({ file, format }) {
  const { nAtoms, bonds = [], ...columns } = topologyColumns(format.readTopology(file));
  assert.ok(nAtoms >= 1 && nAtoms <= file.size, `${nAtoms} atoms`);
  assert.ok(bonds.length % 2 === 0 && bonds.every((atom) => atom >= 0 && atom < nAtoms), "bonds join its atoms");
  for (const [name, column] of Object.entries(columns))
    if (column?.length !== undefined && name !== "cellAngles")
      assert.ok(column.length === nAtoms && !column.includes(undefined), `${name} has an entry an atom`);
}

async function checkFrames(opened, hints) {
  const indexed = withWarningsTo(
    () => {},
    () => indexFrames(opened, hints),
  );
  const { nAtoms, nFrames } = indexed.index;
  assert.ok(nAtoms >= 1 && nAtoms <= 4 * opened.file.size, `${nAtoms} atoms`);
  assert.ok(nFrames >= 1 && nFrames <= opened.file.size, `${nFrames} frames`);
  const reader = await attachReader(indexed);
  for (let i = 0; i < nFrames; i++)
    await allowingTypedErrors(() => {
      const frame = readFrame(reader, nAtoms, i);
      const numbers = [
        frame.time ?? 0,
        ...(frame.cell?.flat() ?? []),
        ...FIELDS.flatMap((field) => [...(frame[field] ?? [])]),
      ];
      assert.ok(numbers.every(Number.isFinite), `frame ${i} holds only finite numbers`);
    });
}

async function allowingTypedErrors(work) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    assert.doesNotMatch(error.message, /undefined|\[object/);
    return undefined;
  }
}

describe("spoilt files", function () {
  this.timeout(60_000 + 100 * RUNS);
  const scratch = scratchFolder();

  FIXTURES.forEach((entry, i) =>
    it(`${entry.file} gives a result or a typed error`, async () => {
      const clean = entry.bytes();
      const manner = fc.constantFrom("named", "named", "detected", "detected", "detected", "gzipped");
      const property = fc.asyncProperty(edits(entry), manner, async (list, how) => {
        const start = how === "gzipped" ? gzipSync(clean) : clean;
        const bytes = list.reduce((spoilt, [kind, at, choice]) => EDITS[kind](spoilt, at, choice), start);
        const path = scratch.write(entry.file, bytes);
        const before = process.memoryUsage().arrayBuffers;
        const opened = await allowingTypedErrors(() => openFile(path, how === "named" ? entry.format : undefined));
        if (opened?.format.readTopology)
          await allowingTypedErrors(() =>
            withWarningsTo(
              () => {},
              () => checkTopology(opened),
            ),
          );
        if (opened?.format.frames) await allowingTypedErrors(() => checkFrames(opened, entry.hints));
        assert.ok(process.memoryUsage().arrayBuffers - before < MOST_GROWTH_BYTES, "memory stays bounded");
      });
      await fc.assert(property, { numRuns: RUNS, seed: 1000 * SEED + i, unbiased: true });
    }),
  );
});
