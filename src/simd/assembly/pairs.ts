// The pair search. Only real atoms are in the grid; periodicity is in the queries, each of which is repeated at those
// of its images that come within reach of the grid.
//
// Within one group, a pair with no shift is met once by half the shell. A pair (i, j, shift) is also (j, i, -shift),
// so it is met once by using only the shifts that are positive in the order c, b, a. Neither rule depends on rounding.
import { BLOCK_BYTES } from "./brick";
import { searchAllImages, searchImages } from "./images";
import { endQuery, flushPairs } from "./pair-list";
import { BATCH_BYTES, QUERY_IDS, QUERY_NEXT, QUERY_SHIFTS, QUERY_X, QUERY_Y, QUERY_Z } from "./queries";
import { searchBatch } from "./runs";
import { Atoms, Distances, is, UntaggedDistances } from "./variants";

export { setBrick, wrap } from "./brick";
export { setGrid, sortAtoms } from "./grid";
export { setBins } from "./histogram";
export { setPairList } from "./pair-list";
export { setLimit } from "./scan";

export function heapBase(): usize {
  return __heap_base;
}

/** The atoms themselves, from the columns that `sortAtoms` filled. */
function searchSorted<Kind>(columns: usize, end: usize, apart: usize, isHalf: bool): void {
  if (is<Kind, Atoms>()) memory.fill(QUERY_SHIFTS, 0, 6 * BATCH_BYTES);
  for (let first = columns; first < end; first += BATCH_BYTES) {
    const bytes = min(end - first, BATCH_BYTES);
    let next = i32x4.add(i32x4.splat(i32(first)), i32x4(4, 8, 12, 16));
    let at: usize = 0;
    do {
      v128.store(at, v128.load(first + at), QUERY_X);
      v128.store(at, v128.load(first + at + apart), QUERY_Y);
      v128.store(at, v128.load(first + at + 2 * apart), QUERY_Z);
      v128.store(at, v128.load(first + at + 3 * apart), QUERY_IDS);
      v128.store(at, next, QUERY_NEXT);
      next = i32x4.add(next, i32x4.splat(16));
    } while ((at += 16) < bytes);
    searchBatch<Kind>(at, isHalf);
  }
}

function search<Kind>(wrapped: usize, count: i32, sorted: usize, end: usize, apart: usize, within: bool): void {
  searchSorted<Kind>(sorted, end, apart, within);
  searchImages<Kind>(wrapped, wrapped + (usize(count) << 4), within);
}

/** Adds distances to the bins. The queries are given both wrapped and sorted. If `tagged`, equal ids make no pair. */
export function countPairs(
  wrapped: usize,
  count: i32,
  sorted: usize,
  end: usize,
  apart: usize,
  within: bool,
  tagged: bool,
): void {
  if (tagged) search<UntaggedDistances>(wrapped, count, sorted, end, apart, within);
  else search<Distances>(wrapped, count, sorted, end, apart, within);
}

export function listPairs(wrapped: usize, count: i32, sorted: usize, end: usize, apart: usize, within: bool): void {
  search<Atoms>(wrapped, count, sorted, end, apart, within);
  flushPairs();
}

/** For a cutoff that reaches several images of one atom. Each query is finished before the next, to keep the nearest. */
export function listNearestImages(wrapped: usize, count: i32): void {
  for (let atom: usize = 0; atom < usize(count); atom++) {
    searchAllImages(wrapped + (atom >> 2) * BLOCK_BYTES + (atom & 3) * 4);
    endQuery();
  }
  flushPairs();
}
