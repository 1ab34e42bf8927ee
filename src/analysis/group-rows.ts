// Sorting and grouping of rows by columns of indices, in linear time: a table of millions of rows is too much for a Map.
import { counting } from "../model/index-sets.js";

// Each loop has a function of its own, since V8 compiles a long loop before it has seen what follows it.
function largestOf(values: Int32Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) if (values[at] > largest) largest = values[at];
  return largest;
}

function tally(key: Int32Array, starts: Int32Array): void {
  for (let row = 0; row < key.length; row++) starts[key[row] + 1]++;
}

/** Where each of the values below `size` would start if the lists were sorted as one, and then their whole length. */
export function startsOf(lists: readonly Int32Array[], size: number): Int32Array {
  const starts = new Int32Array(size + 1);
  for (const list of lists) tally(list, starts);
  for (let value = 0; value < size; value++) starts[value + 1] += starts[value];
  return starts;
}

function sortBy(order: Int32Array, key: Int32Array): Int32Array {
  const next = startsOf([key], largestOf(key) + 1);
  const sorted = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) sorted[next[key[order[at]]]++] = order[at];
  return sorted;
}

/** Rows in ascending order of the first key, then of the next. Equal rows keep their order. Keys are not negative. */
export function sortRows(keys: readonly Int32Array[]): Int32Array {
  return keys.reduceRight(sortBy, counting(keys[0].length));
}

/** Group g is the rows `order[starts[g]]` up to, and without, `order[starts[g + 1]]`. */
export interface RowGroups {
  readonly order: Int32Array;
  readonly starts: Int32Array;
  /** The first row of each group. */
  readonly firsts: Int32Array;
  readonly sizes: Int32Array;
}

/** The rows that agree in all keys, in the order of {@link sortRows}. */
export function groupRows(keys: readonly Int32Array[]): RowGroups {
  const order = sortRows(keys);
  const starts = new Int32Array(order.length + 1);
  let count = 0;
  for (let at = 0; at < order.length; at++) {
    let isNew = at === 0;
    for (let k = 0; k < keys.length && !isNew; k++) isNew = keys[k][order[at]] !== keys[k][order[at - 1]];
    if (isNew) starts[count++] = at;
  }
  starts[count] = order.length;
  const [firsts, sizes] = [new Int32Array(count), new Int32Array(count)];
  for (let group = 0; group < count; group++) {
    firsts[group] = order[starts[group]];
    sizes[group] = starts[group + 1] - starts[group];
  }
  return { order, starts: starts.slice(0, count + 1), firsts, sizes };
}

/** The places of `counts`, the largest first. Equal ones keep their order. */
export function largestFirst(counts: Int32Array): Int32Array {
  const largest = largestOf(counts);
  return sortRows([counts.map((count) => largest - count)]);
}

/** The entries of a column at these rows. */
export function take<Column extends Int32Array | Float64Array>(column: Column, rows: Int32Array): Column {
  const taken = new (column.constructor as new (length: number) => Column)(rows.length);
  for (let at = 0; at < rows.length; at++) taken[at] = column[rows[at]];
  return taken;
}
