// Systems for tests: the project's samples, and random ones of any size.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import assert from "node:assert/strict";
import { Universe } from "pmda";
import { randomPoints, seededRandom } from "./brute-force.js";

export const sample = (name) => fileURLToPath(new URL(`../../notebooks/data/${name}`, import.meta.url));
export const openVillin = () => Universe.open(sample("villin.pdb.gz"), sample("villin.xtc"));

export const SKEWED = [
  [20, 0, 0],
  [7, 19, 0],
  [-6, 8, 18],
];

/** Residues of three atoms, named O, H1 and H2, at random places in each frame. */
export function randomUniverse({ nAtoms = 60, nFrames = 7, shape = SKEWED, seed = 1, ...arrays } = {}) {
  const random = seededRandom(seed);
  const byAtom = (value) => Array.from({ length: nAtoms }, (_, atom) => value(atom));
  return Universe.fromArrays({
    positions: Array.from({ length: nFrames }, () => randomPoints(random, nAtoms, shape)),
    ...("cells" in arrays ? {} : { cell: shape }),
    dt: 2,
    names: byAtom((atom) => ["O", "H1", "H2"][atom % 3]),
    resnames: byAtom(() => "SOL"),
    resids: byAtom((atom) => 1 + Math.floor(atom / 3)),
    masses: byAtom((atom) => (atom % 3 ? 1 : 16)),
    ...arrays,
  });
}

/** What `each` gives on every frame, by a plain loop. */
export const byFrame = (universe, each) => Array.from(universe.trajectory, each);

export function assertNear(actual, expected, tolerance = 1e-9) {
  const [got, wanted] = [actual, expected].map((value) => (typeof value === "number" ? [value] : Array.from(value)));
  assert.equal(got.length, wanted.length);
  wanted.forEach((value, i) =>
    assert.ok(
      Math.abs(got[i] - value) <= tolerance * Math.max(1, Math.abs(value)),
      `[${i}]: got ${got[i]}, expected ${value}`,
    ),
  );
}

/** The messages of the PmdaWarnings that `work` gives. */
export async function warningsOf(work) {
  const messages = [];
  const { emitWarning } = process;
  process.emitWarning = (message, type) =>
    type === "PmdaWarning" ? messages.push(message) : emitWarning(message, type);
  try {
    await work();
  } finally {
    process.emitWarning = emitWarning;
  }
  return messages;
}

/** Call it in a `describe`. Returns a function that gives paths in a folder that is removed after the suite. */
export function scratchFolder() {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), "pmda-test-"))));
  after(() => rmSync(folder, { recursive: true, force: true }));
  return (...names) => join(folder, ...names);
}
