// Slow, obvious twins of the periodic geometry, and random cells to try them on.
import fc from "fast-check";

export function seededRandom(seed) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

export const combination = (cell, [i, j, k]) =>
  [0, 1, 2].map((axis) => i * cell[0][axis] + j * cell[1][axis] + k * cell[2][axis]);

export function latticePoints(cell, most) {
  if (!cell) return [[0, 0, 0]];
  const steps = (vector) => (vector.some(Boolean) ? Array.from({ length: 2 * most + 1 }, (_, i) => i - most) : [0]);
  return steps(cell[0]).flatMap((i) =>
    steps(cell[1]).flatMap((j) => steps(cell[2]).map((k) => combination(cell, [i, j, k]))),
  );
}

/** A function that gives the nearest-image distance of a displacement, by walking to ever nearer images. */
export function imageDistance(cell) {
  const shifts = latticePoints(cell, 2);
  return ([x, y, z]) => {
    for (;;) {
      let best = x * x + y * y + z * z - 1e-12;
      let step = null;
      for (const shift of shifts) {
        const squared = (x + shift[0]) ** 2 + (y + shift[1]) ** 2 + (z + shift[2]) ** 2;
        if (squared < best) [best, step] = [squared, shift];
      }
      if (!step) return Math.hypot(x, y, z);
      [x, y, z] = [x + step[0], y + step[1], z + step[2]];
    }
  };
}

/** Every [i, j, distance] between a and b, or within a. */
export function allPairs(a, b, cell) {
  const distance = imageDistance(cell);
  const other = b ?? a;
  const pairs = [];
  for (let i = 0; i < a.length / 3; i++) {
    for (let j = b ? 0 : i + 1; j < other.length / 3; j++) {
      pairs.push([i, j, distance([0, 1, 2].map((axis) => a[3 * i + axis] - other[3 * j + axis]))]);
    }
  }
  return pairs;
}

export function randomRotation(random) {
  const raw = Array.from({ length: 4 }, () => random() - 0.5);
  const [w, x, y, z] = raw.map((value) => value / Math.hypot(...raw));
  const rows = [
    [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
    [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
    [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
  ];
  return (v) => rows.map((row) => row[0] * v[0] + row[1] * v[1] + row[2] * v[2]);
}

/** Points inside and outside a cell, a share of them on its faces, edges and corners. */
export function randomPoints(random, count, cell) {
  const fraction = () => (random() < 0.15 ? Math.floor(random() * 5) / 2 - 0.5 : random() * 3 - 1);
  return Float32Array.from(
    Array.from({ length: count }, () => combination(cell, [fraction(), fraction(), fraction()])).flat(),
  );
}

/** `cell` may be skewed, turned, left-handed, periodic along only some vectors, or null; `shape` always has three. */
export const systems = fc
  .record({
    seed: fc.noBias(fc.nat()),
    skew: fc.constantFrom(0, 0.5, 1),
    turned: fc.boolean(),
    periodic: fc.oneof(fc.constant([true, true, true]), fc.tuple(fc.boolean(), fc.boolean(), fc.boolean())),
  })
  .map(({ seed, skew, turned, periodic }) => {
    const random = seededRandom(seed);
    const [a, b, c] = [0, 1, 2].map(() => 12 + 18 * random());
    const tilt = (length) => skew * length * (2 * random() - 1);
    const upright = [
      [a, 0, 0],
      [tilt(a), b, 0],
      [tilt(a), tilt(b), random() < 0.2 ? -c : c],
    ];
    const shape = turned ? upright.map(randomRotation(random)) : upright;
    return { seed, shape, cell: periodic.some(Boolean) ? shape.map((v, i) => (periodic[i] ? v : [0, 0, 0])) : null };
  });
