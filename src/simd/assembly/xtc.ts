// Decodes XTC's packed coordinates. The stream is a sequence of groups: one atom in full, an optional new run length,
// then a run of atoms as small steps from the one before. Three integers share one number, in mixed radix, whose
// bytes are stored lowest first in a stream whose bits are stored highest first.
//
// It is fast because a number is taken from two unaligned 64-bit loads with no loop over bytes, and because steps are
// unpacked by multiplying with reciprocals from a table. A group's length follows from its run alone, so a group with
// no wanted atom is stepped over without unpacking it.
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

// The frame's header.
let minX: i32, minY: i32, minZ: i32, firstStepBits: i32;
let sizeX: u64, sizeY: u64, sizeZ: u64, atomBits: u64;
/** Ranges too wide for a mixed radix are stored as three numbers. */
let separate: bool;

/** `limits` points at the big-endian minima, maxima and first step width. */
function readLimits(limits: usize): bool {
  minX = bswap<i32>(load<i32>(limits));
  minY = bswap<i32>(load<i32>(limits, 4));
  minZ = bswap<i32>(load<i32>(limits, 8));
  sizeX = u64(u32(bswap<i32>(load<i32>(limits, 12)) - minX + 1));
  sizeY = u64(u32(bswap<i32>(load<i32>(limits, 16)) - minY + 1));
  sizeZ = u64(u32(bswap<i32>(load<i32>(limits, 20)) - minZ + 1));
  firstStepBits = bswap<i32>(load<i32>(limits, 24));
  separate = areSeparate(sizeX, sizeY, sizeZ);
  atomBits = fullAtomBits(sizeX, sizeY, sizeZ);
  return sizeX != 0 && sizeY != 0 && sizeZ != 0;
}

function unpackUnusual(bit: u64): void {
  if (!separate) return unpackWide(bit, atomBits, sizeY, sizeZ);
  unpackedX = bitsAt(bit, bitLength(sizeX));
  unpackedY = bitsAt(bit + bitLength(sizeX), bitLength(sizeY));
  unpackedZ = bitsAt(bit + atomBits - bitLength(sizeZ), bitLength(sizeZ));
}

/**
 * Writes a group's atoms as integers from `at`, until `end` is reached. Its full atom is at `bit`, and its `run` steps
 * start at `stepsBit`. Returns false if the group is damaged.
 */
/** @inline */
function unpackGroup(bit: u64, stepsBit: u64, run: u32, stepBits: i32, at: usize, end: usize): bool {
  let x: i32, y: i32, z: i32;
  if (!separate && atomBits <= 64) {
    const packed = numberAt(bit, atomBits);
    const xy = packed / sizeZ;
    const first = xy / sizeY;
    if (first >= sizeX) return false;
    x = minX + i32(first);
    y = minY + i32(xy - first * sizeY);
    z = minZ + i32(packed - xy * sizeZ);
  } else {
    unpackUnusual(bit);
    x = minX + unpackedX;
    y = minY + unpackedY;
    z = minZ + unpackedZ;
  }
  // The full atom comes second in a run: that puts a water's oxygen before its hydrogens.
  put(at + (run ? 12 : 0), x, y, z);
  if (run == 0) return true;
  if (u32(stepBits - FIRST_STEP_BITS) > u32(LAST_STEP_BITS - FIRST_STEP_BITS)) return false;

  const radix = stepRadix(stepBits);
  const half = radix >> 1;
  const reciprocals = RECIPROCALS + usize(stepBits) * 32;
  let stride: usize = 24;
  do {
    if (stepBits <= FAST_STEP_BITS) {
      const packed = numberAt(stepsBit, u64(stepBits));
      const xy = i32((packed * load<u64>(reciprocals)) >> load<u64>(reciprocals, 8));
      const first = i32((packed * load<u64>(reciprocals, 16)) >> load<u64>(reciprocals, 24));
      x += first - half;
      y += xy - first * radix - half;
      z += i32(packed) - xy * radix - half;
    } else {
      unpackWide(stepsBit, u64(stepBits), u64(radix), u64(radix));
      x += unpackedX - half;
      y += unpackedY - half;
      z += unpackedZ - half;
    }
    stepsBit += u64(stepBits);
    put(at, x, y, z);
    at += stride;
    stride = 12;
  } while (at < end);
  return true;
}

// Which atoms are decoded is chosen by a type, so that each kind is compiled by itself.
type Leading = u8;
type Listed = u16;

const GROUP = memory.data(12 * 12, 16);

function decodeGroups<Kind>(input: usize, inputEnd: usize, output: usize, list: usize, wanted: u32, total: u32): i32 {
  const isListed = sizeof<Kind>() == sizeof<Listed>();
  const endBit = u64(inputEnd) << 3;
  const outputEnd = output + usize(wanted) * 12;
  const fullBits = atomBits;
  let bit = u64(input) << 3;
  let stepBits = firstStepBits;
  let run: u32 = 0;
  let atom: u32 = 0;
  let nextListed: u32 = isListed ? load<u32>(list) : 0;

  while (output < outputEnd) {
    let stepsBit = bit + fullBits;
    const address = usize(stepsBit >> 3);
    const flagAndRun = ((u32(load<u8>(address)) << 8) | u32(load<u8>(address, 1))) >> (10 - u32(stepsBit & 7));
    let widthChange = 0;
    if (flagAndRun & 32) {
      run = ((flagAndRun & 31) * 11) >> 5;
      widthChange = i32((flagAndRun & 31) - run * 3) - 1;
      stepsBit += 6;
    } else {
      stepsBit += 1;
    }
    const groupEnd = stepsBit + u64(run * u32(stepBits & 127));
    if (groupEnd > endBit) return OUT_OF_INPUT;

    if (!isListed) {
      const end = output + usize(run + 1) * 12;
      if (!unpackGroup(bit, stepsBit, run, stepBits, output, end)) return DAMAGED;
      output = end;
    } else if (nextListed <= atom + run) {
      const needed = load<u32>(list, 4) > atom + run ? nextListed - atom : run;
      if (!unpackGroup(bit, stepsBit, run, stepBits, GROUP, GROUP + usize(needed + 1) * 12)) return DAMAGED;
      do {
        const from = GROUP + usize(nextListed - atom) * 12;
        put(output, load<i32>(from), load<i32>(from, 4), load<i32>(from, 8));
        output += 12;
        nextListed = load<u32>((list += 4));
      } while (nextListed <= atom + run);
    }
    atom += run + 1;
    stepBits += widthChange;
    bit = groupEnd;
  }
  return atom > total ? DAMAGED : i32(usize((bit + 7) >> 3) - input);
}

/**
 * Decodes `wanted` of the `total` atoms to `output`, as float32 in Å: the first ones or, unless `list` is 0, those that
 * it lists in ascending order. Up to 128 bytes past `inputEnd` are read, and up to 11 atoms and one entry of the list
 * more are written. Returns the bytes used, OUT_OF_INPUT or DAMAGED.
 */
export function decode(
  limits: usize,
  input: usize,
  inputEnd: usize,
  output: usize,
  list: usize,
  wanted: u32,
  total: u32,
  precision: f32,
): i32 {
  if (!readLimits(limits)) return DAMAGED;
  if (list) store<u32>(list + (usize(wanted) << 2), u32.MAX_VALUE);
  const used = list
    ? decodeGroups<Listed>(input, inputEnd, output, list, wanted, total)
    : decodeGroups<Leading>(input, inputEnd, output, 0, wanted, total);

  // Two roundings, to nm and then to Å, give the same bits as GROMACS followed by MDAnalysis.
  const toNanometres = f32x4.splat(f32(1) / precision);
  for (let at = output, end = output + usize(wanted) * 12; at < end; at += 16) {
    v128.store(at, f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(v128.load(at)), toNanometres), f32x4.splat(10)));
  }
  return used;
}
