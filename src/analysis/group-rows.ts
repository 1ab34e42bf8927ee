// Sorting and grouping of rows by columns of indices, in linear time: a table of millions of rows is too much for a Map.

/** Rows in ascending order of the first key, then of the next. Equal rows keep their order. Keys are not negative. */
export function sortRows(keys: readonly Int32Array[]): Int32Array {
  const { length } = keys[0];
  let [order, sorted] = [new Int32Array(length), new Int32Array(length)];
  for (let row = 0; row < length; row++) order[row] = row;
  for (let k = keys.length - 1; k >= 0; k--) {
    sortBy(keys[k], order, sorted);
    [order, sorted] = [sorted, order];
  }
  return order;
}

function sortBy(key: Int32Array, order: Int32Array, sorted: Int32Array): void {
  let largest = 0;
  for (let row = 0; row < key.length; row++) if (key[row] > largest) largest = key[row];
  const next = new Int32Array(largest + 2);
  for (let row = 0; row < key.length; row++) next[key[row] + 1]++;
  for (let value = 0; value < largest; value++) next[value + 1] += next[value];
  for (let at = 0; at < order.length; at++) sorted[next[key[order[at]]]++] = order[at];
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
  const largest = counts.reduce((most, count) => Math.max(most, count), 0);
  return sortRows([counts.map((count) => largest - count)]);
}

/** The entries of a column at these rows. */
export function take<Column extends Int32Array | Float64Array>(column: Column, rows: Int32Array): Column {
  const taken = new (column.constructor as new (length: number) => Column)(rows.length);
  for (let at = 0; at < rows.length; at++) taken[at] = column[rows[at]];
  return taken;
}
