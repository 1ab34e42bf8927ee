// The pair search. Only real atoms are in the grid; periodicity is in the queries, each of which is repeated at those
// of its images that come within reach of the grid.
//
// Within one group, a pair with no shift is met once by half the shell. A pair (i, j, shift) is also (j, i, -shift),
// so it is met once by using only the shifts that are positive in the order c, b, a. Neither rule depends on rounding.
import { ax, bx, by, centreX, centreY, centreZ, cx, cy, cz, perAx, perBy, perCz } from "./brick";
import { atoms, cellOf, corner, filled, isOwn, origin, pointAt, rowOf, xs, ys, zs } from "./grid";
import { binHits } from "./histogram";
import { endQuery, flushPairs, keepPairs } from "./pair-list";
import { Atoms, Distances, UntaggedDistances, queue, reach, reachesOwnRows, scan } from "./scan";

export { setBrick, wrap } from "./brick";
export { fillGrid, setGrid, sortByRow } from "./grid";
export { setBins } from "./histogram";
export { setPairList } from "./pair-list";
export { setReach } from "./scan";

let hitsStart: usize, queryTags: usize;
let imageReach: f64;
let innerCentre: v128 = f32x4.splat(0);
let innerHalf: v128 = f32x4.splat(0);

export function heapBase(): usize {
  return __heap_base;
}

/** @inline */
function visit<Kind>(
  point: v128,
  cell: v128,
  atom: i32,
  ownRow: i32,
  from: i32,
  shiftX: f64,
  shiftY: f64,
  shiftZ: f64,
): void {
  const tag = sizeof<Kind>() == sizeof<UntaggedDistances>() ? load<i32>(queryTags + (usize(atom) << 2)) : 0;
  const isFull = queue(point, cell, tag, ownRow, from);
  if (sizeof<Kind>() == sizeof<Atoms>()) keepPairs(hitsStart, scan<Kind>(hitsStart), atom, shiftX, shiftY, shiftZ);
  else if (isFull) binHits(hitsStart, scan<Kind>(hitsStart));
}

/** @inline */
function isNearFace(point: v128): bool {
  return v128.any_true(f32x4.gt(f32x4.abs(f32x4.sub(point, innerCentre)), innerHalf));
}

function visitImages<Kind>(point: v128, atom: i32, positiveOnly: bool): void {
  const x = f64(f32x4.extract_lane(point, 0));
  const y = f64(f32x4.extract_lane(point, 1));
  const z = f64(f32x4.extract_lane(point, 2));
  const lowX = f64(f32x4.extract_lane(origin, 0)) - imageReach - x;
  const lowY = f64(f32x4.extract_lane(origin, 1)) - imageReach - y;
  const lowZ = f64(f32x4.extract_lane(origin, 2)) - imageReach - z;
  const highX = f64(f32x4.extract_lane(corner, 0)) + imageReach - x;
  const highY = f64(f32x4.extract_lane(corner, 1)) + imageReach - y;
  const highZ = f64(f32x4.extract_lane(corner, 2)) + imageReach - z;
  for (let c = positiveOnly ? 0 : ceil(lowZ * perCz); c <= highZ * perCz; c++) {
    const firstB = ceil((lowY - c * cy) * perBy);
    for (let b = positiveOnly && c == 0 ? 0 : firstB; b <= (highY - c * cy) * perBy; b++) {
      const skew = c * cx + b * bx;
      const firstA = ceil((lowX - skew) * perAx);
      for (let a = positiveOnly && c == 0 && b == 0 ? 1 : firstA; a <= (highX - skew) * perAx; a++) {
        const shiftX = skew + a * ax;
        const shiftY = c * cy + b * by;
        const shiftZ = c * cz;
        const image = f32x4(f32(x + shiftX), f32(y + shiftY), f32(z + shiftZ), 0);
        visit<Kind>(image, cellOf(image), atom, -1, 0, shiftX, shiftY, shiftZ);
      }
    }
  }
}

/** @inline */
function queryHalf<Kind>(point: v128, cell: v128, atom: i32, from: i32): void {
  visit<Kind>(point, cell, atom, rowOf(cell), from, 0, 0, 0);
  if (isNearFace(point)) visitImages<Kind>(point, atom, true);
  if (sizeof<Kind>() == sizeof<Atoms>()) endQuery();
}

function searchWithin<Kind>(wrapped: usize, count: i32): void {
  for (let place = 0; place < filled; place++) {
    const at = usize(place) << 2;
    const point = f32x4(load<f32>(xs + at), load<f32>(ys + at), load<f32>(zs + at), 0);
    queryHalf<Kind>(point, cellOf(point), load<i32>(atoms + at), place + 1);
  }
  if (filled == count) return;
  // Atoms in other threads' rows have pairs with this thread's atoms too.
  for (let atom = 0; atom < count; atom++) {
    const point = pointAt(wrapped + (usize(atom) << 4));
    const cell = cellOf(point);
    if (!isOwn(cell) && (reachesOwnRows(cell) || isNearFace(point))) queryHalf<Kind>(point, cell, atom, 0);
  }
}

function searchBetween<Kind>(queries: usize, count: i32): void {
  for (let at = queries, end = queries + (usize(count) << 4); at < end; at += 16) {
    const point = pointAt(at);
    if (isNearFace(point)) visitImages<Kind>(point, load<i32>(at, 12), false);
    else visit<Kind>(point, cellOf(point), load<i32>(at, 12), -1, 0, 0, 0, 0);
    if (sizeof<Kind>() == sizeof<Atoms>()) endQuery();
  }
}

function search<Kind>(queries: usize, count: i32, within: bool, hits: usize): void {
  hitsStart = hits;
  // No nearest image is farther along the lattice than half the brick's diagonal.
  imageReach = min<f64>(reach, 0.501 * sqrt<f64>(ax * ax + by * by + cz * cz));
  innerCentre = f32x4(f32(centreX), f32(centreY), f32(centreZ), 0);
  const edges = f32x4(f32(ax), f32(by), f32(cz), 0);
  const inner = f32x4.sub(f32x4.mul(edges, f32x4.splat(0.4999)), f32x4.splat(reach));
  innerHalf = v128.bitselect(f32x4.splat(Infinity), inner, f32x4.eq(edges, f32x4.splat(0)));
  if (within) searchWithin<Kind>(queries, count);
  else searchBetween<Kind>(queries, count);
  if (sizeof<Kind>() != sizeof<Atoms>()) binHits(hits, scan<Kind>(hits));
}

/** Adds distances to the bins. With `tags`, by query atom, pairs of equal tags are left out. */
export function countPairs(queries: usize, count: i32, within: bool, hits: usize, tags: usize): void {
  queryTags = tags;
  if (tags) search<UntaggedDistances>(queries, count, within, hits);
  else search<Distances>(queries, count, within, hits);
}

export function listPairs(queries: usize, count: i32, within: bool, hits: usize): void {
  search<Atoms>(queries, count, within, hits);
  flushPairs();
}
