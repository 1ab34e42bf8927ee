import { constants } from "node:os";
import { AbortError } from "../support/errors.js";

/** Ctrl-C, a batch system's time limit, and a terminal that has closed. */
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
type Signal = (typeof SIGNALS)[number];

const exitCodeOf = (signal: Signal): number => 128 + constants.signals[signal];

export const EXIT_INTERRUPTED = exitCodeOf("SIGINT");

export class Interrupted extends AbortError {
  constructor(readonly exitCode: number) {
    super("Stopped.");
  }
}

/** Gives `work` a signal that the first Ctrl-C aborts. A second one ends the process at once. */
export async function untilCtrlC<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const { signal } = controller;
  const stop = (name: Signal): void =>
    signal.aborted ? process.exit(exitCodeOf(name)) : controller.abort(new Interrupted(exitCodeOf(name)));
  for (const name of SIGNALS) process.on(name, stop);
  try {
    return await work(signal);
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    for (const name of SIGNALS) process.off(name, stop);
  }
}
