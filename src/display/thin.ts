/**
 * At most about `limit` of `rows` (ordered along x) that draw the same line as all of them. Each stretch keeps its
 * lowest and highest point and its first gap, and the line keeps both ends.
 */
export function thin(rows: readonly number[], y: ArrayLike<number>, limit: number): readonly number[] {
  if (rows.length <= limit) return rows;
  const stretches = Math.max(1, Math.floor(limit / 2));
  const kept = new Set([0, rows.length - 1]);
  for (let stretch = 0; stretch < stretches; stretch++) {
    const end = Math.floor(((stretch + 1) * rows.length) / stretches);
    let [lowest, highest, gap] = [-1, -1, -1];
    for (let at = Math.floor((stretch * rows.length) / stretches); at < end; at++) {
      const value = y[rows[at]];
      if (!Number.isFinite(value)) {
        if (gap < 0) gap = at;
        continue;
      }
      if (lowest < 0 || value < y[rows[lowest]]) lowest = at;
      if (highest < 0 || value > y[rows[highest]]) highest = at;
    }
    for (const at of [lowest, highest, gap]) if (at >= 0) kept.add(at);
  }
  return [...kept].sort((a, b) => a - b).map((at) => rows[at]);
}
