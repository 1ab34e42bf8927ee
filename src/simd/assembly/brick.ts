// Any lattice, turned so that a lies along x and b in the xy plane, tiles space with bricks of ax × by × cz. Wrapping
// into a brick instead of the skewed cell lets a plain rectangular grid serve every cell shape.
import { is, No, Yes } from "./variants";

// Wrapped atoms are in blocks of four: their x, their y and their z in float32, and their ids. Spare places hold NaN.
export const BLOCK_Y: usize = 16;
export const BLOCK_Z: usize = 32;
export const BLOCK_IDS: usize = 48;
export const BLOCK_BYTES: usize = 64;

// The rows of the rotation.
let xx: f64;
let xy: f64;
let xz: f64;
let yx: f64;
let yy: f64;
let yz: f64;
let zx: f64;
let zy: f64;
let zz: f64;

// The turned lattice. Along an axis without periodicity the edge and its inverse are zero.
export let ax: f64;
export let bx: f64;
export let by: f64;
export let cx: f64;
export let cy: f64;
export let cz: f64;
export let perAx: f64;
export let perBy: f64;
export let perCz: f64;
export let centreX: f64;
export let centreY: f64;
export let centreZ: f64;

/** Reads 18 float64: the rotation's rows; ax, bx, by, cx, cy, cz; and the brick's centre before turning. */
export function setBrick(at: usize): void {
  xx = load<f64>(at);
  xy = load<f64>(at, 8);
  xz = load<f64>(at, 16);
  yx = load<f64>(at, 24);
  yy = load<f64>(at, 32);
  yz = load<f64>(at, 40);
  zx = load<f64>(at, 48);
  zy = load<f64>(at, 56);
  zz = load<f64>(at, 64);
  ax = load<f64>(at, 72);
  bx = load<f64>(at, 80);
  by = load<f64>(at, 88);
  cx = load<f64>(at, 96);
  cy = load<f64>(at, 104);
  cz = load<f64>(at, 112);
  perAx = ax ? 1 / ax : 0;
  perBy = by ? 1 / by : 0;
  perCz = cz ? 1 / cz : 0;
  const x = load<f64>(at, 120);
  const y = load<f64>(at, 128);
  const z = load<f64>(at, 136);
  centreX = xx * x + xy * y + xz * z;
  centreY = yx * x + yy * y + yz * z;
  centreZ = zx * x + zy * y + zz * z;
}

/** @inline */
function rowTimes(a: f64, b: f64, c: f64, x: v128, y: v128, z: v128): v128 {
  return f64x2.add(f64x2.add(f64x2.mul(f64x2.splat(a), x), f64x2.mul(f64x2.splat(b), y)), f64x2.mul(f64x2.splat(c), z));
}

/** Two atoms at a time. */
function wrapPairs<Turned>(source: usize, end: usize, wrapped: usize, exact: usize): void {
  const middleX = f64x2.splat(centreX);
  const middleY = f64x2.splat(centreY);
  const middleZ = f64x2.splat(centreZ);
  const perA = f64x2.splat(perAx);
  const perB = f64x2.splat(perBy);
  const perC = f64x2.splat(perCz);
  const aX = f64x2.splat(ax);
  const bX = f64x2.splat(bx);
  const bY = f64x2.splat(by);
  const cX = f64x2.splat(cx);
  const cY = f64x2.splat(cy);
  const cZ = f64x2.splat(cz);
  let step: usize = 8;
  do {
    const xy0 = f64x2.promote_low_f32x4(v128.load64_zero(source));
    const z0x1 = f64x2.promote_low_f32x4(v128.load64_zero(source, 8));
    const yz1 = f64x2.promote_low_f32x4(v128.load64_zero(source, 16));
    const givenX = f64x2.shuffle(xy0, z0x1, 0, 3);
    const givenY = f64x2.shuffle(xy0, yz1, 1, 2);
    const givenZ = f64x2.shuffle(z0x1, yz1, 0, 3);
    let x = is<Turned, Yes>() ? rowTimes(xx, xy, xz, givenX, givenY, givenZ) : givenX;
    let y = is<Turned, Yes>() ? rowTimes(yx, yy, yz, givenX, givenY, givenZ) : givenY;
    let z = is<Turned, Yes>() ? rowTimes(zx, zy, zz, givenX, givenY, givenZ) : givenZ;
    const alongC = f64x2.nearest(f64x2.mul(f64x2.sub(z, middleZ), perC));
    z = f64x2.sub(z, f64x2.mul(alongC, cZ));
    y = f64x2.sub(y, f64x2.mul(alongC, cY));
    const alongB = f64x2.nearest(f64x2.mul(f64x2.sub(y, middleY), perB));
    y = f64x2.sub(y, f64x2.mul(alongB, bY));
    x = f64x2.sub(x, f64x2.add(f64x2.mul(alongC, cX), f64x2.mul(alongB, bX)));
    x = f64x2.sub(x, f64x2.mul(f64x2.nearest(f64x2.mul(f64x2.sub(x, middleX), perA)), aX));
    v128.store64_lane(wrapped, f32x4.demote_f64x2_zero(x), 0);
    v128.store64_lane(wrapped, f32x4.demote_f64x2_zero(y), 0, BLOCK_Y);
    v128.store64_lane(wrapped, f32x4.demote_f64x2_zero(z), 0, BLOCK_Z);
    wrapped += step;
    step = BLOCK_BYTES - step;
    if (exact) {
      v128.store(exact, f64x2.shuffle(x, y, 0, 2));
      v128.store(exact, f64x2.shuffle(z, x, 0, 3), 16);
      v128.store(exact, f64x2.shuffle(y, z, 1, 3), 32);
      exact += 48;
    }
  } while ((source += 24) < end);
}

/** Gives the blocks their ids, and widens `bounds` to hold them. Returns whether all are finite. */
function finishBlocks(at: usize, end: usize, first: i32, tags: usize, bounds: usize): bool {
  let lowX = v128.load32_splat(bounds);
  let lowY = v128.load32_splat(bounds, 4);
  let lowZ = v128.load32_splat(bounds, 8);
  let highX = v128.load32_splat(bounds, 12);
  let highY = v128.load32_splat(bounds, 16);
  let highZ = v128.load32_splat(bounds, 20);
  let numbers = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  let faults = i32x4.splat(0);
  do {
    const x = v128.load(at);
    const y = v128.load(at, BLOCK_Y);
    const z = v128.load(at, BLOCK_Z);
    lowX = f32x4.pmin(lowX, x);
    lowY = f32x4.pmin(lowY, y);
    lowZ = f32x4.pmin(lowZ, z);
    highX = f32x4.pmax(highX, x);
    highY = f32x4.pmax(highY, y);
    highZ = f32x4.pmax(highZ, z);
    // Wrapping turns x into NaN if any of the three is not finite.
    faults = v128.or(faults, f32x4.ne(x, x));
    v128.store(at, numbers, BLOCK_IDS);
    numbers = i32x4.add(numbers, i32x4.splat(4));
    if (tags) v128.store(at, v128.load((tags += 16) - 16), BLOCK_IDS);
  } while ((at += BLOCK_BYTES) < end);
  store<f32>(bounds, lowest(lowX));
  store<f32>(bounds, lowest(lowY), 4);
  store<f32>(bounds, lowest(lowZ), 8);
  store<f32>(bounds, -lowest(f32x4.neg(highX)), 12);
  store<f32>(bounds, -lowest(f32x4.neg(highY)), 16);
  store<f32>(bounds, -lowest(f32x4.neg(highZ)), 20);
  return !v128.any_true(faults);
}

function lowest(values: v128): f32 {
  const halves = f32x4.pmin(values, f32x4.shuffle(values, values, 2, 3, 0, 1));
  return min(f32x4.extract_lane(halves, 0), f32x4.extract_lane(halves, 1));
}

/**
 * Turns and wraps `count` atoms from `source` (float32 x y z) to blocks at `wrapped` and, unless it is 0, to `exact`
 * (float64 x y z). Both have room for three more. Their ids are `tags` or, if that is 0, their numbers from `first` on.
 * Widens `bounds`, a lowest and a highest corner in float32. Returns whether all atoms are finite.
 */
export function wrap(
  source: usize,
  count: i32,
  first: i32,
  tags: usize,
  wrapped: usize,
  exact: usize,
  bounds: usize,
): bool {
  const blocks = usize(count + 3) >> 2;
  const end = wrapped + blocks * BLOCK_BYTES;
  for (let at = source + usize(count) * 12; at < source + blocks * 48; at += 4) store<f32>(at, load<f32>(at - 12));
  if (xx == 1 && yy == 1 && zz == 1 && xy == 0 && xz == 0 && yz == 0)
    wrapPairs<No>(source, source + blocks * 48, wrapped, exact);
  else wrapPairs<Yes>(source, source + blocks * 48, wrapped, exact);
  const areFinite = finishBlocks(wrapped, end, first, tags, bounds);
  for (let spare = usize(-count & 3); spare; spare--) {
    for (let axis: usize = 0; axis < 3; axis++) store<f32>(end - BLOCK_BYTES + axis * 16 + 16 - spare * 4, NaN);
  }
  return areFinite;
}
