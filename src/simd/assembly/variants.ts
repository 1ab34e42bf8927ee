// What a loop does is chosen by a type, so that each variant is compiled by itself.
export type No = u8;
export type Yes = u16;

// What a pair search collects.
export type Distances = u8;
export type UntaggedDistances = u16;
export type Atoms = u32;

/** @inline */
export function is<Variant, Wanted>(): bool {
  return sizeof<Variant>() == sizeof<Wanted>();
}
