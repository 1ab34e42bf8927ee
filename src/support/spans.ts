/** Sorted, disjoint ranges of atom indices, flat: start, end (exclusive), start, end, … */
export type Spans = readonly number[];

/** Skipping fewer atoms than fill a disk page costs more in system calls than it saves. */
const SMALLEST_GAP = 340;

function extend(spans: number[], start: number, end: number): void {
  const last = spans.length - 1;
  if (last > 0 && start - spans[last] < SMALLEST_GAP) spans[last] = Math.max(spans[last], end);
  else spans.push(start, end);
}

export function spansOf(indices: Int32Array): Spans {
  const spans: number[] = [];
  for (let i = 0; i < indices.length; i++) {
    if (i > 0 && indices[i] < indices[i - 1]) return spansOf(indices.slice().sort());
    extend(spans, indices[i], indices[i] + 1);
  }
  return spans;
}

export function spansCover(outer: Spans, inner: Spans): boolean {
  if (outer === inner) return true;
  for (let i = 0, o = 0; i < inner.length; i += 2) {
    while (o < outer.length && outer[o + 1] < inner[i + 1]) o += 2;
    if (o === outer.length || outer[o] > inner[i]) return false;
  }
  return true;
}

export function spansUnion(a: Spans, b: Spans): Spans {
  if (spansCover(a, b)) return a;
  if (spansCover(b, a)) return b;
  const spans: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    if (j === b.length || (i < a.length && a[i] <= b[j])) extend(spans, a[i++], a[i++]);
    else extend(spans, b[j++], b[j++]);
  }
  return spans;
}
