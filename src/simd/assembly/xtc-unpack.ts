// Takes three integers from one number in XTC's stream. They share it in mixed radix, and its bytes are stored lowest
// first, in a stream whose bits are stored highest first.
import { bitLength } from "./xtc-radix";

/** Up to this width, a number times a reciprocal in float64 gives the exact quotient. */
export const NARROW_BITS = 50;

// A recipe says how to unpack the numbers of one width.
const WHOLE_BYTES: usize = 0;
const LAST_BYTE: usize = 16;
const RECIPROCALS: usize = 32;
const RADIXES: usize = 48;
/** What is added to the three integers. */
export const OFFSETS: usize = 64;
const PADDING: usize = 80;
const WIDTH: usize = 84;
export const RECIPE_BYTES: usize = 128;

export function writeRecipe(at: usize, width: u32, radixY: u32, radixZ: u32, offsets: v128): void {
  // The last byte holds 1 to 8 bits, at its top.
  const whole = u64(width - 1) & ~7;
  v128.store(at, i64x2.splat((i64(1) << whole) - 1), WHOLE_BYTES);
  v128.store(at, i64x2.splat((i64(1) << width) - (i64(1) << whole)), LAST_BYTE);
  v128.store(at, f64x2(1 / (f64(radixY) * f64(radixZ)), 1 / f64(radixZ)), RECIPROCALS);
  v128.store(at, i32x4(0, radixY, radixZ, 0), RADIXES);
  v128.store(at, offsets, OFFSETS);
  store<u32>(at, -width & 7, PADDING);
  store<u32>(at, width, WIDTH);
}

/** @inline */
function reversed(halves: v128): v128 {
  return i8x16.swizzle(halves, i8x16(7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8));
}

/** Seven bytes from `bit` on, in both halves. */
/** @inline */
function bytesAt(bit: u64): v128 {
  return reversed(i64x2.shl(reversed(v128.load64_splat(usize(bit >> 3))), i32(bit) & 7));
}

/** The three integers at `bit`, up to NARROW_BITS wide. Both quotients come from one multiplication. */
/** @inline */
export function unpackNarrow(bit: u64, recipe: usize): v128 {
  const bytes = bytesAt(bit);
  const last = v128.and(i64x2.shr_u(bytes, load<i32>(recipe, PADDING)), v128.load(recipe, LAST_BYTE));
  const number = v128.or(v128.and(bytes, v128.load(recipe, WHOLE_BYTES)), last);
  // From 2^52 on, the low bits of a float64 are a whole number.
  const power = f64x2.splat(4503599627370496.0);
  const plusHalf = f64x2.sub(v128.or(number, power), f64x2.splat(4503599627370495.5));
  const floors = f64x2.add(f64x2.floor(f64x2.mul(plusHalf, v128.load(recipe, RECIPROCALS))), power);
  const quotients = f32x4.shuffle(floors, number, 0, 2, 4, 6);
  return i32x4.sub(quotients, i32x4.mul(i32x4.shuffle(quotients, quotients, 0, 0, 1, 1), v128.load(recipe, RADIXES)));
}

/** From 1 to 32 bits, highest first. */
function bitsAt(bit: u64, width: u64): u32 {
  return u32((bswap<u64>(load<u64>(usize(bit >> 3))) << (bit & 7)) >> (64 - width));
}

/** From 1 to 56 bits, lowest byte first. */
/** @inline */
function numberAt(bit: u64, width: u64): u64 {
  const bytes = u64(i64x2.extract_lane(bytesAt(bit), 0));
  const whole = (width - 1) & ~7;
  return (bytes & ((u64(1) << whole) - 1)) | ((((bytes >> whole) & 255) >> (-width & 7)) << whole);
}

/** Any width up to 72 bits, by long division in two limbs. */
export function unpackWide(bit: u64, recipe: usize): v128 {
  const width = u64(load<u32>(recipe, WIDTH));
  const radixY = u64(load<u32>(recipe, RADIXES + 4));
  const radixZ = u64(load<u32>(recipe, RADIXES + 8));
  const low = numberAt(bit, min<u64>(width, 32));
  const high: u64 = width > 32 ? numberAt(bit + 32, width - 32) : 0;
  const rest = ((high % radixZ) << 32) | low;
  const xy = ((high / radixZ) << 32) + rest / radixZ;
  return i32x4(i32(xy / radixY), i32(xy % radixY), i32(rest % radixZ), 0);
}

/** Ranges too wide for a mixed radix are stored as three numbers. */
export function unpackSeparate(bit: u64, sizeX: u64, sizeY: u64, sizeZ: u64): v128 {
  const bitsX = bitLength(sizeX);
  const bitsY = bitLength(sizeY);
  return i32x4(bitsAt(bit, bitsX), bitsAt(bit + bitsX, bitsY), bitsAt(bit + bitsX + bitsY, bitLength(sizeZ)), 0);
}
