// Decodes XTC's packed coordinates. The stream is a sequence of groups: one atom in full, an optional new run length,
// then a run of atoms as small steps from the one before. A group's length follows from its run alone, so a group with
// no wanted atom is stepped over without unpacking it.
import { is, No, Yes } from "./variants";
import { areSeparate, FIRST_STEP_BITS, fullAtomBits, LAST_STEP_BITS, stepRadix } from "./xtc-radix";
import {
  NARROW_BITS,
  OFFSETS,
  RECIPE_BYTES,
  unpackNarrow,
  unpackSeparate,
  unpackWide,
  writeRecipe,
} from "./xtc-unpack";

const OUT_OF_INPUT = -1;
const DAMAGED = -2;
const TOO_WIDE = -3;

const FULL_RECIPE = memory.data(i32(RECIPE_BYTES), 16);
const STEP_RECIPES = memory.data((LAST_STEP_BITS + 1) * i32(RECIPE_BYTES), 16);
for (let bits = FIRST_STEP_BITS; bits <= LAST_STEP_BITS; bits++) {
  const radix = stepRadix(bits);
  writeRecipe(STEP_RECIPES + usize(bits) * RECIPE_BYTES, bits, radix, radix, i32x4.splat(-(radix >> 1)));
}
/** To nm, and then to Å: two roundings give the same bits as GROMACS followed by MDAnalysis. */
const SCALES = memory.data<f32>([0, 0, 0, 0, 10, 10, 10, 10], 16);

export function heapBase(): usize {
  return __heap_base;
}

// The frame's header.
let sizeX: u64;
let sizeY: u64;
let sizeZ: u64;
let atomBits: u64;
let firstStepBits: i32;

/** `limits` points at the big-endian minima, maxima and first step width. */
function readLimits(limits: usize): bool {
  const minX = bswap<i32>(load<i32>(limits));
  const minY = bswap<i32>(load<i32>(limits, 4));
  const minZ = bswap<i32>(load<i32>(limits, 8));
  sizeX = u64(u32(bswap<i32>(load<i32>(limits, 12)) - minX + 1));
  sizeY = u64(u32(bswap<i32>(load<i32>(limits, 16)) - minY + 1));
  sizeZ = u64(u32(bswap<i32>(load<i32>(limits, 20)) - minZ + 1));
  firstStepBits = bswap<i32>(load<i32>(limits, 24));
  atomBits = fullAtomBits(sizeX, sizeY, sizeZ);
  writeRecipe(FULL_RECIPE, u32(atomBits), u32(sizeY), u32(sizeZ), i32x4(minX, minY, minZ, 0));
  return sizeX != 0 && sizeY != 0 && sizeZ != 0;
}

/** @inline */
function fullAtomAt<Wide>(bit: u64): v128 {
  if (is<Wide, No>()) return unpackNarrow(bit, FULL_RECIPE);
  return areSeparate(sizeX, sizeY, sizeZ) ? unpackSeparate(bit, sizeX, sizeY, sizeZ) : unpackWide(bit, FULL_RECIPE);
}

/** @inline */
function afterStep<Wide>(point: v128, bit: u64, recipe: usize): v128 {
  const step = is<Wide, Yes>() ? unpackWide(bit, recipe) : unpackNarrow(bit, recipe);
  return i32x4.add(point, i32x4.add(step, v128.load(recipe, OFFSETS)));
}

/** Overwrites the next atom's x too. */
/** @inline */
function put(at: usize, point: v128): void {
  v128.store(at, f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(point), v128.load(SCALES)), v128.load(SCALES, 16)));
}

/** `list` is used only if the atoms are listed. Without `Wide` the loop calls nothing, which keeps its values in registers. */
function decodeGroups<Listed, Wide>(
  input: usize,
  inputEnd: usize,
  output: usize,
  list: usize,
  reach: u32,
  total: u32,
): i32 {
  const isListed = is<Listed, Yes>();
  const widest = is<Wide, Yes>() ? LAST_STEP_BITS : NARROW_BITS;
  const endBit = u64(inputEnd) << 3;
  const fullBits = atomBits;
  let bit = u64(input) << 3;
  let stepBits = firstStepBits;
  let run: u32 = 0;
  let atom: u32 = 0;
  let largest = i32x4.splat(0);
  do {
    const start = bit;
    let stepsBit = bit + fullBits;
    const address = usize(stepsBit >> 3);
    const flagAndRun = ((u32(load<u8>(address)) << 8) | u32(load<u8>(address, 1))) << u32(stepsBit & 7);
    const width = stepBits;
    stepsBit += 1;
    if (flagAndRun & 0x8000) {
      const code = (flagAndRun >> 10) & 31;
      run = (code * 11) >> 5;
      stepBits += i32(code - run * 3) - 1;
      stepsBit += 5;
    }
    bit = stepsBit + u64(run * u32(width & 127));
    if (bit > endBit) return OUT_OF_INPUT;
    let next = atom;
    atom += run + 1;
    if (isListed && load<u32>(list) >= atom) continue;

    const unpacked = fullAtomAt<Wide>(start);
    largest = i32x4.max_u(largest, unpacked);
    const full = i32x4.add(unpacked, v128.load(FULL_RECIPE, OFFSETS));
    if (!run) {
      put(output, full);
      output += 12;
      list += 4;
      continue;
    }
    if (u32(width - FIRST_STEP_BITS) > u32(widest - FIRST_STEP_BITS)) return is<Wide, Yes>() ? DAMAGED : TOO_WIDE;
    const recipe = STEP_RECIPES + usize(width) * RECIPE_BYTES;
    // The full atom comes second in a run: that puts a water's oxygen before its hydrogens.
    let point = afterStep<Wide>(full, stepsBit, recipe);
    if (!isListed || load<u32>(list) == next) {
      put(output, point);
      output += 12;
      list += 4;
      if (isListed && load<u32>(list) >= atom) continue;
    }
    if (!isListed || load<u32>(list) == ++next) {
      put(output, full);
      output += 12;
      list += 4;
    }
    while (isListed ? load<u32>(list) < atom : stepsBit + width < bit) {
      point = afterStep<Wide>(point, (stepsBit += width), recipe);
      if (isListed && load<u32>(list) != ++next) continue;
      put(output, point);
      output += 12;
      list += 4;
    }
  } while (atom < reach);
  return atom > total || u64(u32(i32x4.extract_lane(largest, 0))) >= sizeX
    ? DAMAGED
    : i32(usize((bit + 7) >> 3) - input);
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
  v128.store(SCALES, f32x4.splat(f32(1) / precision));
  const listEnd = list + (usize(wanted) << 2);
  if (list) store<u32>(listEnd, u32.MAX_VALUE);
  const reach = list ? load<u32>(listEnd - 4) + 1 : wanted;
  if (atomBits <= u64(NARROW_BITS) && !areSeparate(sizeX, sizeY, sizeZ)) {
    const used = list
      ? decodeGroups<Yes, No>(input, inputEnd, output, list, reach, total)
      : decodeGroups<No, No>(input, inputEnd, output, 0, reach, total);
    if (used != TOO_WIDE) return used;
  }
  return list
    ? decodeGroups<Yes, Yes>(input, inputEnd, output, list, reach, total)
    : decodeGroups<No, Yes>(input, inputEnd, output, 0, reach, total);
}
