// Finds a batch's candidates. For each row at a given offset from a query's own, they are the run of cells under the
// chord of its sphere. The offsets are the outer loop, so that the inner ones are flat, and four queries wide.
import {
  cellAt,
  cellsPerX,
  cellsPerY,
  cellsPerZ,
  firstOwnY,
  inCells,
  lastOwnY,
  nx,
  ny,
  nz,
  originX,
  originY,
  originZ,
  reach,
  starts,
} from "./grid";
import { WHOLE_BITS, wholeWithin } from "./lanes";
import { BATCH_BYTES, QUERY_NEXT, QUERY_X, QUERY_Y, QUERY_Z } from "./queries";
import { RUN_ENDS, RUN_STARTS, scanRuns } from "./scan";

// By query. Lengths are in quarters of a cell along x, so that they become offsets in the table of starts.
const ALONG_X = memory.data(i32(BATCH_BYTES), 16);
/** From the middle of the nearest row. */
const OFF_Y = memory.data(i32(BATCH_BYTES), 16);
const OFF_Z = memory.data(i32(BATCH_BYTES), 16);
const ROW_Y = memory.data(i32(BATCH_BYTES), 16);
const ROW_Z = memory.data(i32(BATCH_BYTES), 16);
/** The address of that row's starts, less WHOLE_BITS. */
const ROW_STARTS = memory.data(i32(BATCH_BYTES), 16);
/** The squared radius of the sphere where it enters the plane of rows that is being visited. */
const RADII = memory.data(i32(BATCH_BYTES), 16);

/** @inline */
function widthOf(cellsPerLength: f32): f32 {
  return (4 * cellsPerX) / cellsPerLength;
}

/** Stores the rows nearest to a column of the batch, and the offsets from their middles. */
function locateAlong(
  bytes: usize,
  column: usize,
  origin: f32,
  cellsPerLength: f32,
  count: i32,
  rows: usize,
  offsets: usize,
): void {
  const width = f32x4.splat(widthOf(cellsPerLength));
  const whole = i32x4.splat(WHOLE_BITS);
  let at: usize = 0;
  do {
    const position = inCells(v128.load(column + at), origin, cellsPerLength);
    const row = cellAt(position, count);
    v128.store(rows + at, i32x4.sub(row, whole));
    v128.store(offsets + at, f32x4.mul(f32x4.sub(f32x4.sub(position, f32x4.sub(row, whole)), f32x4.splat(0.5)), width));
  } while ((at += 16) < bytes);
}

function locate(bytes: usize): void {
  locateAlong(bytes, QUERY_Y, originY, cellsPerY, ny, ROW_Y, OFF_Y);
  locateAlong(bytes, QUERY_Z, originZ, cellsPerZ, nz, ROW_Z, OFF_Z);
  const origin = originX;
  const quarters = cellsPerX * 4;
  const rowsY = i32x4.splat(ny);
  const rowBytes = i32x4.splat(4 * (nx + 1));
  const base = i32x4.splat(i32(starts) - WHOLE_BITS);
  let at: usize = 0;
  do {
    // Less a half, so that rounding to the nearest rounds down.
    v128.store(at, f32x4.sub(inCells(v128.load(at, QUERY_X), origin, quarters), f32x4.splat(0.5)), ALONG_X);
    const row = i32x4.add(i32x4.mul(v128.load(at, ROW_Z), rowsY), v128.load(at, ROW_Y));
    v128.store(at, i32x4.add(i32x4.mul(row, rowBytes), base), ROW_STARTS);
  } while ((at += 16) < bytes);
}

/** The squared distances to the rows that are `step` rows on. NaN stays. */
/** @inline */
function gapsSquared(offsets: v128, step: i32, width: f32): v128 {
  const beyond = f32x4.sub(offsets, f32x4.splat((f32(step) + 0.5) * width));
  const before = f32x4.sub(f32x4.splat((f32(step) - 0.5) * width), offsets);
  const gap = f32x4.pmax(f32x4.pmax(beyond, before), f32x4.splat(0));
  return f32x4.mul(gap, gap);
}

/** @inline */
function areBetween(rows: v128, before: i32, after: i32): v128 {
  return v128.and(i32x4.gt_s(rows, i32x4.splat(before)), i32x4.gt_s(i32x4.splat(after), rows));
}

/** Returns whether any query reaches the plane `stepZ` rows on. */
function enterPlane(bytes: usize, stepZ: i32): bool {
  const width = widthOf(cellsPerZ);
  const radius = cellsPerX * reach * 4;
  const after = nz - stepZ;
  let reached = i32x4.splat(0);
  let at: usize = 0;
  do {
    const left = f32x4.sub(f32x4.splat(radius * radius), gapsSquared(v128.load(at, OFF_Z), stepZ, width));
    // All bits set are NaN.
    const radii = v128.or(left, v128.not(areBetween(v128.load(at, ROW_Z), -1 - stepZ, after)));
    v128.store(at, radii, RADII);
    reached = v128.or(reached, f32x4.ge(radii, f32x4.splat(0)));
  } while ((at += 16) < bytes);
  return v128.any_true(reached);
}

/** A row out of reach gets an empty run, from address 0 to address 0, and not a branch. */
function findRuns(bytes: usize, stepY: i32, stepZ: i32): void {
  const width = widthOf(cellsPerY);
  const before = firstOwnY - 1 - stepY;
  const after = lastOwnY + 1 - stepY;
  const toRow = i32x4.splat((stepZ * ny + stepY) * 4 * (nx + 1));
  const rowEnd = f32x4.splat(f32(nx << 2));
  let at: usize = 0;
  do {
    const left = f32x4.sub(v128.load(at, RADII), gapsSquared(v128.load(at, OFF_Y), stepY, width));
    const isReached = v128.and(f32x4.ge(left, f32x4.splat(0)), areBetween(v128.load(at, ROW_Y), before, after));
    const keep = i32x4.shl(isReached, 2);
    const chord = f32x4.sqrt(left);
    const middle = v128.load(at, ALONG_X);
    const row = i32x4.add(v128.load(at, ROW_STARTS), toRow);
    const end = f32x4.add(f32x4.add(middle, f32x4.splat(4)), chord);
    v128.store(at, v128.and(i32x4.add(wholeWithin(f32x4.sub(middle, chord), rowEnd), row), keep), RUN_STARTS);
    v128.store(at, v128.and(i32x4.add(wholeWithin(end, rowEnd), row), keep), RUN_ENDS);
  } while ((at += 16) < bytes);
}

/** Makes the runs start after their queries. */
function skipEarlier(bytes: usize): void {
  let next = i32x4.add(i32x4.splat(i32(QUERY_NEXT)), i32x4(0, 4, 8, 12));
  let at: usize = 0;
  do {
    v128.store(at, v128.andnot(next, i32x4.eq(v128.load(at, RUN_ENDS), i32x4.splat(0))), RUN_STARTS);
    next = i32x4.add(next, i32x4.splat(16));
  } while ((at += 16) < bytes);
}

/** Searches the batch's first `bytes`, a multiple of 16. Half the shell is what follows each query in the grid. */
export function searchBatch<Kind>(bytes: usize, isHalf: bool): void {
  const rowsY = i32(min<f32>(ceil(reach * cellsPerY), f32(ny - 1)));
  const rowsZ = i32(min<f32>(ceil(reach * cellsPerZ), f32(nz - 1)));
  locate(bytes);
  for (let stepZ = isHalf ? 0 : -rowsZ; stepZ <= rowsZ; stepZ++) {
    if (!enterPlane(bytes, stepZ)) continue;
    for (let stepY = isHalf && !stepZ ? 0 : -rowsY; stepY <= rowsY; stepY++) {
      findRuns(bytes, stepY, stepZ);
      if (isHalf && !stepZ && !stepY) skipEarlier(bytes);
      scanRuns<Kind>(bytes);
    }
  }
}
