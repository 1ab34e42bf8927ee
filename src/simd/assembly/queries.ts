// The batch of points whose neighbours are being looked for, in columns. A query's owner is its offset in them.

export const BATCH_BYTES: usize = 4 * 128;

/** An owner after the last, whose x is NaN. */
export const NOBODY = BATCH_BYTES;
const COLUMN_BYTES = i32(BATCH_BYTES) + 16;

export const QUERY_X = memory.data(COLUMN_BYTES, 16);
store<f32>(QUERY_X + NOBODY, NaN);
export const QUERY_Y = memory.data(COLUMN_BYTES, 16);
export const QUERY_Z = memory.data(COLUMN_BYTES, 16);
export const QUERY_IDS = memory.data(COLUMN_BYTES, 16);
/** For half the shell: the address of the atom that follows the query in the grid. */
export const QUERY_NEXT = memory.data(COLUMN_BYTES, 16);
/** For a list of pairs: the lattice vector that makes the query of its atom, as three float64. */
export const QUERY_SHIFTS = memory.data(6 * COLUMN_BYTES, 16);
