import assert from "node:assert/strict";
import fc from "fast-check";
import { vectorKernel } from "#src/simd/vectors.js";

const usable = fc.float({ min: Math.fround(-9e29), max: Math.fround(9e29), noNaN: true });
const unusable = fc.constantFrom(NaN, -NaN, Infinity, -Infinity, 1.1e30, -1.1e30, 9.969209968386869e36);
const triples = fc.array(fc.tuple(usable, usable, usable), { minLength: 1, maxLength: 40, size: "max" });

const { scratch, view, floats, ...kernel } = vectorKernel();
const OUT = scratch + 4096;
const resultAt = (address, count) => [...floats.subarray(address / 4, address / 4 + count)];

function planes(values, bigEndian) {
  values.forEach((value, i) => view.setFloat32(scratch + 512 * (i % 3) + 4 * Math.floor(i / 3), value, !bigEndian));
  return kernel.fromPlanes(scratch, 512, values.length / 3, bigEndian, OUT) && resultAt(OUT, values.length);
}

/** Each gives the values after a trip through the kernel, or 0 if it refuses them. */
const TRIPS = {
  fromSingles(values, scale) {
    values.forEach((value, i) => view.setFloat32(scratch + 4 * i, value));
    return kernel.fromSingles(scratch, values.length, scale) && resultAt(scratch, values.length);
  },
  fromDoubles(values, scale) {
    values.forEach((value, i) => view.setFloat64(scratch + 8 * i, value));
    return kernel.fromDoubles(scratch, values.length, scale, OUT) && resultAt(OUT, values.length);
  },
  toSingles(values, scale) {
    floats.set(values, scratch / 4);
    return kernel.toSingles(scratch, values.length, scale) && values.map((_, i) => view.getFloat32(scratch + 4 * i));
  },
  "fromPlanes, little-endian": (values) => planes(values, false),
  "fromPlanes, big-endian": (values) => planes(values, true),
};

describe("the kernel for vectors", () => {
  for (const [name, trip] of Object.entries(TRIPS)) {
    const scales = name.startsWith("fromPlanes") ? fc.constant(1) : fc.constantFrom(1, 10);

    it(`${name} gives every value, whatever lies after them`, () =>
      fc.assert(
        fc.property(triples, scales, (atoms, scale) => {
          floats.fill(NaN, scratch / 4, OUT / 4);
          const expected = atoms.flat().map((value) => Math.fround(value * scale));
          assert.deepEqual(trip(atoms.flat(), scale), expected);
        }),
        { seed: 1 },
      ));

    it(`${name} refuses one unusable value at any place`, () =>
      fc.assert(
        fc.property(triples, unusable, scales, (atoms, bad, scale) => {
          const values = atoms.flat();
          for (const place of values.keys()) assert.equal(trip(values.with(place, bad), scale), 0);
        }),
        { seed: 1, numRuns: 40 },
      ));
  }
});
