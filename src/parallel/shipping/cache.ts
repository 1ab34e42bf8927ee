const CAPACITY = 2000;

/** Remembers work done on source text. It is bounded, as a notebook may redefine functions for days. */
export class TextCache<Value> {
  private readonly entries = new Map<string, Value>();

  get(text: string, make: () => Value): Value {
    let value = this.entries.get(text);
    if (value === undefined) {
      if (this.entries.size >= CAPACITY) this.entries.clear();
      this.entries.set(text, (value = make()));
    }
    return value;
  }
}
