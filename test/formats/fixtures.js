// The files that other programs wrote, and ways to read and spoil them.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { attachReader, indexFrames, openFile } from "#src/formats/open.js";
import { withWarningsTo } from "#src/support/warn.js";

export const FIELDS = ["positions", "velocities", "forces"];

export const FIXTURES = ["binary", "text"].flatMap((kind) => {
  const folder = fileURLToPath(new URL(`../fixtures/${kind}`, import.meta.url));
  return JSON.parse(readFileSync(join(folder, "expected.json"), "utf8")).map((entry) => {
    const path = join(folder, entry.file);
    return { hints: {}, ...entry, path, isText: kind === "text", bytes: () => readFileSync(path) };
  });
});

export function fixture(file) {
  return FIXTURES.find((entry) => entry.file === file);
}

/** A folder for the suite that calls this, with the cache inside it. */
export function scratchFolder() {
  const scratch = {
    write(name, bytes) {
      const path = join(scratch.path, name);
      writeFileSync(path, bytes);
      return path;
    },
  };
  let usersCache;
  before(() => {
    scratch.path = mkdtempSync(join(tmpdir(), "pmda-formats-"));
    usersCache = process.env.PMDA_CACHE_DIR;
    process.env.PMDA_CACHE_DIR = scratch.cache = join(scratch.path, "cache");
  });
  after(() => {
    if (usersCache === undefined) delete process.env.PMDA_CACHE_DIR;
    else process.env.PMDA_CACHE_DIR = usersCache;
    rmSync(scratch.path, { recursive: true });
  });
  return scratch;
}

export function readFrame(reader, nAtoms, frame) {
  const content = { ...reader.header(frame) };
  for (const field of FIELDS) {
    const out = new Float32Array(3 * nAtoms);
    if (reader.read(frame, field, [0, nAtoms], out)) content[field] = out;
  }
  return content;
}

export function topologyColumns(topology) {
  const plain = (column) => (column?.codes ? Array.from(column.codes, (code) => column.values[code]) : column);
  return Object.fromEntries(Object.entries(topology).map(([name, column]) => [name, plain(column)]));
}

export async function readFrames(path, { hints = {}, format } = {}) {
  const warnings = [];
  const opened = await openFile(path, format);
  const indexed = withWarningsTo(
    (message) => warnings.push(message),
    () => indexFrames(opened, hints),
  );
  const reader = await attachReader(indexed);
  const frames = Array.from({ length: indexed.index.nFrames }, (_, i) => readFrame(reader, indexed.index.nAtoms, i));
  return { frames, warnings, indexed, reader };
}

/** All that a fixture, or a variant of it at `path`, holds. */
export async function readAll(entry, path = entry.path) {
  const { file, format } = await openFile(path);
  const { frames, warnings } = format.frames ? await readFrames(path, { hints: entry.hints }) : {};
  const topology = format.readTopology && topologyColumns(format.readTopology(file));
  return { format: format.name, frames, warnings, topology };
}

export function assertClose(actual, expected, tolerance, what) {
  assert.equal(actual?.length, expected.length, `${what}: length`);
  expected.forEach((value, i) => {
    const close = Math.abs(actual[i] - value) <= tolerance + 1e-6 * Math.abs(value);
    assert.ok(close, `${what}[${i}] is ${actual[i]}, not ${value}`);
  });
}
