// Copies between a flat x y z array of all atoms and one of just the listed atoms, in the list's order.

export function gatherTriples(
  all: Float32Array,
  atoms: Int32Array,
  out: Float32Array = new Float32Array(3 * atoms.length),
): Float32Array {
  for (let i = 0, to = 0; i < atoms.length; i++, to += 3) {
    const from = 3 * atoms[i];
    out[to] = all[from];
    out[to + 1] = all[from + 1];
    out[to + 2] = all[from + 2];
  }
  return out;
}

export function scatterTriples(listed: Float32Array, atoms: Int32Array, all: Float32Array): void {
  for (let i = 0, from = 0; i < atoms.length; i++, from += 3) {
    const to = 3 * atoms[i];
    all[to] = listed[from];
    all[to + 1] = listed[from + 1];
    all[to + 2] = listed[from + 2];
  }
}
