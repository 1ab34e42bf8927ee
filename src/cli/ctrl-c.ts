import { AbortError } from "../support/errors.js";

/** A signal that the first Ctrl-C aborts. A second one ends the process at once. */
export function ctrlC(): AbortSignal {
  const controller = new AbortController();
  process.once("SIGINT", () => controller.abort(new AbortError("Stopped.")));
  return controller.signal;
}
