import { randomUUID } from "node:crypto";
import { createRequire } from "node:module";
import { StringDecoder } from "node:string_decoder";
import type { Bundle } from "../../src/display/host.js";
import { bundlesOf } from "../../src/display/views.js";
import type { DisplayType, Report, StreamName } from "../link.js";

/** Turns what this process prints, warns of and displays into outputs of the latest cell. */
export class Outputs {
  private readonly warned = new Set<string>();

  constructor(private readonly report: (message: Report) => void) {
    this.capture("stdout");
    this.capture("stderr");
    process.removeAllListeners("warning").on("warning", (warning) => this.warn(warning));
    // The hook behind `display` and `newDisplay` of "tslab".
    createRequire(import.meta.url)("tslab/dist/jupyter.js").lastWriteDisplayData = (content: object, update: boolean) =>
      this.send(update ? "update_display_data" : "display_data", content);
  }

  beginCell(): void {
    this.warned.clear();
  }

  print(name: StreamName, text: string): void {
    if (text) this.report({ kind: "stream", name, text });
  }

  show(data: Bundle): void {
    this.send("display_data", { data });
  }

  showLive(data: Bundle): (next: Bundle) => void {
    const transient = { display_id: randomUUID() };
    this.send("display_data", { data, transient });
    return (next) => this.send("update_display_data", { data: next, transient });
  }

  /** A cell has one result, so the other views of its value come first, as displays. */
  showResult(value: unknown, count: number): void {
    if (value === undefined) return;
    const bundles = bundlesOf(value);
    const data = bundles.pop();
    for (const bundle of bundles) this.show(bundle);
    if (data) this.send("execute_result", { data, execution_count: count });
  }

  private send(type: DisplayType, content: object): void {
    this.report({ kind: "display", type, json: JSON.stringify({ metadata: {}, ...content }) });
  }

  private warn({ name, message }: Error): void {
    if (name === "ExperimentalWarning" || this.warned.has(message)) return;
    this.warned.add(message);
    this.print("stderr", `${name === "PmdaWarning" ? "Warning" : name}: ${message}\n`);
  }

  private capture(name: StreamName): void {
    const decoder = new StringDecoder();
    // Jupyter may have been started in a terminal, but a cell's output is not one.
    process[name].isTTY = false;
    process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      this.print(name, typeof chunk === "string" ? chunk : decoder.write(Buffer.from(chunk)));
      const written = rest.at(-1);
      if (typeof written === "function") process.nextTick(written);
      return true;
    };
  }
}
