import type { Kernel, KernelMessage } from "@jupyterlab/services";
import { PmdaError } from "../../src/support/errors.js";

/** An output as a notebook file holds it. */
export type Output =
  | { output_type: "stream"; name: string; text: string }
  | { output_type: "display_data"; data: Record<string, unknown>; metadata: object }
  | { output_type: "execute_result"; data: Record<string, unknown>; metadata: object; execution_count: number }
  | { output_type: "error"; ename: string; evalue: string; traceback: string[] };

export interface CellResult {
  readonly status: string;
  readonly executionCount: number | null;
  readonly outputs: Output[];
}

export interface ExecuteOptions {
  readonly silent?: boolean;
  readonly stopOnError?: boolean;
  /** Sees each output as it comes, and again whenever a live one is replaced. */
  readonly onOutput?: (output: Output, live: boolean) => void;
}

/** How a kernel is reached. */
export interface Link {
  readonly connection: Kernel.IKernelConnection;
  /** Resolves, with the cause, if the kernel is lost. */
  readonly lost: Promise<string>;
  interrupt(): Promise<unknown>;
  close(): Promise<void>;
}

export class KernelError extends PmdaError {}

/** Runs `work` without the debugging lines that @jupyterlab/services would put on stdout. */
export async function quietly<T>(work: () => T | Promise<T>): Promise<T> {
  const { debug } = console;
  console.debug = () => {};
  try {
    return await work();
  } finally {
    console.debug = debug;
  }
}

/** A running kernel, here or on a Jupyter server. */
export class KernelClient {
  private readonly displays = new Map<string, Output[]>();

  constructor(readonly link: Link) {}

  /** Resolves once the kernel answers, and closes the link if it never does. */
  async ready(): Promise<this> {
    try {
      await this.whileAlive(this.link.connection.info);
      return this;
    } catch (error) {
      await this.link.close();
      throw error;
    }
  }

  /** Fails, rather than waits for ever, when the kernel is lost. */
  private async whileAlive<T>(work: Promise<T>): Promise<T> {
    const lost = this.link.lost.then((cause) => Promise.reject(new KernelError(`The kernel ${cause}`)));
    return Promise.race([work, lost]);
  }

  async execute(
    code: string,
    { silent = false, stopOnError = true, onOutput }: ExecuteOptions = {},
  ): Promise<CellResult> {
    const outputs: Output[] = [];
    const request = { code, silent, allow_stdin: false, stop_on_error: stopOnError };
    const future = this.link.connection.requestExecute(request);
    future.onIOPub = (message) => this.collect(message, outputs, onOutput);
    const { content } = await this.whileAlive(future.done);
    return { status: content.status, executionCount: content.execution_count ?? null, outputs };
  }

  private collect(message: KernelMessage.IIOPubMessage, outputs: Output[], onOutput: ExecuteOptions["onOutput"]): void {
    const type = message.header.msg_type;
    const { transient, ...content } = message.content as { transient?: { display_id?: string } };
    const id = transient?.display_id;
    if (type === "update_display_data") {
      for (const shown of this.displays.get(id ?? "") ?? []) {
        Object.assign(shown, content);
        onOutput?.(shown, true);
      }
    }
    if (!["stream", "display_data", "execute_result", "error"].includes(type)) return;
    const output = { output_type: type, ...content } as Output;
    onOutput?.(output, id !== undefined);
    if (id !== undefined) this.displays.set(id, [...(this.displays.get(id) ?? []), output]);
    const last = outputs.at(-1);
    if (output.output_type === "stream" && last?.output_type === "stream" && last.name === output.name)
      last.text += output.text;
    else outputs.push(output);
  }
}
