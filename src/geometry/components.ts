// Connected components of points within a cutoff, by union-find. The pairs stream past and are never stored.
import type { Cell } from "../support/cell.js";
import { visitPairs } from "./pair-search.js";
import type { Share } from "./search-grid.js";

export interface ComponentsInput {
  readonly xyz: Float32Array;
  /** Points nearer than this are joined. */
  readonly cutoff: number;
  readonly cell: Cell | null;
}

/** Joins two trees under the lower root, so a parent is never above its child and a root is its component's first point. */
function join(parents: Int32Array, a: number, b: number): void {
  while (parents[a] !== a) a = parents[a] = parents[parents[a]];
  while (parents[b] !== b) b = parents[b] = parents[parents[b]];
  if (a < b) parents[b] = a;
  else parents[a] = b;
}

/** The partial components that one share of the pairs makes, as each point's parent. */
export function partialComponents({ xyz, cutoff, cell }: ComponentsInput, share: Share): Int32Array {
  const parents = new Int32Array(xyz.length / 3);
  for (let point = 0; point < parents.length; point++) parents[point] = point;
  const joinPairs = (first: Int32Array, second: Int32Array, distances: Float64Array): void => {
    for (let pair = 0; pair < first.length; pair++)
      if (parents[first[pair]] !== parents[second[pair]] && distances[pair] < cutoff)
        join(parents, first[pair], second[pair]);
  };
  visitPairs(xyz, null, cutoff, cell, joinPairs, share);
  return parents;
}

/** The first point of each point's component. It reuses the first part. */
export function mergeComponents([parents, ...others]: readonly Int32Array[]): Int32Array {
  for (const other of others)
    for (let point = 0; point < other.length; point++) if (other[point] !== point) join(parents, point, other[point]);
  for (let point = 0; point < parents.length; point++) parents[point] = parents[parents[point]];
  return parents;
}

/** For a team of threads. */
export const COMPONENTS_WORK = { module: import.meta.url, run: partialComponents };
