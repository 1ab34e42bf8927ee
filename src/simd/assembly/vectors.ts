// Turns the floats of DCD, NetCDF, TRR and TPR files into native x y z triples. The caller reads a chunk that stays in
// the processor's cache; one pass then swaps bytes, scales, and checks every value. Each function returns whether all
// values were usable, and may overwrite a few values past the end of its input and output.

/** Beyond this lie only NaN, infinities, garbage and NetCDF's default fill value. */
const LARGEST: f32 = 1e30;

function swapped32(v: v128): v128 {
  return i8x16.shuffle(v, v, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

function usable(v: v128): v128 {
  return f32x4.lt(f32x4.abs(v), f32x4.splat(LARGEST));
}

/** Big-endian floats, in place. `fill` marks a value that was never written. */
export function fromSingles(at: usize, count: i32, scale: f64, fill: f64): bool {
  const end = at + 4 * <usize>count;
  const scales = f32x4.splat(<f32>scale);
  const fills = f32x4.splat(<f32>fill);
  let good = i32x4.splat(-1);
  v128.store(end, i32x4.splat(0));
  for (; at < end; at += 16) {
    const v = swapped32(v128.load(at));
    good = v128.and(good, v128.and(usable(v), f32x4.ne(v, fills)));
    v128.store(at, f32x4.mul(v, scales));
  }
  return i32x4.all_true(good);
}

/** Big-endian doubles to floats, in place. */
export function fromDoubles(at: usize, count: i32, scale: f64, fill: f64): bool {
  const end = at + 8 * <usize>count;
  const scales = f64x2.splat(scale);
  const fills = f64x2.splat(fill);
  let good = i32x4.splat(-1);
  v128.store(end, i32x4.splat(0));
  for (let to = at; at < end; at += 16, to += 8) {
    const raw = v128.load(at);
    const v = i8x16.shuffle(raw, raw, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
    good = v128.and(good, v128.and(f64x2.lt(f64x2.abs(v), f64x2.splat(LARGEST)), f64x2.ne(v, fills)));
    v128.store64_lane(to, f32x4.demote_f64x2_zero(f64x2.mul(v, scales)), 0);
  }
  return i32x4.all_true(good);
}

/** Three runs of `count` floats, `stride` bytes apart from `at`, to triples at `to`. */
export function fromPlanes(at: usize, stride: usize, count: i32, bigEndian: bool, to: usize): bool {
  const end = at + 4 * <usize>count;
  let good = i32x4.splat(-1);
  for (let axis: usize = 0; axis < 3; axis++) v128.store(end + axis * stride, i32x4.splat(0));
  for (; at < end; at += 16, to += 48) {
    let x = v128.load(at);
    let y = v128.load(at + stride);
    let z = v128.load(at + 2 * stride);
    if (bigEndian) {
      x = swapped32(x);
      y = swapped32(y);
      z = swapped32(z);
    }
    good = v128.and(v128.and(good, usable(x)), v128.and(usable(y), usable(z)));
    const xy = f32x4.shuffle(x, y, 0, 2, 4, 6);
    const yz = f32x4.shuffle(y, z, 1, 3, 5, 7);
    const zx = f32x4.shuffle(z, x, 0, 2, 5, 7);
    v128.store(to, f32x4.shuffle(xy, zx, 0, 2, 4, 6));
    v128.store(to, f32x4.shuffle(yz, xy, 0, 2, 5, 7), 16);
    v128.store(to, f32x4.shuffle(zx, yz, 1, 3, 5, 7), 32);
  }
  return i32x4.all_true(good);
}

export function heapBase(): usize {
  return __heap_base;
}
