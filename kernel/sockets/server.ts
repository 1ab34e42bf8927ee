import { KERNEL_NAME, LANGUAGE_INFO, VERSION } from "../kernelspec.js";
import type { Answer } from "../link.js";
import { message, PROTOCOL_VERSION, type Message } from "../wire.js";
import type { CellThread } from "./cell-thread.js";
import type { Outbox } from "./outbox.js";

export interface Request {
  readonly message: Message;
  reply(sent: Message): Promise<void>;
  /** Set on a cell that was waiting when an earlier one failed. */
  aborted?: boolean;
}

interface Content {
  readonly code?: string;
  readonly cursor_pos?: number;
  readonly silent?: boolean;
  readonly store_history?: boolean;
  readonly stop_on_error?: boolean;
  readonly restart?: boolean;
}

const KERNEL_INFO = {
  status: "ok",
  protocol_version: PROTOCOL_VERSION,
  implementation: KERNEL_NAME,
  implementation_version: VERSION,
  language_info: LANGUAGE_INFO,
  banner: `pmda ${VERSION}: TypeScript on tslab, Node ${process.version}`,
  help_links: [],
};

/** Answers Jupyter's requests: those of the shell channel in order, those of the control channel at once. */
export class Server {
  private readonly waiting: Request[] = [];
  private requests = 0;
  private executionCount = 0;

  constructor(
    private readonly cells: CellThread,
    private readonly outbox: Outbox,
  ) {}

  accept(request: Request, urgent: boolean): void {
    if (urgent) void this.serve(request);
    else if (this.waiting.push(request) === 1) void this.serveWaiting();
  }

  private async serveWaiting(): Promise<void> {
    for (; this.waiting.length > 0; this.waiting.shift()) await this.serve(this.waiting[0]);
  }

  private async serve(request: Request): Promise<void> {
    const { header } = request.message;
    const kind = header.msg_type.replace(/_request$/, "");
    this.outbox.publish("status", { execution_state: "busy" }, header);
    const answer = await this.answer(kind, request);
    await this.outbox.drained();
    if (answer) await request.reply(message(`${kind}_reply`, answer, header));
    this.outbox.publish("status", { execution_state: "idle" }, header);
    if (kind === "shutdown") await this.cells.exit();
  }

  private async answer(kind: string, request: Request): Promise<Answer | undefined> {
    const { code = "", cursor_pos: cursor = 0, restart = false } = request.message.content as Content;
    switch (kind) {
      case "execute":
        return request.aborted ? { status: "aborted" } : this.execute(request.message);
      case "complete":
      case "inspect":
      case "is_complete":
        return this.cells.ask({ kind, id: ++this.requests, code, cursor });
      case "interrupt":
        void this.cells.stop();
        return { status: "ok" };
      case "kernel_info":
        return KERNEL_INFO;
      case "comm_info":
        return { status: "ok", comms: {} };
      case "history":
        return { status: "ok", history: [] };
      case "shutdown":
        return { status: "ok", restart };
      default:
        return undefined;
    }
  }

  private async execute({ header, content }: Message): Promise<Answer> {
    const { code = "", silent = false, store_history = true, stop_on_error = true } = content as Content;
    if (!silent && store_history) this.executionCount++;
    const execution_count = this.executionCount;
    this.outbox.beginCell(header, silent);
    if (!silent) this.outbox.publish("execute_input", { code, execution_count });
    const { status, ...failure } = await this.cells.ask({
      kind: "execute",
      id: ++this.requests,
      code,
      count: execution_count,
    });
    if (status === "ok") return { status, execution_count, payload: [], user_expressions: {} };
    if (!silent) this.outbox.publish("error", failure);
    if (stop_on_error && !silent) for (const request of this.waiting) request.aborted = true;
    return { status, execution_count, ...failure };
  }
}
