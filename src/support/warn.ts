type Sink = (message: string) => void;

let sink: Sink = (message) => process.emitWarning(message, "PmdaWarning");

/** Tells the user of something that does not stop the work, as a process warning named `PmdaWarning`. */
export function warn(message: string): void {
  sink(message);
}

/** Runs synchronous `work` with its warnings sent to `target`. */
export function withWarningsTo<T>(target: Sink, work: () => T): T {
  const previous = sink;
  sink = target;
  try {
    return work();
  } finally {
    sink = previous;
  }
}

/** Runs synchronous `work` whose warnings have been given before. */
export function quietly<T>(work: () => T): T {
  return withWarningsTo(() => undefined, work);
}
