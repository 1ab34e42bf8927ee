// Atoms sorted by grid cell into separate x, y and z arrays. Cells are thin along x and numbered x first, so the
// candidates from one row of cells are one contiguous run.

export let origin: v128 = f32x4.splat(0);
export let corner: v128 = f32x4.splat(0);
export let cellsPerLength: v128 = f32x4.splat(0);
export let lastCell: v128 = f32x4.splat(0);
export let nx: i32, ny: i32, nz: i32;
export let widthY: f32, widthZ: f32;

// The rows along y that this thread owns. Atoms in other rows are left out of the grid.
export let firstOwnY: i32, lastOwnY: i32;

// By sorted place: coordinates, the atom's number and its tag. `starts` holds each cell's first place.
export let xs: usize, ys: usize, zs: usize, atoms: usize, tags: usize, starts: usize;
export let filled: i32;

// V8 builds a vector constant anew at each use, from several instructions. One in memory is a single load.
const CONSTANTS = memory.data<i32>([0x4b000000, 0x4b000000, 0x4b000000, 0x4b000000, -1, -1, -1, 0], 16);

export function setGrid(bounds: usize, cellsX: i32, cellsY: i32, cellsZ: i32, part: i32, parts: i32): void {
  origin = v128.load(bounds);
  corner = v128.load(bounds, 16);
  nx = cellsX;
  ny = cellsY;
  nz = cellsZ;
  const cells = f32x4(f32(nx), f32(ny), f32(nz), 1);
  const extent = f32x4.pmax(f32x4.sub(corner, origin), f32x4.splat(1e-3));
  cellsPerLength = f32x4.replace_lane(f32x4.div(cells, extent), 3, 0);
  lastCell = f32x4.sub(cells, f32x4.splat(1));
  widthY = f32x4.extract_lane(extent, 1) / f32(ny);
  widthZ = f32x4.extract_lane(extent, 2) / f32(nz);
  firstOwnY = i32((i64(ny) * part) / parts);
  lastOwnY = i32((i64(ny) * (part + 1)) / parts) - 1;
}

/** @inline */
export function pointAt(wrapped: usize): v128 {
  // The atom's number would be a denormal float, which is slow.
  return v128.and(v128.load(wrapped), v128.load(CONSTANTS, 16));
}

/** @inline */
export function floorWithin(values: v128, last: v128): v128 {
  // Adding 2^23 leaves a whole number in the low bits, without the checks of a conversion.
  const magic = v128.load(CONSTANTS);
  const clamped = f32x4.floor(f32x4.pmin(last, f32x4.pmax(f32x4.splat(0), values)));
  return i32x4.sub(f32x4.add(clamped, magic), magic);
}

/** @inline */
export function cellOf(point: v128): v128 {
  return floorWithin(f32x4.mul(f32x4.sub(point, origin), cellsPerLength), lastCell);
}

/** @inline */
export function rowOf(cell: v128): i32 {
  return i32x4.extract_lane(cell, 2) * ny + i32x4.extract_lane(cell, 1);
}

/** @inline */
export function isOwn(cell: v128): bool {
  const y = i32x4.extract_lane(cell, 1);
  return y >= firstOwnY && y <= lastOwnY;
}

/** Turns counts, stored from `table` + 8, into the next free place of each key, stored from `table` + 4. */
function accumulate(table: usize, keys: i32): i32 {
  let total = 0;
  for (let at = table + 8, end = at + (usize(keys) << 2); at < end; at += 4) {
    total += load<i32>(at);
    store<i32>(at, total);
  }
  return total;
}

/** @inline */
function increment(at: usize): i32 {
  const before = load<i32>(at);
  store<i32>(at, before + 1);
  return before;
}

/** Sorts the atoms into `columns`, six arrays `stride` bytes apart. `table` has room for an int32 a cell, and two more. */
export function fillGrid(
  wrapped: usize,
  count: i32,
  tagsByAtom: usize,
  columns: usize,
  stride: usize,
  table: usize,
): void {
  xs = columns;
  ys = xs + stride;
  zs = ys + stride;
  atoms = zs + stride;
  tags = atoms + stride;
  starts = table;
  const keys = tags + stride;
  memory.fill(table, 0, usize(nx * ny * nz + 2) << 2);
  for (let atom = 0; atom < count; atom++) {
    const cell = cellOf(pointAt(wrapped + (usize(atom) << 4)));
    const key = isOwn(cell) ? rowOf(cell) * nx + i32x4.extract_lane(cell, 0) : -1;
    store<i32>(keys + (usize(atom) << 2), key);
    if (key >= 0) increment(table + (usize(key) << 2) + 8);
  }
  filled = accumulate(table, nx * ny * nz);
  for (let atom = 0; atom < count; atom++, wrapped += 16) {
    const key = load<i32>(keys + (usize(atom) << 2));
    if (key < 0) continue;
    const place = usize(increment(table + (usize(key) << 2) + 4)) << 2;
    store<f32>(xs + place, load<f32>(wrapped));
    store<f32>(ys + place, load<f32>(wrapped, 4));
    store<f32>(zs + place, load<f32>(wrapped, 8));
    store<i32>(atoms + place, atom);
    if (tagsByAtom) store<i32>(tags + place, load<i32>(tagsByAtom + (usize(atom) << 2)));
  }
}

/** Copies atoms to `sorted` in the order of their rows, so that one's neighbours are still in cache for the next. */
export function sortByRow(wrapped: usize, count: i32, sorted: usize, table: usize): void {
  const end = wrapped + (usize(count) << 4);
  memory.fill(table, 0, usize(ny * nz + 2) << 2);
  for (let at = wrapped; at < end; at += 16) increment(table + (usize(rowOf(cellOf(pointAt(at)))) << 2) + 8);
  accumulate(table, ny * nz);
  for (let at = wrapped; at < end; at += 16) {
    const place = increment(table + (usize(rowOf(cellOf(pointAt(at)))) << 2) + 4);
    v128.store(sorted + (usize(place) << 4), v128.load(at));
  }
}
