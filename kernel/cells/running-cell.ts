import { setMaxListeners } from "node:events";
import { AbortError } from "../../src/support/errors.js";

/** After a stop, how long a run has to wind down and fail by itself. */
const WIND_DOWN_MS = 500;

export const stoppedError = (): Error => new AbortError("The cell was stopped.");

/** The stop button of one cell. */
export class RunningCell {
  private readonly controller = new AbortController();
  private rejectAwaited?: (error: Error) => void;
  private ended = false;

  /** @param onEnd Called once, with what the cell threw, if it did. */
  constructor(
    readonly id: number,
    private readonly onEnd: (failure?: { thrown: unknown }) => void,
  ) {
    setMaxListeners(0, this.signal);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** What the cell awaits in place of `awaited`. A stop makes it fail, and the cell never gets past a later one. */
  readonly stoppable = (awaited: unknown): Promise<unknown> => {
    return new Promise((resolve, reject) => {
      const settled = Promise.resolve(awaited);
      if (this.signal.aborted) return void settled.catch(() => {});
      this.rejectAwaited = reject;
      settled.then((value) => (this.signal.aborted ? reject(stoppedError()) : resolve(value)), reject);
    });
  };

  stop(): void {
    if (this.signal.aborted) return this.giveUp();
    setTimeout(() => this.giveUp(), WIND_DOWN_MS);
    this.controller.abort(stoppedError());
  }

  end(failure?: { thrown: unknown }): void {
    if (this.ended) return;
    this.ended = true;
    this.onEnd(failure);
  }

  /** Does not wait for the cell's promise: code that was cut short never settles it. */
  private giveUp(): void {
    this.rejectAwaited?.(stoppedError());
    setImmediate(() => this.end({ thrown: stoppedError() }));
  }
}
