// Turns the floats of DCD, NetCDF, TRR and TPR files into native x y z triples. The caller reads a chunk that stays in
// the processor's cache; one pass then swaps bytes, scales, and checks every value. Each function returns whether all
// values were usable, and may overwrite up to 64 bytes past the end of its input and output.
//
// The check is cheap because floats without their sign sort as integers do, with NaN last: it is a running maximum.

/** Beyond this lie only NaN, infinities, garbage and NetCDF's default fill value. */
const LARGEST: f32 = 1e30;

// Loaded once a call, since V8 builds a constant vector anew at every use.
const SWAP_32 = memory.data<u8>([3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12], 16);
const SWAP_64 = memory.data<u8>([7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8], 16);

export function heapBase(): usize {
  return __heap_base;
}

/** @inline */
function largest(signless: v128, v: v128): v128 {
  return i32x4.max_u(signless, i32x4.add(v, v));
}

function isUsable(signless: v128): bool {
  return i32x4.all_true(i32x4.lt_u(signless, i32x4.splat(reinterpret<i32>(LARGEST) << 1)));
}

/** Big-endian floats, in place. */
export function fromSingles(at: usize, count: i32, scale: f64): bool {
  const end = at + 4 * <usize>count;
  const swap = v128.load(SWAP_32);
  const scales = f32x4.splat(<f32>scale);
  let signless = i32x4.splat(0);
  memory.fill(end, 0, 64);
  for (; at < end; at += 64) {
    const a = i8x16.swizzle(v128.load(at), swap);
    const b = i8x16.swizzle(v128.load(at, 16), swap);
    const c = i8x16.swizzle(v128.load(at, 32), swap);
    const d = i8x16.swizzle(v128.load(at, 48), swap);
    signless = largest(largest(largest(largest(signless, a), b), c), d);
    v128.store(at, f32x4.mul(a, scales));
    v128.store(at, f32x4.mul(b, scales), 16);
    v128.store(at, f32x4.mul(c, scales), 32);
    v128.store(at, f32x4.mul(d, scales), 48);
  }
  return isUsable(signless);
}

/** Big-endian doubles to floats, in place. */
export function fromDoubles(at: usize, count: i32, scale: f64): bool {
  const end = at + 8 * <usize>count;
  const swap = v128.load(SWAP_64);
  const scales = f64x2.splat(scale);
  let signless = i32x4.splat(0);
  memory.fill(end, 0, 16);
  for (let to = at; at < end; at += 16, to += 8) {
    const v = i8x16.swizzle(v128.load(at), swap);
    signless = largest(signless, f32x4.demote_f64x2_zero(v));
    v128.store64_lane(to, f32x4.demote_f64x2_zero(f64x2.mul(v, scales)), 0);
  }
  return isUsable(signless);
}

/** Three runs of `count` floats, `stride` bytes apart from `at`, to triples at `to`. */
export function fromPlanes(at: usize, stride: usize, count: i32, bigEndian: bool, to: usize): bool {
  const end = at + 4 * <usize>count;
  const swap = v128.load(SWAP_32);
  let signless = i32x4.splat(0);
  for (let axis: usize = 0; axis < 3; axis++) memory.fill(end + axis * stride, 0, 16);
  for (; at < end; at += 16, to += 48) {
    let x = v128.load(at);
    let y = v128.load(at + stride);
    let z = v128.load(at + 2 * stride);
    if (bigEndian) {
      x = i8x16.swizzle(x, swap);
      y = i8x16.swizzle(y, swap);
      z = i8x16.swizzle(z, swap);
    }
    signless = largest(largest(largest(signless, x), y), z);
    const xy = f32x4.shuffle(x, y, 0, 2, 4, 6);
    const yz = f32x4.shuffle(y, z, 1, 3, 5, 7);
    const zx = f32x4.shuffle(z, x, 0, 2, 5, 7);
    v128.store(to, f32x4.shuffle(xy, zx, 0, 2, 4, 6));
    v128.store(to, f32x4.shuffle(yz, xy, 0, 2, 5, 7), 16);
    v128.store(to, f32x4.shuffle(zx, yz, 1, 3, 5, 7), 32);
  }
  return isUsable(signless);
}
