// Turns the atoms near the brick's faces into queries at their periodic images: one shift after another, four atoms at a time.
import {
  ax,
  BLOCK_BYTES,
  BLOCK_IDS,
  BLOCK_Y,
  BLOCK_Z,
  bx,
  by,
  centreX,
  centreY,
  centreZ,
  cx,
  cy,
  cz,
  perAx,
  perBy,
  perCz,
} from "./brick";
import { highX, highY, highZ, lowX, lowY, lowZ, reach } from "./grid";
import { lanesInBox, packed } from "./lanes";
import { BATCH_BYTES, QUERY_IDS, QUERY_SHIFTS, QUERY_X, QUERY_Y, QUERY_Z } from "./queries";
import { searchBatch } from "./runs";
import { Atoms, is } from "./variants";

const enum Shifts {
  Positive,
  NotZero,
  All,
}

// The atoms whose images are wanted, in columns that end in four at NaN.
const MOST_BYTES: usize = 4096;
const NEAR_X = memory.data(i32(MOST_BYTES) + 32, 16);
const NEAR_Y = memory.data(i32(MOST_BYTES) + 32, 16);
const NEAR_Z = memory.data(i32(MOST_BYTES) + 32, 16);
const NEAR_IDS = memory.data(i32(MOST_BYTES) + 32, 16);

/** The bytes of the batch that are in use. */
let queued: usize;

function searchQueued<Kind>(): void {
  v128.store(queued, f32x4.splat(NaN), QUERY_Z);
  if (queued) searchBatch<Kind>((queued + 15) & ~15, false);
  queued = 0;
}

/** In two parts, so that rounding the shift to float32 does not move the image. */
/** @inline */
function shifted(values: v128, shift: f64): v128 {
  return f32x4.add(f32x4.add(values, f32x4.splat(f32(shift))), f32x4.splat(f32(shift - f64(f32(shift)))));
}

/** Queues the images that come within reach, from the offset `at` on, until the batch is full. Returns where it stopped. */
function queueShifted<Kind>(at: usize, end: usize, shiftX: f64, shiftY: f64, shiftZ: f64): usize {
  const leastX = f32x4.splat(lowX - reach);
  const leastY = f32x4.splat(lowY - reach);
  const leastZ = f32x4.splat(lowZ - reach);
  const mostX = f32x4.splat(highX + reach);
  const mostY = f32x4.splat(highY + reach);
  const mostZ = f32x4.splat(highZ + reach);
  let owner = queued;
  do {
    const x = shifted(v128.load(at, NEAR_X), shiftX);
    const y = shifted(v128.load(at, NEAR_Y), shiftY);
    const z = shifted(v128.load(at, NEAR_Z), shiftZ);
    const mask = lanesInBox(x, y, z, leastX, leastY, leastZ, mostX, mostY, mostZ);
    v128.store(owner, packed(x, mask), QUERY_X);
    v128.store(owner, packed(y, mask), QUERY_Y);
    v128.store(owner, packed(z, mask), QUERY_Z);
    v128.store(owner, packed(v128.load(at, NEAR_IDS), mask), QUERY_IDS);
    owner += usize(popcnt(mask)) << 2;
  } while (i32((at += 16) < end) & i32(owner <= BATCH_BYTES - 16));
  for (let next = queued; is<Kind, Atoms>() && next < owner; next += 4) {
    store<f64>(next * 6, shiftX, QUERY_SHIFTS);
    store<f64>(next * 6, shiftY, QUERY_SHIFTS + 8);
    store<f64>(next * 6, shiftZ, QUERY_SHIFTS + 16);
  }
  queued = owner;
  return at;
}

/** Tries every shift that can bring a point within reach, if it is at most `spread` edges of the brick from x, y, z. */
function queueImages<Kind>(bytes: usize, x: f64, y: f64, z: f64, spread: f64, shifts: Shifts): void {
  const isPositive = shifts == Shifts.Positive;
  // No nearest image is farther along the lattice than half the brick's diagonal.
  const margin = min<f64>(reach, 0.501 * sqrt<f64>(ax * ax + by * by + cz * cz));
  const marginX = margin + spread * ax;
  const marginY = margin + spread * by;
  const marginZ = margin + spread * cz;
  v128.store(bytes, f32x4.splat(NaN), NEAR_X);
  for (let c = isPositive ? 0 : ceil((lowZ - marginZ - z) * perCz); c <= (highZ + marginZ - z) * perCz; c++) {
    const firstB = ceil((lowY - marginY - y - c * cy) * perBy);
    for (let b = isPositive && c == 0 ? max(firstB, 0) : firstB; b <= (highY + marginY - y - c * cy) * perBy; b++) {
      const skew = c * cx + b * bx;
      const isInRow = c == 0 && b == 0;
      const firstA = isPositive && isInRow ? 1 : ceil((lowX - marginX - x - skew) * perAx);
      for (let a = firstA; a <= (highX + marginX - x - skew) * perAx; a++) {
        if (isInRow && a == 0 && shifts != Shifts.All) continue;
        for (let at: usize = 0; at < bytes;) {
          at = queueShifted<Kind>(at, bytes, skew + a * ax, c * cy + b * by, c * cz);
          if (queued > BATCH_BYTES - 16) searchQueued<Kind>();
        }
      }
    }
  }
}

/** Between these limits along one axis, an atom has no image within reach. A positive shift needs one near a low face. */
/** @inline */
function innerLimit(centre: f64, edge: f64, side: f64, isOpen: bool): v128 {
  return f32x4.splat(f32(isOpen || !edge ? side * Infinity : centre + side * (0.4999 * edge - reach)));
}

/** Searches from the images of the wrapped atoms: all but the atoms themselves, or just those at positive shifts. */
export function searchImages<Kind>(at: usize, end: usize, isPositive: bool): void {
  queued = 0;
  while (at < end) {
    const leastX = innerLimit(centreX, ax, -1, false);
    const mostX = innerLimit(centreX, ax, 1, isPositive);
    const leastY = innerLimit(centreY, by, -1, false);
    const mostY = innerLimit(centreY, by, 1, isPositive);
    const leastZ = innerLimit(centreZ, cz, -1, false);
    const mostZ = innerLimit(centreZ, cz, 1, isPositive);
    let found: usize = 0;
    do {
      const x = v128.load(at);
      const y = v128.load(at, BLOCK_Y);
      const z = v128.load(at, BLOCK_Z);
      const mask = lanesInBox(x, y, z, leastX, leastY, leastZ, mostX, mostY, mostZ) ^ 15;
      v128.store(found, packed(x, mask), NEAR_X);
      v128.store(found, packed(y, mask), NEAR_Y);
      v128.store(found, packed(z, mask), NEAR_Z);
      v128.store(found, packed(v128.load(at, BLOCK_IDS), mask), NEAR_IDS);
      found += usize(popcnt(mask)) << 2;
    } while (i32((at += BLOCK_BYTES) < end) & i32(found < MOST_BYTES));
    queueImages<Kind>(found, centreX, centreY, centreZ, 0.501, isPositive ? Shifts.Positive : Shifts.NotZero);
  }
  searchQueued<Kind>();
}

/** Searches from the wrapped atom at an address, and from all its images. */
export function searchAllImages(atom: usize): void {
  const x = load<f32>(atom);
  const y = load<f32>(atom, BLOCK_Y);
  const z = load<f32>(atom, BLOCK_Z);
  store<f32>(NEAR_X, x);
  store<f32>(NEAR_Y, y);
  store<f32>(NEAR_Z, z);
  store<i32>(NEAR_IDS, load<i32>(atom, BLOCK_IDS));
  queued = 0;
  queueImages<Atoms>(4, x, y, z, 0, Shifts.All);
  searchQueued<Atoms>();
}
