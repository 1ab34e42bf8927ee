// Encodes XTC's packed coordinates, in the stream that xtc.ts describes and decodes. Positions become integers in
// place, four at a time. A number is then written with one 64-bit store, with no loop over its bytes.
import { areSeparate, bitLength, fullAtomBits, stepRadix } from "./xtc-radix";
import { chooseWidth, measureReaches, runAfter, WINDOW } from "./xtc-widths";

/** Minima, maxima, the first step width and the byte count. */
const LIMITS_BYTES = 32;
const WIDEST_PUT: u64 = 56;

let cursor: usize = 0;
let pending: u64 = 0;
let nPending: u64 = 0;

export function heapBase(): usize {
  return __heap_base;
}

/** Rounds `count` floats times `scale` to integers. Returns the index of the first that is NaN or too large, or -1. */
export function quantise(at: usize, count: i32, scale: f32, largest: f32): i32 {
  const scales = f32x4.splat(scale);
  const limit = f32x4.splat(largest);
  memory.fill(at + 4 * usize(count), 0, 16);
  for (let i = 0; i < count; i += 4, at += 16) {
    const scaled = f32x4.mul(v128.load(at), scales);
    const fitting = i32x4.bitmask(f32x4.le(f32x4.abs(scaled), limit));
    if (fitting != 15) return i + ctz(~fitting);
    v128.store(at, i32x4.trunc_sat_f32x4_s(f32x4.nearest(scaled)));
  }
  return -1;
}

/** From 1 to WIDEST_PUT bits, highest first. */
/** @inline */
function putBits(bits: u64, width: u64): void {
  pending = (pending << width) | bits;
  const held = nPending + width;
  store<u64>(cursor, bswap<u64>(pending << (64 - held)));
  cursor += usize(held >> 3);
  nPending = held & 7;
}

/** Its bytes lowest first; the last one has 1 to 8 bits. */
/** @inline */
function putNumber(value: u64, width: u64): void {
  const whole = (width - 1) & ~7;
  const reversed = (bswap<u64>(value) >> 8) >> (56 - whole);
  putBits((reversed << (width - whole)) | (value >> whole), width);
}

/** @inline */
function lane(v: v128, axis: u8): u64 {
  return u64(
    u32(axis == 0 ? i32x4.extract_lane(v, 0) : axis == 1 ? i32x4.extract_lane(v, 1) : i32x4.extract_lane(v, 2)),
  );
}

function putWideAtom(atom: v128, sizes: v128, width: u64): void {
  if (areSeparate(lane(sizes, 0), lane(sizes, 1), lane(sizes, 2))) {
    putBits(lane(atom, 0), bitLength(lane(sizes, 0)));
    putBits(lane(atom, 1), bitLength(lane(sizes, 1)));
    putBits(lane(atom, 2), bitLength(lane(sizes, 2)));
    return;
  }
  // Up to 72 bits, in two limbs.
  const xy = lane(atom, 0) * lane(sizes, 1) + lane(atom, 1);
  const low = (xy & 0xffffffff) * lane(sizes, 2) + lane(atom, 2);
  putNumber(low & 0xffffffff, 32);
  putNumber((xy >> 32) * lane(sizes, 2) + (low >> 32), width - 32);
}

/** @inline */
function putTriple(v: v128, radixY: u64, radixZ: u64, width: u64): void {
  putNumber((lane(v, 0) * radixY + lane(v, 1)) * radixZ + lane(v, 2), width);
}

/** @inline */
function atomAt(atoms: usize, index: i32): v128 {
  return v128.load(atoms + 12 * usize(index));
}

/**
 * Packs `count` quantised atoms to `output`, from the frame's minima on, and returns the bytes written, a multiple of 4.
 * `reaches` is working memory of 8 bytes an atom.
 */
export function encode(atoms: usize, count: i32, reaches: usize, output: usize): usize {
  let lowest = atomAt(atoms, 0);
  let highest = lowest;
  for (let i = 1; i < count; i++) {
    lowest = i32x4.min_s(lowest, atomAt(atoms, i));
    highest = i32x4.max_s(highest, atomAt(atoms, i));
  }
  const sizes = i32x4.add(i32x4.sub(highest, lowest), i32x4.splat(1));
  const sizeY = lane(sizes, 1);
  const sizeZ = lane(sizes, 2);
  const fullBits = fullAtomBits(lane(sizes, 0), sizeY, sizeZ);
  const isWide = fullBits > WIDEST_PUT || areSeparate(lane(sizes, 0), sizeY, sizeZ);

  measureReaches(atoms, count, reaches);
  let windowEnd = min(WINDOW, count);
  let wanted = chooseWidth(reaches, 0, windowEnd, i32(fullBits), 0);
  let width = wanted;
  for (let axis: u8 = 0; axis < 3; axis++) {
    store<u32>(output + 4 * usize(axis), bswap<u32>(u32(lane(lowest, axis))));
    store<u32>(output + 4 * usize(axis), bswap<u32>(u32(lane(highest, axis))), 12);
  }
  store<i32>(output, bswap<i32>(width), 24);

  cursor = output + LIMITS_BYTES;
  pending = nPending = 0;
  for (let first = 0, lastRun = -1; first < count;) {
    if (first >= windowEnd) {
      windowEnd = min(first + WINDOW, count);
      wanted = chooseWidth(reaches, first, windowEnd, i32(fullBits), wanted);
    }
    const radix = stepRadix(width);
    const run = runAfter(reaches, first, radix >> 1);
    let previous = atomAt(atoms, run ? first + 1 : first);
    if (isWide) putWideAtom(i32x4.sub(previous, lowest), sizes, fullBits);
    else putTriple(i32x4.sub(previous, lowest), sizeY, sizeZ, fullBits);

    const change = i32(wanted > width) - i32(wanted < width);
    if (run == lastRun && !change) putBits(0, 1);
    else putBits(u64(32 + 3 * run + change + 1), 6);

    const halves = i32x4.splat(radix >> 1);
    for (let step = 1; step <= run; step++) {
      const atom = atomAt(atoms, step == 1 ? first : first + step);
      putTriple(i32x4.add(i32x4.sub(atom, previous), halves), u64(radix), u64(radix), u64(width));
      previous = atom;
    }
    width += change;
    lastRun = run;
    first += run + 1;
  }

  const used = cursor + usize(nPending > 0) - output - LIMITS_BYTES;
  store<u32>(output, bswap<u32>(u32(used)), 28);
  store<u32>(output + LIMITS_BYTES + used, 0);
  return (used + LIMITS_BYTES + 3) & ~3;
}
