// What the code of an analysis can know of the block that it runs in.

export interface BlockContext {
  readonly scratch: Map<unknown, unknown>;
  readonly nThreads: number;
}

let context: BlockContext | undefined;

export function enterContext(next: BlockContext | undefined): void {
  context = next;
}

/** pmda's own functions of a frame that return a new value each time, which therefore need not be copied. */
export const RETURN_FRESH = new WeakSet<object>();

export function threadsInFrame(): number {
  return context?.nThreads ?? 1;
}

/**
 * A value that code in a worker may change, such as a buffer: `make` is called once a block, and later frames of the
 * block get the same value. Each analysis has its own keys. Outside a run, `make` is called every time.
 */
export function scratch<T>(key: string | symbol, make: () => T): T {
  const values = context?.scratch;
  if (!values) return make();
  if (!values.has(key)) values.set(key, make());
  return values.get(key) as T;
}
