/**
 * Merges parts that arrive in any order, along a fixed binary tree. Floating-point sums then do not depend on which
 * worker was faster, and only the parts whose neighbour is still out are held.
 */
export class OrderedMerge<T> {
  private readonly waiting = new Map<string, T>();
  private whole: { value: T } | undefined;

  constructor(
    private readonly count: number,
    private readonly combine: (left: T, right: T) => T,
  ) {}

  add(place: number, part: T): void {
    for (let width = 1; width < this.count; width *= 2, place >>= 1) {
      if ((place ^ 1) * width >= this.count) continue;
      const sibling = `${width}:${place ^ 1}`;
      if (!this.waiting.has(sibling)) return void this.waiting.set(`${width}:${place}`, part);
      const other = this.waiting.get(sibling) as T;
      this.waiting.delete(sibling);
      part = place & 1 ? this.combine(other, part) : this.combine(part, other);
    }
    this.whole = { value: part };
  }

  get result(): T {
    if (!this.whole) throw new RangeError("Not every part has arrived.");
    return this.whole.value;
  }
}
