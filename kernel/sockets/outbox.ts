import { Chart, type ChartSpec } from "../../src/display/chart.js";
import { VEGA_LITE } from "../../src/display/views.js";
import type { DisplayType, StreamName } from "../link.js";
import { message, type Header, type Message } from "../wire.js";

interface DisplayContent {
  readonly data: Record<string, unknown>;
}

/** Text waits this long to share a message: a Jupyter server drops output that comes in too many. */
const GATHER_MS = 50;
const SVG = "image/svg+xml";

/** Everything that the kernel publishes, in order. */
export class Outbox {
  /** The latest cell, which also gets what is printed after it has ended. */
  private cell: Partial<Header> = {};
  private silent = false;
  private gathered?: { name: StreamName; text: string; timer: NodeJS.Timeout };
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly send: (sent: Message) => Promise<void>) {}

  beginCell(header: Header, silent: boolean): void {
    this.flush();
    this.cell = header;
    this.silent = silent;
  }

  publish(type: string, content: object, parent: Partial<Header> = this.cell): void {
    this.flush();
    this.enqueue(() => this.send(message(type, content, parent)));
  }

  stream(name: StreamName, text: string): void {
    if (this.silent) return;
    if (this.gathered?.name !== name) this.flush();
    this.gathered ??= { name, text: "", timer: setTimeout(() => this.flush(), GATHER_MS) };
    this.gathered.text += text;
  }

  /** A chart gets an SVG beside it, for readers that cannot run Vega, such as GitHub and nbconvert. */
  display(type: DisplayType, content: DisplayContent): void {
    if (this.silent) return;
    const { data } = content;
    const parent = this.cell;
    if (VEGA_LITE in data) {
      this.flush();
      this.enqueue(async () => {
        try {
          data[SVG] = await new Chart(data[VEGA_LITE] as ChartSpec).toSVG();
        } catch (error) {
          const text = `Warning: the chart cannot be drawn: ${(error as Error).message}\n`;
          await this.send(message("stream", { name: "stderr", text }, parent));
        }
      });
    }
    this.publish(type, content);
  }

  /** Resolves when all that was published so far has been sent. */
  async drained(): Promise<void> {
    this.flush();
    await this.last;
  }

  private flush(): void {
    if (!this.gathered) return;
    const { name, text, timer } = this.gathered;
    this.gathered = undefined;
    clearTimeout(timer);
    this.publish("stream", { name, text });
  }

  private enqueue(step: () => Promise<void>): void {
    this.last = this.last.then(step);
  }
}
