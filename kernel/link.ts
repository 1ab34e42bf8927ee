// What passes between the thread that runs cells and the thread that holds the sockets.

export interface ThreadData {
  readonly connectionFile: string;
  readonly state: SharedArrayBuffer;
}

export interface Failure {
  readonly ename: string;
  readonly evalue: string;
  readonly traceback: readonly string[];
}

/** The content of a reply. */
export type Answer = ({ status: "error" } & Failure) | { status: string; [field: string]: unknown };

/** `id` numbers the requests, from 1. A stop names the request to stop. */
export type CodeQuestion =
  | { kind: "execute"; id: number; code: string; count: number }
  | { kind: "complete" | "inspect" | "is_complete"; id: number; code: string; cursor: number };
export type Question = CodeQuestion | { kind: "stop"; id: number } | { kind: "exit"; id: number };

export type DisplayType = "display_data" | "update_display_data" | "execute_result";
export type StreamName = "stdout" | "stderr";

export type Report =
  | { kind: "answer"; id: number; content: Answer }
  | { kind: "exiting" }
  | { kind: "stream"; name: StreamName; text: string }
  | { kind: "display"; type: DisplayType; json: string };

const [RUNNING, STOPPED, CLOSED] = [0, 1, 2];

/** What each thread must be able to see while the other is too busy for messages. */
export class SharedState {
  private readonly slots: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(12)) {
    this.slots = new Int32Array(buffer);
  }

  /** The request whose code is running, or 0. The compiler's time does not count: it must never be cut short. */
  get running(): number {
    return Atomics.load(this.slots, RUNNING);
  }

  set running(id: number) {
    Atomics.store(this.slots, RUNNING, id);
  }

  /** The last request that the user asked to stop. */
  get stopped(): number {
    return Atomics.load(this.slots, STOPPED);
  }

  set stopped(id: number) {
    Atomics.store(this.slots, STOPPED, id);
  }

  markSocketsClosed(): void {
    Atomics.store(this.slots, CLOSED, 1);
    Atomics.notify(this.slots, CLOSED);
  }

  waitForSocketsClosed(timeoutMs: number): void {
    Atomics.wait(this.slots, CLOSED, 0, timeoutMs);
  }
}
