export const FIRST_STEP_BITS = 9;
export const LAST_STEP_BITS = 72;

// About the cube root of 2^bits. The irregular entries are part of the format.
const RADIXES = memory.data<i32>([
  8, 10, 12, 16, 20, 25, 32, 40, 50, 64, 80, 101, 128, 161, 203, 256, 322, 406, 512, 645, 812, 1024, 1290, 1625, 2048,
  2580, 3250, 4096, 5060, 6501, 8192, 10321, 13003, 16384, 20642, 26007, 32768, 41285, 52015, 65536, 82570, 104031,
  131072, 165140, 208063, 262144, 330280, 416127, 524287, 660561, 832255, 1048576, 1321122, 1664510, 2097152, 2642245,
  3329021, 4194304, 5284491, 6658042, 8388607, 10568983, 13316085, 16777216,
]);

/** @inline */
export function stepRadix(bits: i32): i32 {
  return load<i32>(RADIXES + (usize(bits - FIRST_STEP_BITS) << 2));
}

/** @inline */
export function bitLength(value: u64): u64 {
  return 64 - clz<u64>(value);
}

/** Whether a full atom is stored as three numbers, since one for all would be too wide. */
/** @inline */
export function areSeparate(sizeX: u64, sizeY: u64, sizeZ: u64): bool {
  return (sizeX | sizeY | sizeZ) > 0xffffff;
}

/** The width of an atom that is stored in full, from the numbers of values along each axis. */
export function fullAtomBits(sizeX: u64, sizeY: u64, sizeZ: u64): u64 {
  if (areSeparate(sizeX, sizeY, sizeZ)) return bitLength(sizeX) + bitLength(sizeY) + bitLength(sizeZ);
  const lowProduct = ((sizeX * sizeY) & 0xffff) * sizeZ;
  const highProduct = ((sizeX * sizeY) >> 16) * sizeZ + (lowProduct >> 16);
  return highProduct ? bitLength(highProduct) + 16 : bitLength(lowProduct);
}
