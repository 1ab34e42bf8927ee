import { floorWithin } from "./grid";

let counts: usize;
let lowest: f32, span: f32, bins: f32;

/** `at` holds a uint64 for distances below the range, then one a bin. */
export function setBins(at: usize, nBins: i32, low: f32, width: f32): void {
  counts = at;
  bins = f32(nBins);
  lowest = low;
  span = width;
  memory.fill(at, 0, usize(nBins + 1) << 3);
}

/** Turns the squared distances from `start` to `end` into bins, in place, and counts them. */
export function binHits(start: usize, end: usize): void {
  const low = f32x4.splat(lowest);
  const nBins = f32x4.splat(bins);
  const width = f32x4.splat(span);
  for (let at = start; at < end; at += 16) {
    // Dividing last keeps a lattice's exact distances exact.
    const bin = f32x4.floor(f32x4.div(f32x4.mul(f32x4.sub(f32x4.sqrt(v128.load(at)), low), nBins), width));
    v128.store(at, i32x4.shl(floorWithin(f32x4.add(bin, f32x4.splat(1)), nBins), 3));
  }
  const table = counts;
  for (let at = start; at < end; at += 4) {
    const counter = table + load<usize>(at);
    store<u64>(counter, load<u64>(counter) + 1);
  }
}
