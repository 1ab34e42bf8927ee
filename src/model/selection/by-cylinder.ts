import { Lattice } from "../../geometry/lattice.js";
import { addScaled, type Cell, dot, norm, type Vector } from "../../support/cell.js";
import { SelectionError } from "../../support/errors.js";
import { keep } from "./atom-sets.js";
import type { SelectionContext } from "./context.js";
import type { Range, Shell } from "./tree.js";

const MOST_IMAGES = 100_000;

/** Every lattice translation up to `reach` long, flat. */
function translations(cell: Cell | null, reach: number): Float64Array {
  const sides = cell?.filter((side) => norm(side) > 0) ?? [];
  // What each side adds across those before it limits how many steps along it stay in reach.
  const normals: Vector[] = [];
  for (const side of sides)
    normals.push(normals.reduce((rest, n) => addScaled(rest, -dot(rest, n) / dot(n, n), n), side));
  let shifts: Vector[] = [[0, 0, 0]];
  for (let axis = sides.length - 1; axis >= 0; axis--) {
    const height = norm(normals[axis]);
    if (shifts.length * (reach / height) > MOST_IMAGES)
      throw new SelectionError(
        "The cylinder spans too many periodic images. Make it smaller, or pass { periodic: false }.",
      );
    shifts = shifts.flatMap((shift) => {
      const offset = dot(shift, normals[axis]) / height;
      const [first, last] = [Math.ceil((-reach - offset) / height), Math.floor((reach - offset) / height)];
      return Array.from({ length: last - first + 1 }, (_, step) => addScaled(shift, first + step, sides[axis]));
    });
  }
  return Float64Array.from(
    shifts
      .filter((shift) => norm(shift) <= reach)
      .sort((u, v) => norm(u) - norm(v))
      .flat(),
  );
}

function checkFits(cell: Cell | null, size: number): void {
  const lengths = cell?.map(norm) ?? [0];
  if (lengths.includes(0) || size <= Math.max(...lengths)) return;
  throw new SelectionError(
    `The cylinder is ${size} Å across or long, more than the cell's longest side (${Math.max(...lengths).toFixed(2)} Å). Make it smaller, or pass { periodic: false }.`,
  );
}

/** The atoms of `pool` with an image inside a cylinder along z, whose heights count from `origin`. */
export function inCylinder(
  origin: Vector,
  { inner, outer }: Shell,
  heights: Range,
  pool: Int32Array,
  context: SelectionContext,
): Int32Array {
  const half = (heights.high - heights.low) / 2;
  const [x, y, z] = addScaled(origin, heights.low + half, [0, 0, 1]);
  const { cell } = context;
  checkFits(cell, 2 * Math.max(half, outer));
  // A direction without periodicity adds no images, however long the cylinder is.
  const bound = Math.hypot(outer, cell?.some((side) => side[2] !== 0) ? half : 0);
  const shifts = translations(cell, 2 * bound);
  const [positions, lattice, image] = [context.vectors("positions", pool), Lattice.of(cell), new Float64Array(3)];
  const farthest = outer ** 2 + half ** 2;
  return keep(pool, (place) => {
    const at = 3 * place;
    if (lattice.minimumImage(positions[at] - x, positions[at + 1] - y, positions[at + 2] - z, image) > farthest)
      return false;
    for (let shift = 0; shift < shifts.length; shift += 3) {
      if (!(Math.abs(image[2] + shifts[shift + 2]) < half)) continue;
      const radius = Math.sqrt((image[0] + shifts[shift]) ** 2 + (image[1] + shifts[shift + 1]) ** 2);
      if (radius > inner && radius < outer) return true;
    }
    return false;
  });
}
