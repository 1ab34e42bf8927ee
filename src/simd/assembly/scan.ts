// The inner loop: four squared distances at a time from a point to the grid's atoms. The candidates of many points are
// first queued as tasks, and one flat loop then runs them, so that no branch waits on the work for a single point. Hits
// are packed together by a swizzle, without a branch, and are worked on later in bulk.
import {
  atoms,
  cellOf,
  cellsPerLength,
  firstOwnY,
  floorWithin,
  lastCell,
  lastOwnY,
  nx,
  ny,
  nz,
  origin,
  starts,
  tags,
  widthY,
  widthZ,
  xs,
  ys,
  zs,
} from "./grid";

// What a scan collects is chosen by a type, so that each kind is compiled by itself.
export type Distances = u8;
export type UntaggedDistances = u16;
export type Atoms = u32;

// By mask of four hits: the swizzle that moves them to the front.
const PACK = memory.data(16 * 16, 16);
for (let mask = 0; mask < 16; mask++) {
  for (let lane = 0, to = 0; lane < 4; lane++) {
    if (mask & (1 << lane)) store<u32>(PACK + mask * 16 + 4 * to++, 0x03020100 + 0x04040404 * lane);
  }
}

let limitSquared: f32;
export let reach: f32;
/** How many rows away from its own a point can have hits. */
let rowsY: i32, rowsZ: i32;

// A task is a place × 16, plus a mask of which of the four atoms from there count. Its owner, `toOwner` bytes
// further on, is the address of its point's x, y, z and tag in POINTS.
let tasks: usize, toOwner: usize, tasksEnd: usize, pointsEnd: usize;
const POINTS_BYTES: usize = 64 * 16;
const POINTS = memory.data(64 * 16, 16);
const TASKS_BATCH: usize = 2048;

/**
 * Hits are nearer than `limit`. Cells are visited out to `padded`, which allows for rounding. The two lists have room
 * for an int32 a grid atom, and a batch more.
 */
export function setReach(limit: f32, padded: f32, taskList: usize, ownerList: usize): void {
  limitSquared = limit * limit;
  reach = padded;
  rowsY = i32(min<f32>(ceil(padded / widthY), f32(ny)));
  rowsZ = i32(min<f32>(ceil(padded / widthZ), f32(nz)));
  tasks = tasksEnd = taskList;
  toOwner = ownerList - taskList;
  pointsEnd = POINTS;
}

/** @inline */
export function reachesOwnRows(cell: v128): bool {
  const y = i32x4.extract_lane(cell, 1);
  return y + rowsY >= firstOwnY && y - rowsY <= lastOwnY;
}

/** @inline */
function gapsSquared(offsets: v128, width: f32): v128 {
  // `offsets` run from the point to the low edges of rows.
  const gap = f32x4.pmax(f32x4.pmax(offsets, f32x4.sub(f32x4.splat(-width), offsets)), f32x4.splat(0));
  return f32x4.mul(gap, gap);
}

const WINDOWS = memory.data(32, 16);
const LANES = memory.data<f32>([0, 1, 2, 3], 16);

// By number of atoms left, up to 16: the next four tasks of a run that starts at place 0.
const RUN_TASKS = memory.data(17 * 16, 16);
for (let left = 0; left <= 16; left++) {
  for (let task = 0; task < 4; task++) {
    store<i32>(RUN_TASKS + left * 16 + task * 4, (task << 6) | ((1 << min(max(left - 4 * task, 0), 4)) - 1));
  }
}

/** Appends the tasks of the places from `place` up to `end`, for the point that is being queued. */
/** @inline */
function addRun(task: usize, place: i32, end: i32): usize {
  const owner = i32x4.splat(i32(pointsEnd));
  do {
    const now = min(end - place, 16);
    v128.store(task, i32x4.add(i32x4.splat(place << 4), v128.load(usize(now) << 4, RUN_TASKS)));
    v128.store(task + toOwner, owner);
    task += usize(now + 3) & ~3;
    place += 16;
  } while (place < end);
  return task;
}

/** Half the shell where rows are as wide as the cutoff: five runs, too short for chords to pay. */
function addFiveRows(point: v128, row: i32, from: i32): usize {
  const low = usize(i32x4.extract_lane(cellOf(f32x4.sub(point, f32x4.splat(reach))), 0)) << 2;
  const span = (usize(i32x4.extract_lane(cellOf(f32x4.add(point, f32x4.splat(reach))), 0)) << 2) + 4 - low;
  const stride = usize(nx) << 2;
  let cells = starts + usize(row) * stride + low;
  let task = addRun(tasksEnd, from, load<i32>(cells + span));
  task = addRun(task, load<i32>(cells + stride), load<i32>(cells + stride + span));
  cells += usize(ny) * stride;
  task = addRun(task, load<i32>(cells - stride), load<i32>(cells - stride + span));
  task = addRun(task, load<i32>(cells), load<i32>(cells + span));
  return addRun(task, load<i32>(cells + stride), load<i32>(cells + stride + span));
}

function addChords(point: v128, cell: v128, ownRow: i32, from: i32): usize {
  const firstY = max(i32x4.extract_lane(cell, 1) - rowsY, firstOwnY);
  const lastY = min(i32x4.extract_lane(cell, 1) + rowsY, lastOwnY);
  const ownZ = i32x4.extract_lane(cell, 2);
  const lastZ = min(ownZ + rowsZ, nz - 1);
  const relative = f32x4.sub(point, origin);
  const cellsPerX = f32x4.splat(f32x4.extract_lane(cellsPerLength, 0));
  const centre = f32x4.mul(f32x4.splat(f32x4.extract_lane(relative, 0)), cellsPerX);
  const lastX = f32x4.splat(f32x4.extract_lane(lastCell, 0));
  let task = tasksEnd;

  for (let iz = ownRow < 0 ? max(ownZ - rowsZ, 0) : ownZ; iz <= lastZ; iz++) {
    const offsetZ = f32x4.splat(f32(iz) * widthZ - f32x4.extract_lane(relative, 2));
    const leftByZ = f32x4.sub(f32x4.splat(reach * reach), gapsSquared(offsetZ, widthZ));
    for (let iy = max(firstY, ownRow - iz * ny); iy <= lastY; iy += 4) {
      // The sphere's chord along x, in four rows at once. A row out of reach gets an empty window, not a branch.
      const edges = f32x4.mul(f32x4.add(f32x4.splat(f32(iy)), v128.load(LANES)), f32x4.splat(widthY));
      const offsetY = f32x4.sub(edges, f32x4.splat(f32x4.extract_lane(relative, 1)));
      const left = f32x4.sub(leftByZ, gapsSquared(offsetY, widthY));
      const chord = f32x4.mul(f32x4.sqrt(f32x4.pmax(left, f32x4.splat(0))), cellsPerX);
      const firstCells = floorWithin(f32x4.sub(centre, chord), lastX);
      const inReach = f32x4.ge(left, f32x4.splat(0));
      const endCells = v128.bitselect(
        i32x4.sub(floorWithin(f32x4.add(centre, chord), lastX), inReach),
        firstCells,
        inReach,
      );
      v128.store(WINDOWS, i32x4.shl(firstCells, 2));
      v128.store(WINDOWS, i32x4.shl(endCells, 2), 16);

      let row = iz * ny + iy;
      for (let lane: usize = 0, lanes = usize(min(lastY - iy, 3)) << 2; lane <= lanes; lane += 4, row++) {
        const cells = starts + (usize(row * nx) << 2);
        const place = select<i32>(from, load<i32>(cells + load<usize>(lane, WINDOWS)), row == ownRow);
        task = addRun(task, place, max(load<i32>(cells + load<usize>(lane, WINDOWS + 16)), place));
      }
    }
  }
  return task;
}

/**
 * Queues the candidates of `point`, which is in or nearest to `cell`, and returns whether the queue is full. Unless
 * `ownRow` is -1, the rows before it are skipped, and the places before `from` in it: half the shell, within one group.
 */
/** @inline */
export function queue(point: v128, cell: v128, tag: i32, ownRow: i32, from: i32): bool {
  v128.store(pointsEnd, i32x4.replace_lane(point, 3, tag));
  const y = i32x4.extract_lane(cell, 1);
  const isInside = y > firstOwnY && y < lastOwnY && i32x4.extract_lane(cell, 2) + 1 < nz;
  const hasFiveRows = ownRow >= 0 && rowsY == 1 && rowsZ == 1 && isInside;
  tasksEnd = hasFiveRows ? addFiveRows(point, ownRow, from) : addChords(point, cell, ownRow, from);
  pointsEnd += 16;
  return tasksEnd - tasks >= TASKS_BATCH || pointsEnd == POINTS + POINTS_BYTES;
}

/** Runs the queued tasks, writes their hits from `hits` on, and returns the hits' end. */
export function scan<Kind>(hits: usize): usize {
  const end = tasksEnd;
  tasksEnd = tasks;
  pointsEnd = POINTS;
  const limit = f32x4.splat(limitSquared);
  const x = xs;
  const y = ys;
  const z = zs;
  for (let next = tasks; next < end; next += 4) {
    const task = load<usize>(next);
    const point = load<usize>(next + toOwner);
    const at = (task >> 4) << 2;
    const dx = f32x4.sub(v128.load(x + at), v128.load32_splat(point));
    const dy = f32x4.sub(v128.load(y + at), v128.load32_splat(point, 4));
    const dz = f32x4.sub(v128.load(z + at), v128.load32_splat(point, 8));
    const squared = f32x4.add(f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy)), f32x4.mul(dz, dz));
    let near = f32x4.lt(squared, limit);
    if (sizeof<Kind>() == sizeof<UntaggedDistances>())
      near = v128.andnot(near, i32x4.eq(v128.load(tags + at), v128.load32_splat(point, 12)));
    const mask = i32x4.bitmask(near) & i32(task);
    const values = sizeof<Kind>() == sizeof<Atoms>() ? v128.load(atoms + at) : squared;
    v128.store(hits, i8x16.swizzle(values, v128.load(usize(mask) << 4, PACK)));
    hits += usize(popcnt(mask)) << 2;
  }
  return hits;
}
