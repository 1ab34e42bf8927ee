import assert from "node:assert/strict";
import { statSync } from "node:fs";
import fc from "fast-check";
import { decodeXtc } from "#src/simd/xtc-decoder.js";
import { encodeXtc } from "#src/simd/xtc-encoder.js";
import { Universe } from "pmda";
import { seededRandom } from "../../support/brute-force.js";
import { openVillin, randomUniverse, sample } from "../../support/systems.js";
import { assertWithin, freshFolder, write } from "./support.js";

/** Chains of small steps between jumps, in a box whose sides may differ by many powers of ten. */
function walk(seed, nAtoms, sides, stride, jumpChance) {
  const random = seededRandom(seed);
  const at = [0, 0, 0];
  const positions = new Float32Array(3 * nAtoms);
  for (let atom = 0; atom < nAtoms; atom++) {
    const jumps = random() < jumpChance;
    if (random() < 0.01) stride *= 4 ** (2 * random() - 1);
    sides.forEach((side, axis) => {
      const next = jumps ? side * (random() - 0.5) : at[axis] + stride * (random() - 0.5);
      positions[3 * atom + axis] = at[axis] = Math.max(-side / 2, Math.min(side / 2, next));
    });
  }
  return positions;
}

describe("the XTC encoder", () => {
  const path = freshFolder();

  it("round-trips any shape and range to the nearest step, and any of the atoms alone", () => {
    const size = fc.integer({ min: -8, max: 29 }).map((power) => 10 ** (power / 4));
    const shape = [
      fc.integer({ min: 10, max: 900 }),
      fc.tuple(size, size, size),
      size,
      fc.constantFrom(0, 0.05, 0.3, 1),
    ];
    const property = fc.property(
      fc.nat(),
      ...shape,
      fc.constantFrom(10, 333, 1000),
      (seed, nAtoms, sides, stride, chance, precision) => {
        const positions = walk(seed, nAtoms, sides, stride, chance);
        const bytes = Buffer.from(encodeXtc(positions, precision, 0));
        const byteCount = bytes.readUInt32BE(32);
        assert.equal(bytes.length, 36 + 4 * Math.ceil(byteCount / 4));
        assert.ok(bytes.subarray(36 + byteCount).every((byte) => byte === 0));
        const fetch = (target, offset, at, length) => bytes.copy(target, at, 36 + offset, 36 + offset + length);
        const frame = { nAtoms, precision, limits: bytes.subarray(4, 32), byteCount, fetch };
        const out = decodeXtc(frame, nAtoms).slice();
        assert.ok(positions.every((x, i) => Math.abs(out[i] - x) <= 5.0001 / precision + 4e-7 * Math.abs(x)));
        const random = seededRandom(seed);
        const [share, last] = [random(), Math.floor(random() * nAtoms)];
        const list = Int32Array.from({ length: last + 1 }, (_, i) => i).filter((i) => i === last || random() < share);
        const listed = Float32Array.from(
          { length: 3 * list.length },
          (_, i) => out[3 * list[Math.floor(i / 3)] + (i % 3)],
        );
        assert.deepEqual(decodeXtc(frame, list), listed);
        assert.deepEqual(decodeXtc(frame, last + 1), out.subarray(0, 3 * (last + 1)));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 1500 });
  });

  it("copies a GROMACS file without loss, and no larger", async () => {
    const u = await openVillin();
    await write(u.atoms, path("a.xtc"));
    assert.ok(statSync(path("a.xtc")).size <= statSync(sample("villin.xtc")).size);
    const back = await Universe.open(path("a.xtc"));
    for (const frame of [0, 60, 119]) {
      assert.deepEqual(back.trajectory.seek(frame), u.trajectory.seek(frame));
      assert.deepEqual(back.atoms.positions, u.atoms.positions);
    }
  });

  it("stores up to nine atoms in full, and more to the precision", async () => {
    for (const [nAtoms, precision, within] of [
      [1, 10, 1e-5],
      [9, 10, 1e-5],
      [10, 10, 0.5],
      [10, 1e5, 6e-5],
    ]) {
      const { atoms } = randomUniverse({ nAtoms });
      await write(atoms, path("a.xtc"), { precision, overwrite: true }, { nBlocks: 2 });
      assertWithin((await Universe.open(path("a.xtc"))).atoms.positions, atoms.positions, within);
    }
  });

  it("finds the first value that it cannot hold", () => {
    for (const value of [NaN, Infinity, -1.1e7])
      for (const index of [0, 17, 32]) assert.equal(encodeXtc(new Float32Array(33).fill(value, index), 1000, 0), index);
  });
});
