import { stripVTControlCharacters } from "node:util";
import type { Output } from "../../kernel/client/kernel.js";
import { CLEAR_LINE } from "../display/progress.js";

/** Prints a notebook's outputs as text, as they come. */
export class OutputPrinter {
  /** An output that is still being updated, such as progress. Its last state is printed when another one comes. */
  private live?: Output;

  print(output: Output, isLive: boolean): void {
    if (output !== this.live) this.finish();
    if (!isLive) return write(output);
    this.live = output;
    const line = textOf(output).split("\n", 1)[0];
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }

  finish(): void {
    if (!this.live) return;
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
    write(this.live);
    this.live = undefined;
  }
}

function textOf(output: Output): string {
  if (output.output_type === "stream") return output.text;
  if (output.output_type === "error") return `${output.traceback.join("\n")}\n`;
  return `${output.data["text/plain"] ?? `[${Object.keys(output.data).join(", ")}]`}\n\n`;
}

function write(output: Output): void {
  const isError = output.output_type === "error" || (output.output_type === "stream" && output.name === "stderr");
  const stream = isError ? process.stderr : process.stdout;
  stream.write(stream.isTTY ? textOf(output) : stripVTControlCharacters(textOf(output)));
}
