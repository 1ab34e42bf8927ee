import { type ChildProcess, spawn, type StdioOptions } from "node:child_process";
import type { Socket } from "node:net";
import { BackendError } from "../../../support/errors.js";
import { killGroup } from "./kill-group.js";

const KEPT_CHARACTERS = 8000;
/** A process that the dead one started may hold its pipes open. */
const LAST_WORDS_MS = 200;

export interface Ending {
  /** Such as "it was killed by SIGKILL". */
  readonly how: string;
  /** The end of what it wrote to stderr. */
  readonly stderr: string;
  /** Why it could not start, if it could not. */
  readonly error?: NodeJS.ErrnoException;
}

function start(command: string, args: readonly string[], stdio: StdioOptions): ChildProcess {
  try {
    return spawn(command, args, { stdio, detached: process.platform !== "win32", windowsHide: true });
  } catch (cause) {
    // Node throws for some causes, and emits an error for others.
    throw new BackendError(`${command} cannot be run (${(cause as NodeJS.ErrnoException).code}).`, { cause });
  }
}

/** A helper process that Ctrl-C does not reach, and that keeps this one alive only while it is held. */
export class PipedProcess {
  readonly ended: Promise<Ending>;
  private readonly child: ChildProcess;
  private holds = 0;

  constructor(command: string, args: readonly string[], stdio: StdioOptions) {
    const child = (this.child = start(command, args, stdio));
    let stderr = "";
    child.stderr?.setEncoding("utf8").on("data", (text) => (stderr = (stderr + text).slice(-KEPT_CHARACTERS)));
    this.ended = new Promise<Ending>((resolve) => {
      child.on("error", (error) => resolve({ how: `it could not start (${error.message})`, stderr, error }));
      child.on("exit", (code, signal) => {
        const how = signal ? `it was killed by ${signal}` : `it exited with code ${code}`;
        const patience = setTimeout(() => resolve({ how, stderr }), LAST_WORDS_MS);
        child.on("close", () => (clearTimeout(patience), resolve({ how, stderr })));
      });
    }).finally(() => this.pipes.forEach((pipe) => pipe.destroy()));
    // A broken pipe means that the process has ended, and `ended` says how.
    for (const pipe of this.pipes) pipe.on("error", () => undefined);
    this.setHeld(false);
  }

  /** Undefined if the system had no descriptors left. */
  pipe(descriptor: number): Socket | undefined {
    return this.child.stdio?.[descriptor] as Socket | undefined;
  }

  /** Keeps this process alive until `work` settles. */
  async hold<T>(work: Promise<T>): Promise<T> {
    if (this.holds++ === 0) this.setHeld(true);
    try {
      return await work;
    } finally {
      if (--this.holds === 0) this.setHeld(false);
    }
  }

  kill(): void {
    const { pid, exitCode, signalCode } = this.child;
    if (pid && exitCode === null && signalCode === null) killGroup(pid);
  }

  private get pipes(): Socket[] {
    return (this.child.stdio ?? []).filter(Boolean) as Socket[];
  }

  private setHeld(isHeld: boolean): void {
    for (const handle of [this.child, ...this.pipes]) handle[isHeld ? "ref" : "unref"]();
  }
}
