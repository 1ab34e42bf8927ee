// Atoms sorted by grid cell into columns: x, y, z and ids. Cells are thin along x and numbered x first, so the
// candidates from one row of cells are one contiguous run. Each row ends in three atoms at NaN. A run can then be read
// four atoms at a time without a mask: whatever follows it is out of reach.
import { BLOCK_BYTES, BLOCK_IDS, BLOCK_Y, BLOCK_Z } from "./brick";
import { lanesInBox, packed, WHOLE_BITS, wholeWithin } from "./lanes";

export let originX: f32;
export let originY: f32;
export let originZ: f32;
export let cellsPerX: f32;
export let cellsPerY: f32;
export let cellsPerZ: f32;
export let nx: i32;
export let ny: i32;
export let nz: i32;

/** How far from a point cells are visited: the cutoff, and an allowance for rounding. */
export let reach: f32;
/** The rows along y that this thread owns. Only their atoms are candidates. */
export let firstOwnY: i32;
export let lastOwnY: i32;
/** The box around them. */
export let lowX: f32;
export let lowY: f32;
export let lowZ: f32;
export let highX: f32;
export let highY: f32;
export let highZ: f32;

/** By cell, with one more in each row: the address of its first atom's x. The other columns are `stride` bytes apart. */
export let starts: usize;
export let stride: usize;

const SPARE_BYTES = 12;

export function setGrid(
  bounds: usize,
  cellsX: i32,
  cellsY: i32,
  cellsZ: i32,
  padded: f32,
  part: i32,
  parts: i32,
): void {
  nx = cellsX;
  ny = cellsY;
  nz = cellsZ;
  reach = padded;
  originX = load<f32>(bounds);
  originY = load<f32>(bounds, 4);
  originZ = load<f32>(bounds, 8);
  cellsPerX = f32(nx) / max<f32>(load<f32>(bounds, 12) - originX, 1e-3);
  cellsPerY = f32(ny) / max<f32>(load<f32>(bounds, 16) - originY, 1e-3);
  cellsPerZ = f32(nz) / max<f32>(load<f32>(bounds, 20) - originZ, 1e-3);
  firstOwnY = i32((i64(ny) * part) / parts);
  lastOwnY = i32((i64(ny) * (part + 1)) / parts) - 1;
  lowX = originX;
  lowY = originY + f32(firstOwnY) / cellsPerY;
  lowZ = originZ;
  highX = load<f32>(bounds, 12);
  highY = originY + f32(lastOwnY + 1) / cellsPerY;
  highZ = load<f32>(bounds, 20);
}

/** @inline */
export function inCells(values: v128, origin: f32, cellsPerLength: f32): v128 {
  return f32x4.mul(f32x4.sub(values, f32x4.splat(origin)), f32x4.splat(cellsPerLength));
}

/** The nearest of `count` cells, plus WHOLE_BITS. */
/** @inline */
export function cellAt(positions: v128, count: i32): v128 {
  return wholeWithin(f32x4.floor(positions), f32x4.splat(f32(count - 1)));
}

/** Lists the atoms within reach: the address of each one's counter, and `toAtom` bytes on, its own. Returns the list's end. */
function listKeys(
  at: usize,
  end: usize,
  cellsX: i32,
  rowCells: i32,
  counters: usize,
  keys: usize,
  toAtom: usize,
): usize {
  const fromX = originX;
  const fromY = originY;
  const fromZ = originZ;
  const perX = cellsPerX;
  const perY = cellsPerY;
  const perZ = cellsPerZ;
  const rowsY = ny;
  const rowsZ = nz;
  const leastX = f32x4.splat(lowX - reach);
  const leastY = f32x4.splat(lowY - reach);
  const leastZ = f32x4.splat(lowZ - reach);
  const mostX = f32x4.splat(highX + reach);
  const mostY = f32x4.splat(highY + reach);
  const mostZ = f32x4.splat(highZ + reach);
  const base = i32x4.splat(i32(counters) - 4 * (WHOLE_BITS * (rowsY + 1) * rowCells + WHOLE_BITS));
  let atoms = i32x4.add(i32x4.splat(i32(at)), i32x4(0, 4, 8, 12));
  do {
    const x = v128.load(at);
    const y = v128.load(at, BLOCK_Y);
    const z = v128.load(at, BLOCK_Z);
    const mask = lanesInBox(x, y, z, leastX, leastY, leastZ, mostX, mostY, mostZ);
    const row = i32x4.add(
      i32x4.mul(cellAt(inCells(z, fromZ, perZ), rowsZ), i32x4.splat(rowsY)),
      cellAt(inCells(y, fromY, perY), rowsY),
    );
    const cell = i32x4.add(i32x4.mul(row, i32x4.splat(rowCells)), cellAt(inCells(x, fromX, perX), cellsX));
    v128.store(keys, packed(i32x4.add(i32x4.shl(cell, 2), base), mask));
    v128.store(keys + toAtom, packed(atoms, mask));
    keys += usize(popcnt(mask)) << 2;
    atoms = i32x4.add(atoms, i32x4.splat(i32(BLOCK_BYTES)));
  } while ((at += BLOCK_BYTES) < end);
  return keys;
}

/** Replaces each number by `first` plus the sum up to it, and returns the last. Up to three more are changed. */
function accumulate(at: usize, end: usize, first: usize): usize {
  const zero = i32x4.splat(0);
  let total = i32x4.splat(i32(first));
  do {
    let sums = v128.load(at);
    sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 3, 4, 5, 6));
    sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 0, 1, 4, 5));
    v128.store(at, i32x4.add(sums, total));
    total = i32x4.add(total, i32x4.shuffle(sums, sums, 3, 3, 3, 3));
  } while ((at += 16) < end);
  return load<usize>(end - 4);
}

/** @inline */
function advance(counter: usize, bytes: usize): usize {
  const before = load<usize>(counter);
  store<usize>(counter, before + bytes);
  return before;
}

/** @inline */
function blank(place: usize, apart: usize): void {
  for (let at = place; at < place + SPARE_BYTES; at += 4) {
    store<f32>(at, NaN);
    store<f32>(at + apart, NaN);
    store<f32>(at + 2 * apart, NaN);
  }
}

/**
 * Sorts the wrapped atoms that are within reach into four of six `columns`, which are `apart` bytes apart, and returns
 * where their x end. The grid's are sorted by cell. Queries are sorted by row, so that one's neighbours are still in
 * cache for the next. `table` has room for an int32 a cell and a row, and five more.
 */
export function sortAtoms(wrapped: usize, count: i32, columns: usize, apart: usize, table: usize, isGrid: bool): usize {
  const rowCells = isGrid ? nx + 1 : 1;
  const rowBytes = usize(rowCells) << 2;
  const tableEnd = table + 8 + usize(ny * nz) * rowBytes;
  const keys = columns + 4 * apart;
  // A cell is counted two places on. After the sums its next free place is one place on, and at last its start is in its own.
  const keysEnd = listKeys(wrapped, wrapped + (usize(count) << 4), isGrid ? nx : 1, rowCells, table + 4, keys, apart);
  memory.fill(table, 0, tableEnd - table);
  for (let key = keys; key < keysEnd; key += 4) advance(load<usize>(key) + 4, 4);
  if (isGrid) for (let at = table + 4 + rowBytes; at < tableEnd; at += rowBytes) store<u32>(at, SPARE_BYTES);
  const end = accumulate(table, tableEnd, columns);
  for (let key = keys; key < keysEnd; key += 4) {
    const place = advance(load<usize>(key), 4);
    const atom = load<usize>(key + apart);
    store<u32>(place, load<u32>(atom));
    store<u32>(place + apart, load<u32>(atom, BLOCK_Y));
    store<u32>(place + 2 * apart, load<u32>(atom, BLOCK_Z));
    store<u32>(place + 3 * apart, load<u32>(atom, BLOCK_IDS));
  }
  blank(end, apart);
  if (!isGrid) return end;
  for (let at = table + rowBytes; at < tableEnd - 4; at += rowBytes) blank(advance(at, SPARE_BYTES), apart);
  starts = table;
  stride = apart;
  return end;
}
