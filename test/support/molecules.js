// Chains to analyse, and the same systems wrapped into their cells.
import assert from "node:assert/strict";
import { Universe } from "pmda";
import { cross, dot } from "#src/support/cell.js";
import { combination, seededRandom } from "./brute-force.js";
import { byFrame } from "./systems.js";

export const cube = (side) => [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? side : 0)));
export const points = (xyz) =>
  Array.from({ length: xyz.length / 3 }, (_, i) => Array.from(xyz.slice(3 * i, 3 * i + 3)));
export const serial = { backend: "serial", nBlocks: 3 };

/** Points `step` apart in random directions. */
export function randomWalk(seed, count, step, start = [0, 0, 0]) {
  const random = seededRandom(seed);
  let at = start;
  return Array.from({ length: count }, () => {
    const direction = [0, 1, 2].map(() => random() - 0.5);
    return (at = at.map((value, axis) => value + (step * direction[axis]) / Math.hypot(...direction)));
  });
}

/** Moves a point into `shape`, along those vectors that `cell` has. */
export function wrapPoint(point, shape, cell = shape) {
  const counts = shape.map((vector, i) => {
    const normal = cross(shape[(i + 1) % 3], shape[(i + 2) % 3]);
    return cell?.[i].some(Boolean) ? Math.floor(dot(point, normal) / dot(vector, normal)) : 0;
  });
  return combination(shape, counts).map((shift, axis) => point[axis] - shift);
}

/** The first atoms of a Universe, moved so that the first is at a corner of the cell, and each wrapped into it. */
export function wrappedCopy(group, { bonds = false } = {}) {
  const { universe, names, resnames, resids, masses } = group;
  assert.equal(group.indices.at(-1), group.length - 1);
  const positions = byFrame(universe, ({ cell }) => {
    const all = points(group.positions);
    return all.flatMap((point) =>
      wrapPoint(
        point.map((value, axis) => value - all[0][axis]),
        cell,
      ),
    );
  });
  const cells = byFrame(universe, ({ cell }) => cell);
  return Universe.fromArrays({
    positions,
    cells,
    dt: 1,
    names,
    resnames,
    resids,
    masses,
    ...(bonds && { bonds: group.bonds }),
  });
}
