import assert from "node:assert/strict";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { WriteTrajectory } from "pmda";
import { randomPoints, seededRandom } from "../../support/brute-force.js";
import { randomUniverse, scratchFolder, SKEWED, warningsOf } from "../../support/systems.js";

export const SERIAL = { backend: "serial", progress: false };

/** By extension: how far a position may move, in Å, and what else comes back. */
export const FORMATS = {
  xtc: { within: 0.00501, times: true },
  trr: { within: 1e-5, times: true, velocities: 1e-5, forces: true },
  dcd: { within: 0, times: true },
  nc: { within: 0, times: true, velocities: 1e-5, forces: true },
  mdcrd: { within: 0.000502 },
  pdb: { within: 0.000502, times: true },
  gro: { within: 0.00501, times: true, velocities: 0.000502 },
  mol2: { within: 0.0000521 },
};
export const RESTARTS = {
  rst7: { within: 1e-6, times: true, velocities: 1e-5 },
  ncrst: { within: 0, times: true, velocities: 1e-5 },
};

/** Waters with everything that a format can hold. */
export function fullSystem({ nAtoms = 33, nFrames = 7, ...others } = {}) {
  const random = seededRandom(5);
  const vectors = () => Array.from({ length: nFrames }, () => randomPoints(random, nAtoms, SKEWED).map((x) => x - 9));
  const atoms = Array.from({ length: nAtoms }, (_, atom) => atom);
  return randomUniverse({
    nAtoms,
    nFrames,
    velocities: vectors(),
    forces: vectors(),
    dt: undefined,
    times: Array.from({ length: nFrames }, (_, frame) => 5 + 2 * frame),
    types: atoms.map((atom) => (atom % 3 ? "HT" : "OT")),
    elements: atoms.map((atom) => (atom % 3 ? "H" : "O")),
    charges: atoms.map((atom) => (atom % 3 ? 0.417 : -0.834)),
    bonds: atoms.flatMap((atom) => (atom % 3 ? [atom - (atom % 3), atom] : [])),
    ...others,
  });
}

/** Call it in a `describe`. Gives paths in a folder that is new for each test. */
export function freshFolder() {
  const scratch = scratchFolder();
  let folder;
  beforeEach(() => (folder = mkdtempSync(scratch("case-"))));
  return (...names) => join(folder, ...names);
}

/** Resolves to the analysis, with the run's `warnings`. */
export async function write(group, path, options, run) {
  const analysis = new WriteTrajectory(group, path, options);
  const warnings = await warningsOf(() => analysis.run({ ...SERIAL, ...run }));
  return Object.assign(analysis, { warnings });
}

export function assertWithin(actual, expected, within, what = "") {
  assert.equal(actual.length, expected.length, what);
  const worst = expected.reduce((most, value, i) => Math.max(most, Math.abs(actual[i] - value)), 0);
  assert.ok(worst <= within, `${what}: off by ${worst}`);
}
