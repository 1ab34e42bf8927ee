// Set operations on lists of atom or residue indices. Results are ascending, without repeats.

/** 0, 1, 2, … */
export function counting(length: number): Int32Array {
  const indices = new Int32Array(length);
  for (let i = 0; i < length; i++) indices[i] = i;
  return indices;
}

export function isAscending(indices: Int32Array): boolean {
  for (let i = 1; i < indices.length; i++) if (indices[i] <= indices[i - 1]) return false;
  return true;
}

export function ascending(indices: Int32Array): Int32Array {
  return isAscending(indices)
    ? indices
    : indices
        .slice()
        .sort()
        .filter((index, i, sorted) => i === 0 || index !== sorted[i - 1]);
}

/** The indices in either list for which `keep` holds. */
export function mergeSets(
  first: Int32Array,
  second: Int32Array,
  keep: (inFirst: boolean, inSecond: boolean) => boolean,
): Int32Array {
  const [a, b] = [ascending(first), ascending(second)];
  const merged = new Int32Array(a.length + b.length);
  let count = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const index = Math.min(i < a.length ? a[i] : Infinity, j < b.length ? b[j] : Infinity);
    const inFirst = i < a.length && a[i] === index;
    const inSecond = j < b.length && b[j] === index;
    if (keep(inFirst, inSecond)) merged[count++] = index;
    if (inFirst) i++;
    if (inSecond) j++;
  }
  return merged.slice(0, count);
}

export function sameIndices(a: Int32Array, b: Int32Array): boolean {
  return a === b || (a.length === b.length && a.every((index, i) => index === b[i]));
}
