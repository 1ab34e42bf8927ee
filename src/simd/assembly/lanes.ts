// Work on the four lanes of a vector, for which WebAssembly has no single fast instruction.

// By mask of four lanes: the swizzle that moves them to the front.
const PACK = memory.data(16 * 16, 16);
for (let mask = 0; mask < 16; mask++) {
  for (let lane = 0, to = 0; lane < 4; lane++) {
    if (mask & (1 << lane)) store<u32>(PACK + mask * 16 + 4 * to++, 0x03020100 + 0x04040404 * lane);
  }
}

/** The lanes in `mask`, first. */
/** @inline */
export function packed(values: v128, mask: i32): v128 {
  return i8x16.swizzle(values, v128.load(usize(mask) << 4, PACK));
}

/** The bits of 2^23. A float from 0 to 2^23 that is added to it is left, rounded, in the low bits. */
export const WHOLE_BITS = 0x4b000000;

/** The nearest whole numbers from 0 to `last`, plus WHOLE_BITS. NaN gives 0. */
/** @inline */
export function wholeWithin(values: v128, last: v128): v128 {
  return f32x4.add(f32x4.pmin(f32x4.pmax(f32x4.splat(0), values), last), i32x4.splat(WHOLE_BITS));
}

/** @inline */
function areWithin(values: v128, low: v128, high: v128): v128 {
  return v128.and(f32x4.le(low, values), f32x4.le(values, high));
}

/** A mask of the points that are in a box. NaN is not. */
/** @inline */
export function lanesInBox(
  x: v128,
  y: v128,
  z: v128,
  lowX: v128,
  lowY: v128,
  lowZ: v128,
  highX: v128,
  highY: v128,
  highZ: v128,
): i32 {
  return i32x4.bitmask(
    v128.and(v128.and(areWithin(x, lowX, highX), areWithin(y, lowY, highY)), areWithin(z, lowZ, highZ)),
  );
}
