import { Session } from "node:inspector";
import { setTimeout as sleep } from "node:timers/promises";
import type { MessagePort } from "node:worker_threads";
import type { Answer, CodeQuestion, Question, Report, SharedState } from "../link.js";
import type { Outbox } from "./outbox.js";

/** How long a cell has to heed a stop before its code is cut short. */
const PATIENCE_MS = 600;
const EXIT_MS = 3000;

/** The main thread, which runs the cells, as the sockets' thread sees it. */
export class CellThread {
  private asked?: { readonly id: number; readonly resolve: (answer: Answer) => void };
  private inspector?: Session;

  constructor(
    private readonly port: MessagePort,
    private readonly state: SharedState,
    outbox: Outbox,
    onExiting: () => void,
  ) {
    port.on("message", (report: Report) => {
      if (report.kind === "stream") outbox.stream(report.name, report.text);
      else if (report.kind === "display") outbox.display(report.type, JSON.parse(report.json));
      else if (report.kind === "exiting") onExiting();
      else if (report.id === this.asked?.id) {
        this.asked.resolve(report.content);
        this.asked = undefined;
      }
    });
  }

  /** One question at a time. */
  ask(question: CodeQuestion): Promise<Answer> {
    return new Promise((resolve) => {
      this.asked = { id: question.id, resolve };
      this.post(question);
    });
  }

  /** Asks the running cell to stop, and cuts its code short for as long as it does not. */
  async stop(): Promise<void> {
    const id = this.asked?.id;
    if (id === undefined || this.state.stopped === id) return;
    this.state.stopped = id;
    while (this.asked?.id === id) {
      this.post({ kind: "stop", id });
      const since = this.state.running;
      await sleep(PATIENCE_MS);
      if (since === id && this.state.running === id) await this.cutShort();
    }
  }

  async exit(): Promise<void> {
    this.post({ kind: "exit", id: 0 });
    void this.stop();
    await sleep(EXIT_MS);
    process.kill(process.pid, "SIGKILL");
  }

  /** Unwinds whatever JavaScript the main thread is running. Only the inspector can do so from outside. */
  private cutShort(): Promise<unknown> {
    const inspector = (this.inspector ??= new Session());
    inspector.connectToMainThread();
    const done = new Promise((resolve) => inspector.post("Runtime.terminateExecution", resolve));
    // A session left open would make the process wait for "the debugger" at exit.
    return Promise.race([done, sleep(PATIENCE_MS)]).finally(() => inspector.disconnect());
  }

  private post(question: Question): void {
    this.port.postMessage(question);
  }
}
