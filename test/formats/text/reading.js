// Reads a whole text file through its format's descriptor, into plain arrays that are easy to compare.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputFile } from "#src/formats/input-file.js";
import { FORMATS } from "#src/formats/registry.js";
import { dimensionsOf } from "#src/support/cell.js";
import { withWarningsTo } from "#src/support/warn.js";

const FOLDER = new URL("../../fixtures/text/", import.meta.url);
export const fixtureText = (name) => readFileSync(new URL(name, FOLDER), "latin1");
export const FIXTURES = JSON.parse(fixtureText("expected.json"));

let scratch;
let count = 0;

/** A file with the content: bytes, text written as Latin-1, or lines. */
export function fileWith(content) {
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), "pmda-text-"));
    process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
  }
  const path = join(scratch, `sample-${count++}`);
  writeFileSync(path, Array.isArray(content) ? `${content.join("\n")}\n` : content, "latin1");
  return InputFile.open(path);
}

export const formatNamed = (name) => FORMATS.find((format) => format.name === name);

function plainColumn(column) {
  if (column.codes) return Array.from(column.codes, (code) => column.values[code]);
  return ArrayBuffer.isView(column) ? Array.from(column) : column;
}

function readFrames(codec, file, hints) {
  const index = codec.index(file, hints);
  const reader = codec.reader(file, index);
  return Array.from({ length: index.nFrames }, (_, i) => {
    const frame = reader.header(i);
    for (const field of ["positions", "velocities", "forces"]) {
      const out = new Float32Array(3 * index.nAtoms);
      if (reader.read(i, field, [0, index.nAtoms], out)) frame[field] = Array.from(out);
    }
    return { ...frame, dimensions: frame.cell && dimensionsOf(frame.cell) };
  });
}

export async function read(formatName, content, hints = {}) {
  const [format, file, warnings] = [formatNamed(formatName), await fileWith(content), []];
  return withWarningsTo(
    (message) => warnings.push(message),
    () => {
      const columns = Object.entries(format.readTopology?.(file) ?? {});
      const topology = Object.fromEntries(columns.map(([name, column]) => [name, plainColumn(column)]));
      return { topology, frames: format.frames ? readFrames(format.frames, file, hints) : [], warnings };
    },
  );
}

export function refuses(formatName, content, message, hints) {
  return assert.rejects(read(formatName, content, hints), { name: "FormatError", message });
}

export function assertClose(actual, expected, tolerance = 1e-4) {
  assert.equal(actual?.length, expected.length);
  expected.forEach((value, i) =>
    assert.ok(Math.abs(actual[i] - value) <= tolerance, `entry ${i} is ${actual[i]}, not ${value}`),
  );
}
