// The inner loop: four squared distances at a time from one point to the grid's atoms. A point's candidates are first
// listed as tasks, so that one flat loop serves all its rows and the processor mispredicts only that loop's end. Hits are
// packed together by a swizzle, without a branch, and are worked on later in bulk.
import {
  atoms,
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
let tasks: usize;

/**
 * Hits are nearer than `limit`. Cells are visited out to `padded`, which allows for rounding. `taskList` has room for
 * an int32 a grid atom.
 */
export function setReach(limit: f32, padded: f32, taskList: usize): void {
  limitSquared = limit * limit;
  reach = padded;
  rowsY = i32(min<f32>(ceil(padded / widthY), f32(ny)));
  rowsZ = i32(min<f32>(ceil(padded / widthZ), f32(nz)));
  tasks = taskList;
}

/** @inline */
function gapsSquared(offsets: v128, width: f32): v128 {
  // `offsets` run from the point to the low edges of rows.
  const gap = f32x4.pmax(f32x4.pmax(offsets, f32x4.sub(f32x4.splat(-width), offsets)), f32x4.splat(0));
  return f32x4.mul(gap, gap);
}

const WINDOWS = memory.data(32, 16);

// By number of atoms left, up to 16: the next four tasks of a run that starts at place 0.
const RUN_TASKS = memory.data(17 * 16, 16);
for (let left = 0; left <= 16; left++) {
  for (let task = 0; task < 4; task++) {
    store<i32>(RUN_TASKS + left * 16 + task * 4, (task << 6) | ((1 << min(max(left - 4 * task, 0), 4)) - 1));
  }
}

/** Lists the candidates of `point` as tasks, and returns the list's end. A task is a place × 16, plus a mask of which of the four atoms from there count. */
/** @inline */
function listTasks(point: v128, cell: v128, ownRow: i32, from: i32): usize {
  const firstY = max(i32x4.extract_lane(cell, 1) - rowsY, firstOwnY);
  const lastY = min(i32x4.extract_lane(cell, 1) + rowsY, lastOwnY);
  const ownZ = i32x4.extract_lane(cell, 2);
  const lastZ = min(ownZ + rowsZ, nz - 1);
  const relative = f32x4.sub(point, origin);
  const cellsPerX = f32x4.splat(f32x4.extract_lane(cellsPerLength, 0));
  const centre = f32x4.mul(f32x4.splat(f32x4.extract_lane(relative, 0)), cellsPerX);
  const lastX = f32x4.splat(f32x4.extract_lane(lastCell, 0));
  let task = tasks;

  for (let iz = ownRow < 0 ? max(ownZ - rowsZ, 0) : ownZ; iz <= lastZ; iz++) {
    const offsetZ = f32x4.splat(f32(iz) * widthZ - f32x4.extract_lane(relative, 2));
    const leftByZ = f32x4.sub(f32x4.splat(reach * reach), gapsSquared(offsetZ, widthZ));
    for (let iy = max(firstY, ownRow - iz * ny); iy <= lastY; iy += 4) {
      // The sphere's chord along x, in four rows at once. A row out of reach gets an empty window, not a branch.
      const edges = f32x4.mul(f32x4.add(f32x4.splat(f32(iy)), f32x4(0, 1, 2, 3)), f32x4.splat(widthY));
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
        let place = select<i32>(from, load<i32>(cells + load<usize>(lane, WINDOWS)), row == ownRow);
        let count = max(load<i32>(cells + load<usize>(lane, WINDOWS + 16)) - place, 0);
        do {
          const now = min(count, 16);
          v128.store(task, i32x4.add(i32x4.splat(place << 4), v128.load(usize(now) << 4, RUN_TASKS)));
          task += usize(now + 3) & ~3;
          place += 16;
          count -= 16;
        } while (count > 0);
      }
    }
  }
  return task;
}

/**
 * Appends the hits of `point`, which is in or nearest to `cell`, at `hits` and returns their end. Unless `ownRow` is -1,
 * the rows before it are skipped, and the places before `from` in it: half the shell, for pairs within one group.
 */
export function scan<Kind>(point: v128, cell: v128, tag: i32, ownRow: i32, from: i32, hits: usize): usize {
  const end = listTasks(point, cell, ownRow, from);
  const px = f32x4.splat(f32x4.extract_lane(point, 0));
  const py = f32x4.splat(f32x4.extract_lane(point, 1));
  const pz = f32x4.splat(f32x4.extract_lane(point, 2));
  const limit = f32x4.splat(limitSquared);
  const x = xs;
  const y = ys;
  const z = zs;
  for (let next = tasks; next < end; next += 4) {
    const task = load<usize>(next);
    const at = (task >> 4) << 2;
    const dx = f32x4.sub(v128.load(x + at), px);
    const dy = f32x4.sub(v128.load(y + at), py);
    const dz = f32x4.sub(v128.load(z + at), pz);
    const squared = f32x4.add(f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy)), f32x4.mul(dz, dz));
    let near = f32x4.lt(squared, limit);
    if (sizeof<Kind>() == sizeof<UntaggedDistances>())
      near = v128.andnot(near, i32x4.eq(v128.load(tags + at), i32x4.splat(tag)));
    const mask = i32x4.bitmask(near) & i32(task);
    const values = sizeof<Kind>() == sizeof<Atoms>() ? v128.load(atoms + at) : squared;
    v128.store(hits, i8x16.swizzle(values, v128.load(usize(mask) << 4, PACK)));
    hits += usize(popcnt(mask)) << 2;
  }
  return hits;
}
