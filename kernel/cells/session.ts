import { setImmediate as nextTurn } from "node:timers/promises";
import { setHost } from "../../src/display/host.js";
import { warmUp } from "../../src/parallel/backends/threads.js";
import { usableCores } from "../../src/parallel/cores.js";
import type { Answer, CodeQuestion, Report, SharedState } from "../link.js";
import { Compiler } from "./compiler.js";
import { Outputs } from "./outputs.js";
import { provideModules } from "./packages.js";
import { RunningCell, stoppedError } from "./running-cell.js";
import { failureOf } from "./traceback.js";
import { Workspace } from "./workspace.js";

type Execute = Extract<CodeQuestion, { kind: "execute" }>;

/** A notebook that is only being read should not hold a thread for every core of a large machine. */
const MOST_WARMED = 16;

/** Compiles and runs a notebook's cells, one at a time. */
export class Session {
  private readonly compiler = new Compiler();
  private readonly workspace = new Workspace();
  private readonly outputs: Outputs;
  private cell?: RunningCell;

  constructor(
    private readonly state: SharedState,
    report: (message: Report) => void,
  ) {
    const outputs = (this.outputs = new Outputs(report));
    provideModules();
    setHost({
      stopSignal: () => this.cell?.signal,
      show: (bundle) => outputs.show(bundle),
      showLive: (bundle) => outputs.showLive(bundle),
    });
    process.on("uncaughtException", (error) => this.reportStray(error));
    process.on("unhandledRejection", (reason) => this.reportStray(reason));
    this.listenForSigint();
  }

  /** Does the slow part of the first cell while the user is still typing it. */
  async warmUp(): Promise<void> {
    // If workers cannot start, the first run says so.
    warmUp(Math.min(usableCores(), MOST_WARMED)).catch(() => {});
    await import("../../src/index.js");
    this.compiler.compile('import * as pmda from "pmda"; import * as aq from "arquero"; [pmda, aq.table({})]');
  }

  handle(question: CodeQuestion, answer: (content: Answer) => void): void {
    try {
      if (question.kind === "execute") this.execute(question, answer);
      else if (question.kind === "is_complete") answer(this.compiler.isComplete(question.code));
      else answer(this.compiler[question.kind](question.code, question.cursor));
    } catch (error) {
      answer(this.failure(error));
    }
  }

  stop(id: number | undefined): void {
    if (id === this.cell?.id) this.cell?.stop();
  }

  private execute({ id, code, count }: Execute, answer: (content: Answer) => void): void {
    this.outputs.beginCell();
    const compiled = this.compiler.compile(code);
    const runnable = this.workspace.load(compiled, `In[${count}]`, this.compiler.folder);
    if (this.state.stopped === id) throw stoppedError();
    // Even if the cell fails: the variables that it has set by then are kept.
    compiled.commit();
    const cell = new RunningCell(id, (failure) => {
      this.state.running = 0;
      this.cell = undefined;
      this.listenForSigint();
      if (failure) runnable.markUnset();
      answer(failure ? this.failure(failure.thrown) : { status: "ok" });
    });
    const run = async (): Promise<void> => {
      // Warnings come a tick late, and belong before the result or the error.
      const value = await runnable.run(cell.stoppable).finally(nextTurn);
      if (this.cell === cell) this.outputs.showResult(value, count);
    };
    this.cell = cell;
    this.state.running = id;
    run().then(
      () => cell.end(),
      (thrown) => {
        if (thrown?.code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") cell.end({ thrown });
        else cell.stop();
      },
    );
  }

  private readonly onSigint = (): void => this.stop(this.cell?.id);

  /** Node takes the listeners away while a cell's code starts, and does not put them back if that is cut short. */
  private listenForSigint(): void {
    if (!process.listeners("SIGINT").includes(this.onSigint)) process.on("SIGINT", this.onSigint);
  }

  private failure(thrown: unknown): Answer {
    return { status: "error", ...failureOf(thrown, this.workspace.sources) };
  }

  /** An error from a timer or a promise that nothing awaits must not end the kernel. */
  private reportStray(thrown: unknown): void {
    this.outputs.print("stderr", `Uncaught ${failureOf(thrown, this.workspace.sources).traceback.join("\n")}\n`);
  }
}
