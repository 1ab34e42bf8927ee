// Confirms the float32 search's candidates in float64, and hands the pairs to JavaScript in batches.
import { QUERY_IDS, QUERY_SHIFTS } from "./queries";

declare function deliver(count: i32): void;

let queryPoints: usize;
let gridPoints: usize;
let queryAtoms: usize;
let gridAtoms: usize;
let distances: usize;
let places: usize;
let cutoff: f64;
let batch: i32;
let count: i32;
let queryStart: i32;
let oneGroup: bool;

/**
 * `placesByAtom` is 0 unless the cutoff is so long that an atom can be hit through several images; it then has room
 * for an int32 a grid atom, and only the nearest image is kept.
 */
export function setPairList(
  exactQueries: usize,
  exactGrid: usize,
  queryOut: usize,
  gridOut: usize,
  distanceOut: usize,
  placesByAtom: usize,
  longest: f64,
  batchSize: i32,
  sameGroup: bool,
): void {
  queryPoints = exactQueries;
  gridPoints = exactGrid;
  queryAtoms = queryOut;
  gridAtoms = gridOut;
  distances = distanceOut;
  places = placesByAtom;
  cutoff = longest;
  batch = batchSize;
  oneGroup = sameGroup;
  count = queryStart = 0;
}

/** Whether the pair is listed already, through another image. If so it now has the shorter distance. */
function mergeImage(query: i32, other: i32, distance: f64): bool {
  // With several images one group is searched as two, which meets every pair from both sides.
  if (oneGroup && other <= query) return true;
  const place = load<i32>(places + (usize(other) << 2));
  if (place < queryStart || place >= count || load<i32>(gridAtoms + (usize(place) << 2)) != other) {
    store<i32>(places + (usize(other) << 2), count);
    return false;
  }
  const at = distances + (usize(place) << 3);
  store<f64>(at, min(load<f64>(at), distance));
  return true;
}

/** The hits are grid atoms. `toOwner` bytes after each is its query's offset in the batch. */
export function keepPairs(hits: usize, end: usize, toOwner: usize): void {
  for (; hits < end; hits += 4) {
    const other = load<i32>(hits);
    const owner = load<usize>(hits + toOwner);
    const query = load<i32>(owner, QUERY_IDS);
    const from = queryPoints + usize(query) * 24;
    const to = gridPoints + usize(other) * 24;
    const dx = load<f64>(from) - load<f64>(to) + load<f64>(owner * 6, QUERY_SHIFTS);
    const dy = load<f64>(from, 8) - load<f64>(to, 8) + load<f64>(owner * 6, QUERY_SHIFTS + 8);
    const dz = load<f64>(from, 16) - load<f64>(to, 16) + load<f64>(owner * 6, QUERY_SHIFTS + 16);
    const distance = sqrt(dx * dx + dy * dy + dz * dz);
    if (distance > cutoff || (places && mergeImage(query, other, distance))) continue;
    store<i32>(queryAtoms + (usize(count) << 2), oneGroup ? min(query, other) : query);
    store<i32>(gridAtoms + (usize(count) << 2), oneGroup ? max(query, other) : other);
    store<f64>(distances + (usize(count) << 3), distance);
    if (++count >= batch && !places) flushPairs();
  }
}

export function flushPairs(): void {
  if (count) deliver(count);
  count = 0;
}

/** With several images: after all those of one atom. */
export function endQuery(): void {
  if (count >= batch) flushPairs();
  queryStart = count;
}
