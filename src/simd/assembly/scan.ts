// The inner loop: four squared distances at a time from one point to the grid's atoms. Hits are packed together by a
// swizzle, without a branch, and are worked on later in bulk.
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

/** Hits are nearer than `limit`. Cells are visited out to `padded`, which allows for rounding. */
export function setReach(limit: f32, padded: f32): void {
  limitSquared = limit * limit;
  reach = padded;
}

/** @inline */
function gapsSquared(offsets: v128, width: f32): v128 {
  // `offsets` run from the point to the low edges of rows.
  const gap = f32x4.pmax(f32x4.pmax(offsets, f32x4.sub(f32x4.splat(-width), offsets)), f32x4.splat(0));
  return f32x4.mul(gap, gap);
}

const WINDOWS = memory.data(32, 16);

/**
 * Appends the hits of `point` at `hits` and returns their end. Rows before `ownRow` are skipped, and so are the places
 * before `from` in that row: half the shell, for pairs within one group.
 */
export function scan<Kind>(point: v128, tag: i32, ownRow: i32, ownZ: i32, from: i32, hits: usize): usize {
  const low = cellOf(f32x4.sub(point, f32x4.splat(reach)));
  const high = cellOf(f32x4.add(point, f32x4.splat(reach)));
  const firstY = max(i32x4.extract_lane(low, 1), firstOwnY);
  const lastY = min(i32x4.extract_lane(high, 1), lastOwnY);
  const lastZ = i32x4.extract_lane(high, 2);
  const px = f32x4.splat(f32x4.extract_lane(point, 0));
  const py = f32x4.splat(f32x4.extract_lane(point, 1));
  const pz = f32x4.splat(f32x4.extract_lane(point, 2));
  const relative = f32x4.sub(point, origin);
  const cellsPerX = f32x4.splat(f32x4.extract_lane(cellsPerLength, 0));
  const centre = f32x4.mul(f32x4.splat(f32x4.extract_lane(relative, 0)), cellsPerX);
  const lastX = f32x4.splat(f32x4.extract_lane(lastCell, 0));
  const limit = f32x4.splat(limitSquared);
  const x = xs;
  const y = ys;
  const z = zs;

  for (let iz = max(i32x4.extract_lane(low, 2), ownZ); iz <= lastZ; iz++) {
    const offsetZ = f32x4.splat(f32(iz) * widthZ - f32x4.extract_lane(relative, 2));
    const leftByZ = f32x4.sub(f32x4.splat(reach * reach), gapsSquared(offsetZ, widthZ));
    for (let iy = max(firstY, ownRow - iz * ny); iy <= lastY; iy += 4) {
      // The sphere's chord along x, in four rows at once.
      const edges = f32x4.mul(f32x4.add(f32x4.splat(f32(iy)), f32x4(0, 1, 2, 3)), f32x4.splat(widthY));
      const left = f32x4.sub(
        leftByZ,
        gapsSquared(f32x4.sub(edges, f32x4.splat(f32x4.extract_lane(relative, 1))), widthY),
      );
      const chord = f32x4.mul(f32x4.sqrt(f32x4.pmax(left, f32x4.splat(0))), cellsPerX);
      v128.store(WINDOWS, floorWithin(f32x4.sub(centre, chord), lastX));
      v128.store(WINDOWS, floorWithin(f32x4.add(centre, chord), lastX), 16);
      let rows = i32x4.bitmask(f32x4.ge(left, f32x4.splat(0))) & ((2 << min(lastY - iy, 3)) - 1);

      for (; rows; rows &= rows - 1) {
        const lane = ctz(rows);
        const row = iz * ny + iy + lane;
        const cells = starts + (usize(row * nx) << 2);
        const first = load<i32>(cells + (load<usize>(WINDOWS + (lane << 2)) << 2));
        const end = load<usize>(cells + (load<usize>(WINDOWS + (lane << 2), 16) << 2), 4) << 2;
        let at = usize(row == ownRow ? from : first) << 2;
        let remaining = i32x4.sub(i32x4.splat(i32(end - at)), i32x4(0, 4, 8, 12));
        do {
          const dx = f32x4.sub(v128.load(x + at), px);
          const dy = f32x4.sub(v128.load(y + at), py);
          const dz = f32x4.sub(v128.load(z + at), pz);
          const squared = f32x4.add(f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy)), f32x4.mul(dz, dz));
          let near = v128.and(f32x4.lt(squared, limit), i32x4.gt_s(remaining, i32x4.splat(0)));
          if (sizeof<Kind>() == sizeof<UntaggedDistances>())
            near = v128.andnot(near, i32x4.eq(v128.load(tags + at), i32x4.splat(tag)));
          const mask = i32x4.bitmask(near);
          const values = sizeof<Kind>() == sizeof<Atoms>() ? v128.load(atoms + at) : squared;
          v128.store(hits, i8x16.swizzle(values, v128.load(usize(mask) << 4, PACK)));
          hits += usize(popcnt(mask)) << 2;
          remaining = i32x4.sub(remaining, i32x4.splat(16));
          at += 16;
        } while (at < end);
      }
    }
  }
  return hits;
}
