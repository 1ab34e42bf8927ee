/** One output in several forms, by MIME type. The front end shows the richest that it knows. */
export type Bundle = Record<string, unknown> & { "text/plain": string };

/** What a notebook kernel offers the code in its cells. */
export interface Host {
  /** The stop button of the running cell. */
  stopSignal(): AbortSignal | undefined;
  /** Adds an output to the running cell. */
  show(bundle: Bundle): void;
  /** Adds an output to the running cell, and returns a function that replaces it. */
  showLive(bundle: Bundle): (next: Bundle) => void;
}

// On the global object, so that the kernel and a project's own copy of pmda agree.
const HOST = Symbol.for("pmda.host");
const slot = globalThis as { [HOST]?: Host };

export function setHost(host: Host | undefined): void {
  slot[HOST] = host;
}

/** The kernel, when this thread runs a notebook's cells. */
export function currentHost(): Host | undefined {
  return slot[HOST];
}

/** The stop button of the running cell; nothing outside a notebook. */
export function stopSignal(): AbortSignal | undefined {
  return currentHost()?.stopSignal();
}
