// Decodes XTC's packed coordinates. The stream is a sequence of groups: one atom in full, an optional new run length,
// then a run of atoms as small steps from the one before. Three integers share one number, in mixed radix, whose
// bytes are stored lowest first in a stream whose bits are stored highest first.
//
// It is fast because a number is taken from two unaligned 64-bit loads with no loop over bytes, and because steps are
// unpacked by multiplying with reciprocals from a table.
import { areSeparate, bitLength, FIRST_STEP_BITS, fullAtomBits, LAST_STEP_BITS, stepRadix } from "./xtc-radix";

const OUT_OF_INPUT = -1;
const DAMAGED = -2;
/** Up to this width, a step times its reciprocal fits 64 bits. */
const FAST_STEP_BITS = 31;
const EVERY_BYTE: u64 = u64.MAX_VALUE / 255;

// By step width: the multiplier and shift that divide by the radix, then those for its square.
const RECIPROCALS = memory.data(32 * 32, 16);
for (let bits = FIRST_STEP_BITS; bits <= FAST_STEP_BITS; bits++) {
  for (let power = 0; power < 2; power++) {
    const radix = u64(stepRadix(bits));
    const divisor = power ? radix * radix : radix;
    const shift = u64(bits) + 64 - clz<u64>(divisor - 1);
    store<u64>(RECIPROCALS + bits * 32 + power * 16, ((u64(1) << shift) + divisor - 1) / divisor);
    store<u64>(RECIPROCALS + bits * 32 + power * 16, shift, 8);
  }
}

export function heapBase(): usize {
  return __heap_base;
}

/** @inline */
function eightBytesAt(bit: u64): u64 {
  const address = usize(bit >> 3);
  const skip = bit & 7;
  const fromNext = EVERY_BYTE * ((u64(1) << skip) - 1);
  return ((load<u64>(address) << skip) & ~fromNext) | ((load<u64>(address, 1) >> (8 - skip)) & fromNext);
}

/** @inline */
function numberAt(bit: u64, width: u64): u64 {
  // The last byte holds 1 to 8 bits, at its top.
  const bytes = eightBytesAt(bit);
  const whole = (width - 1) & ~7;
  const lowMask = (u64(1) << whole) - 1;
  return (bytes & lowMask) | ((((bytes >> whole) & 255) >> (whole + 8 - width)) << whole);
}

/** @inline */
function bitsAt(bit: u64, width: u64): u32 {
  return u32((bswap<u64>(load<u64>(usize(bit >> 3))) << (bit & 7)) >> (64 - width));
}

let unpackedX: u32 = 0;
let unpackedY: u32 = 0;
let unpackedZ: u32 = 0;

/** Any width up to 72 bits, by long division in two limbs. */
function unpackWide(bit: u64, width: u64, radixY: u64, radixZ: u64): void {
  const low = numberAt(bit, min<u64>(width, 32));
  const high: u64 = width > 32 ? numberAt(bit + 32, width - 32) : 0;
  const rest = ((high % radixZ) << 32) | low;
  const xy = ((high / radixZ) << 32) + rest / radixZ;
  unpackedX = u32(xy / radixY);
  unpackedY = u32(xy % radixY);
  unpackedZ = u32(rest % radixZ);
}

/** @inline */
function put(at: usize, x: i32, y: i32, z: i32): void {
  store<i32>(at, x);
  store<i32>(at, y, 4);
  store<i32>(at, z, 8);
}

/**
 * Decodes at least the first `wanted` of `total` atoms to `output`, as float32 in Å. `limits` points at the frame's
 * big-endian minima, maxima and first step width. Up to 128 bytes past `inputEnd` are read, and up to 11 atoms past
 * `wanted` are written. Returns the bytes used, OUT_OF_INPUT or DAMAGED.
 */
export function decode(
  limits: usize,
  input: usize,
  inputEnd: usize,
  output: usize,
  wanted: u32,
  total: u32,
  precision: f32,
): i32 {
  const minX = bswap<i32>(load<i32>(limits));
  const minY = bswap<i32>(load<i32>(limits, 4));
  const minZ = bswap<i32>(load<i32>(limits, 8));
  const sizeX = u64(u32(bswap<i32>(load<i32>(limits, 12)) - minX + 1));
  const sizeY = u64(u32(bswap<i32>(load<i32>(limits, 16)) - minY + 1));
  const sizeZ = u64(u32(bswap<i32>(load<i32>(limits, 20)) - minZ + 1));
  let stepBits = bswap<i32>(load<i32>(limits, 24));
  if (!sizeX || !sizeY || !sizeZ) return DAMAGED;

  const separate = areSeparate(sizeX, sizeY, sizeZ);
  const atomBits = fullAtomBits(sizeX, sizeY, sizeZ);
  const narrow = !separate && atomBits <= 64;

  const endBit = u64(inputEnd) << 3;
  const wantedEnd = output + usize(wanted) * 12;
  let bit = u64(input) << 3;
  let at = output;
  let run: u32 = 0;

  while (at < wantedEnd) {
    let x: i32, y: i32, z: i32;
    if (narrow) {
      const packed = numberAt(bit, atomBits);
      const xy = packed / sizeZ;
      const first = xy / sizeY;
      if (first >= sizeX) return bit + atomBits > endBit ? OUT_OF_INPUT : DAMAGED;
      x = i32(first);
      y = i32(xy - first * sizeY);
      z = i32(packed - xy * sizeZ);
    } else if (separate) {
      x = bitsAt(bit, bitLength(sizeX));
      y = bitsAt(bit + bitLength(sizeX), bitLength(sizeY));
      z = bitsAt(bit + atomBits - bitLength(sizeZ), bitLength(sizeZ));
    } else {
      unpackWide(bit, atomBits, sizeY, sizeZ);
      x = unpackedX;
      y = unpackedY;
      z = unpackedZ;
    }
    x += minX;
    y += minY;
    z += minZ;
    bit += atomBits;

    const address = usize(bit >> 3);
    const flagAndRun = ((u32(load<u8>(address)) << 8) | u32(load<u8>(address, 1))) >> (10 - u32(bit & 7));
    let widthChange = 0;
    if (flagAndRun & 32) {
      run = (flagAndRun & 31) / 3;
      widthChange = i32((flagAndRun & 31) - run * 3) - 1;
      bit += 6;
    } else {
      bit += 1;
    }

    if (run == 0) {
      put(at, x, y, z);
      at += 12;
    } else {
      if (u32(stepBits - FIRST_STEP_BITS) > u32(LAST_STEP_BITS - FIRST_STEP_BITS))
        return bit > endBit ? OUT_OF_INPUT : DAMAGED;
      // The full atom comes second in its run: that puts a water's oxygen before its hydrogens.
      put(at + 12, x, y, z);
      const runEnd = at + usize(run) * 12 + 12;
      const radix = stepRadix(stepBits);
      const half = radix >> 1;
      const reciprocals = RECIPROCALS + usize(stepBits) * 32;
      let stride: usize = 24;
      do {
        if (stepBits <= FAST_STEP_BITS) {
          const packed = numberAt(bit, u64(stepBits));
          const xy = i32((packed * load<u64>(reciprocals)) >> load<u64>(reciprocals, 8));
          const first = i32((packed * load<u64>(reciprocals, 16)) >> load<u64>(reciprocals, 24));
          x += first - half;
          y += xy - first * radix - half;
          z += i32(packed) - xy * radix - half;
        } else {
          unpackWide(bit, u64(stepBits), u64(radix), u64(radix));
          x += unpackedX - half;
          y += unpackedY - half;
          z += unpackedZ - half;
        }
        bit += u64(stepBits);
        put(at, x, y, z);
        at += stride;
        stride = 12;
      } while (at < runEnd);
    }
    stepBits += widthChange;
    if (bit > endBit) return OUT_OF_INPUT;
  }
  if (u32((at - output) / 12) > total) return DAMAGED;

  // Two roundings, to nm and then to Å, give the same bits as GROMACS followed by MDAnalysis.
  const toNanometres = f32x4.splat(f32(1) / precision);
  for (let p = output; p < wantedEnd; p += 16) {
    v128.store(p, f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(v128.load(p)), toNanometres), f32x4.splat(10)));
  }
  return i32(usize((bit + 7) >> 3) - input);
}
