// Turns the floats of DCD, NetCDF, TRR and TPR files into native x y z triples, and back. The caller reads a chunk that
// stays in the processor's cache; one pass then swaps bytes, scales, and checks every value. Each function returns
// whether all values were usable. This module has no static data, so the caller's array can start at address 0.
//
// The check is cheap because floats of one sign sort as integers do, with NaN last: it is two running maxima, a signed
// one for the positive values and an unsigned one for the negative.
import { is, No, Yes } from "./variants";

/** Beyond this lie only NaN, infinities, garbage and NetCDF's default fill value. */
const LARGEST: f32 = 1e30;

export function heapBase(): usize {
  return __heap_base;
}

/** @inline */
function swapped(floats: v128): v128 {
  return i8x16.swizzle(floats, i8x16(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
}

/** @inline */
function areUsable(signed: v128, unsigned: v128): bool {
  return i32x4.all_true(
    v128.and(i32x4.lt_s(signed, f32x4.splat(LARGEST)), i32x4.lt_u(unsigned, f32x4.splat(-LARGEST))),
  );
}

/** @inline */
function single(at: usize, bigEndian: bool): f32 {
  return bigEndian ? reinterpret<f32>(bswap<u32>(load<u32>(at))) : load<f32>(at);
}

/** A multiple of 16 values, and at least so many. */
function swapInBulk<Scaled>(at: usize, end: usize, scale: f32): bool {
  const isScaled = is<Scaled, Yes>();
  const scales = f32x4.splat(scale);
  let signed = i32x4.splat(0);
  let unsigned = signed;
  do {
    const a = swapped(v128.load(at));
    const b = swapped(v128.load(at, 16));
    const c = swapped(v128.load(at, 32));
    const d = swapped(v128.load(at, 48));
    signed = i32x4.max_s(signed, i32x4.max_s(i32x4.max_s(a, b), i32x4.max_s(c, d)));
    unsigned = i32x4.max_u(unsigned, i32x4.max_u(i32x4.max_u(a, b), i32x4.max_u(c, d)));
    v128.store(at, isScaled ? f32x4.mul(a, scales) : a);
    v128.store(at, isScaled ? f32x4.mul(b, scales) : b, 16);
    v128.store(at, isScaled ? f32x4.mul(c, scales) : c, 32);
    v128.store(at, isScaled ? f32x4.mul(d, scales) : d, 48);
  } while ((at += 64) < end);
  return areUsable(signed, unsigned);
}

/** Big-endian floats, in place. */
export function fromSingles(at: usize, count: i32, scale: f32): bool {
  const rest = at + 4 * usize(count & ~15);
  if (rest > at && !(scale == 1 ? swapInBulk<No>(at, rest, 1) : swapInBulk<Yes>(at, rest, scale))) return false;
  for (let next = rest; next < at + 4 * usize(count); next += 4) {
    const value = single(next, true);
    if (!(abs(value) < LARGEST)) return false;
    store<f32>(next, value * scale);
  }
  return true;
}

/** Big-endian doubles to floats at `to`, which may be `at`. There is at least one. */
export function fromDoubles(at: usize, count: i32, scale: f64, to: usize): bool {
  const last = at + 8 * usize(count - 1);
  const scales = f64x2.splat(scale);
  let signed = i32x4.splat(0);
  let unsigned = signed;
  // An odd value at the end is paired with a copy of itself.
  store<u64>(last, load<u64>(last), 8);
  do {
    const pair = i8x16.swizzle(v128.load(at), i8x16(7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8));
    signed = i32x4.max_s(signed, f32x4.demote_f64x2_zero(pair));
    unsigned = i32x4.max_u(unsigned, f32x4.demote_f64x2_zero(pair));
    const floats = f32x4.demote_f64x2_zero(f64x2.mul(pair, scales));
    if (at < last) v128.store64_lane(to, floats, 0);
    else v128.store32_lane(to, floats, 0);
    to += 8;
  } while ((at += 16) <= last);
  return areUsable(signed, unsigned);
}

/** @inline */
function native<BigEndian>(floats: v128): v128 {
  return is<BigEndian, Yes>() ? swapped(floats) : floats;
}

/** A multiple of 8 atoms, and at least so many. Each shuffle is one instruction. */
function interleaveInBulk<BigEndian>(at: usize, end: usize, stride: usize, to: usize): bool {
  let signed = i32x4.splat(0);
  let unsigned = signed;
  do {
    const x = native<BigEndian>(v128.load(at));
    const y = native<BigEndian>(v128.load(at + stride));
    const z = native<BigEndian>(v128.load(at + 2 * stride));
    const u = native<BigEndian>(v128.load(at, 16));
    const v = native<BigEndian>(v128.load(at + stride, 16));
    const w = native<BigEndian>(v128.load(at + 2 * stride, 16));
    signed = i32x4.max_s(signed, i32x4.max_s(i32x4.max_s(i32x4.max_s(x, y), z), i32x4.max_s(i32x4.max_s(u, v), w)));
    unsigned = i32x4.max_u(unsigned, i32x4.max_u(i32x4.max_u(i32x4.max_u(x, y), z), i32x4.max_u(i32x4.max_u(u, v), w)));
    const xy = f32x4.shuffle(x, y, 0, 2, 4, 6);
    const yz = f32x4.shuffle(y, z, 1, 3, 5, 7);
    const zx = f32x4.shuffle(z, x, 0, 2, 5, 7);
    v128.store(to, f32x4.shuffle(xy, zx, 0, 2, 4, 6));
    v128.store(to, f32x4.shuffle(yz, xy, 0, 2, 5, 7), 16);
    v128.store(to, f32x4.shuffle(zx, yz, 1, 3, 5, 7), 32);
    const uv = f32x4.shuffle(u, v, 0, 2, 4, 6);
    const vw = f32x4.shuffle(v, w, 1, 3, 5, 7);
    const wu = f32x4.shuffle(w, u, 0, 2, 5, 7);
    v128.store(to, f32x4.shuffle(uv, wu, 0, 2, 4, 6), 48);
    v128.store(to, f32x4.shuffle(vw, uv, 0, 2, 5, 7), 64);
    v128.store(to, f32x4.shuffle(wu, vw, 1, 3, 5, 7), 80);
    to += 96;
  } while ((at += 32) < end);
  return areUsable(signed, unsigned);
}

/** Three runs of `count` floats, `stride` bytes apart from `at`, to triples at `to`. */
export function fromPlanes(at: usize, stride: usize, count: i32, bigEndian: bool, to: usize): bool {
  const bulk = usize(count & ~7);
  const rest = at + 4 * bulk;
  if (bulk && !(bigEndian ? interleaveInBulk<Yes>(at, rest, stride, to) : interleaveInBulk<No>(at, rest, stride, to)))
    return false;
  for (let i = bulk * 3; i < usize(count) * 3; i++) {
    const value = single(at + 4 * (i / 3) + stride * (i % 3), bigEndian);
    if (!(abs(value) < LARGEST)) return false;
    store<f32>(to + 4 * i, value);
  }
  return true;
}

/** To big-endian floats, in place, scaled in float64. There is at least one, and room for four more. */
export function toSingles(at: usize, count: i32, scale: f64): bool {
  const end = at + 4 * usize(count);
  const scales = f64x2.splat(scale);
  let signed = i32x4.splat(0);
  let unsigned = signed;
  v128.store(end, signed);
  do {
    const values = v128.load(at);
    signed = i32x4.max_s(signed, values);
    unsigned = i32x4.max_u(unsigned, values);
    const low = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.promote_low_f32x4(values), scales));
    const high = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(at, 8)), scales));
    v128.store(at, swapped(f32x4.shuffle(low, high, 0, 1, 4, 5)));
  } while ((at += 16) < end);
  return areUsable(signed, unsigned);
}
