// Sends what an analysis prints, and its warnings, to the caller: a worker's own output would miss the notebook's cell.
import { Console } from "node:console";
import { Writable } from "node:stream";
import { now } from "../support/stopwatch.js";
import { withWarningsTo } from "../support/warn.js";
import type { Dropped, Printed } from "./block-job.js";

const METHODS = ["log", "info", "debug", "warn", "error", "dir", "table", "trace", "assert"] as const;
const BURST = 100;
const LINES_PER_SECOND = 10;

/** Lets a burst of lines through, and then a few a second. */
export class PrintThrottle {
  dropped = 0;
  private allowance = BURST;
  private checkedAt = now();

  /** Whether the next line may pass. If not, it counts as dropped. */
  admit(): boolean {
    const time = now();
    this.allowance = Math.min(BURST, this.allowance + (time - this.checkedAt) * LINES_PER_SECOND);
    this.checkedAt = time;
    const admitted = this.allowance >= 1;
    if (admitted) this.allowance--;
    else this.dropped++;
    return admitted;
  }
}

export class ConsoleRelay {
  private readonly throttle = new PrintThrottle();
  private readonly warned = new Set<string>();
  private readonly methods: Record<string, (...args: unknown[]) => void> = {};
  private formatter: Console | undefined;

  constructor(private readonly emit: (message: Printed | Dropped) => void) {
    for (const name of METHODS) {
      this.methods[name] = (...args) => {
        if ((name === "assert" && args[0]) || !this.throttle.admit()) return;
        this.formatter ??= new Console({ stdout: this.sink("stdout"), stderr: this.sink("stderr"), colorMode: false });
        Reflect.apply(this.formatter[name], this.formatter, args);
      };
    }
  }

  /** Runs synchronous `work` with the console and warnings relayed. */
  during<T>(work: () => T): T {
    const original = Object.fromEntries(METHODS.map((name) => [name, console[name]]));
    Object.assign(console, this.methods);
    try {
      return withWarningsTo((text) => this.warn(text), work);
    } finally {
      Object.assign(console, original);
    }
  }

  finish(): void {
    if (this.throttle.dropped) this.emit({ kind: "dropped", lines: this.throttle.dropped });
  }

  private warn(text: string): void {
    if (!this.warned.has(text)) this.emit({ kind: "printed", stream: "warning", text });
    this.warned.add(text);
  }

  private sink(stream: "stdout" | "stderr"): Writable {
    return new Writable({
      decodeStrings: false,
      write: (text: string, _encoding, done) => {
        this.emit({ kind: "printed", stream, text: text.replace(/\n$/, "") });
        done();
      },
    });
  }
}
