import type { Command } from "commander";
import { dirname, resolve } from "node:path";
import type { KernelClient } from "../../../kernel/client/kernel.js";
import { executeNotebook, readNotebook, writeNotebook } from "../../../kernel/client/notebook.js";
import { FileError } from "../../support/errors.js";
import { untilCtrlC } from "../ctrl-c.js";
import { OutputPrinter } from "../output-printer.js";

interface Options {
  readonly output?: string;
  readonly server?: string;
}

export function addRun(program: Command): void {
  program
    .command("run")
    .summary("execute a notebook")
    .description("Execute a notebook in its own folder and print its outputs. Stops at the first cell that fails.")
    .argument("<notebook>", "an .ipynb file; it is left as it is")
    .option("-o, --output <file>", "write the executed notebook here, even if a cell fails")
    .option("--server <url>", "use a kernel of this Jupyter server; its token goes in the URL or in JUPYTER_TOKEN")
    .action((path: string, options: Options) => untilCtrlC((signal) => run(path, options, signal)));
}

async function startKernel(folder: string, server: string | undefined): Promise<KernelClient> {
  if (server === undefined) return (await import("../../../kernel/client/local.js")).startLocalKernel(folder);
  return (await import("../../../kernel/client/remote.js")).startRemoteKernel(server, folder);
}

async function run(path: string, { output, server }: Options, signal: AbortSignal): Promise<void> {
  const notebook = readNotebook(path);
  // Before the work, so that a bad path does not cost hours of it.
  if (output !== undefined) writeNotebook(output, notebook);
  const kernel = await startKernel(dirname(resolve(path)), server);
  signal.addEventListener("abort", () => void kernel.link.interrupt().catch(() => {}));
  const printer = new OutputPrinter();
  try {
    const failed = await executeNotebook(notebook, kernel, { signal, onOutput: printer.print.bind(printer) });
    signal.throwIfAborted();
    if (failed) throw new FileError(path, `code cell ${failed.number} failed: ${failed.reason}`);
  } finally {
    printer.finish();
    await kernel.link.close();
    if (output !== undefined) {
      writeNotebook(output, notebook);
      console.log("The executed notebook is %s", output);
    }
  }
}
