import { WHOLE_BITS, wholeWithin } from "./lanes";

let counts: usize;
let lowest: f32;
let span: f32;
let bins: f32;

/** `at` holds four uint64 for distances below the range, then four a bin: one for each lane, so that none waits for another. */
export function setBins(at: usize, nBins: i32, low: f32, width: f32): void {
  counts = at;
  bins = f32(nBins);
  lowest = low;
  span = width;
  memory.fill(at, 0, usize(nBins + 1) << 5);
}

/** @inline */
function increment(counter: usize): void {
  store<u64>(counter, load<u64>(counter) + 1);
}

/** Counts the squared distances from `start` to `end`. They are overwritten, and so are four more. */
export function binHits(start: usize, end: usize): void {
  const low = f32x4.splat(lowest);
  const nBins = f32x4.splat(bins);
  const width = f32x4.splat(span);
  const base = i32x4.add(i32x4.splat(i32(counts) - (WHOLE_BITS << 5)), i32x4(0, 8, 16, 24));
  // The roots of these are NaN, which counts as below the range.
  v128.store(end, f32x4.splat(-1));
  let at = start;
  do {
    // Dividing last keeps a lattice's exact distances exact.
    const bin = f32x4.floor(f32x4.div(f32x4.mul(f32x4.sub(f32x4.sqrt(v128.load(at)), low), nBins), width));
    v128.store(at, i32x4.add(i32x4.shl(wholeWithin(f32x4.add(bin, f32x4.splat(1)), nBins), 5), base));
  } while ((at += 16) < end);
  do {
    const a = load<usize>(start);
    const b = load<usize>(start, 4);
    const c = load<usize>(start, 8);
    const d = load<usize>(start, 12);
    increment(a);
    increment(b);
    increment(c);
    increment(d);
  } while ((start += 16) < end);
}
