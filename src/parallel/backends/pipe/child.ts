import { PassThrough } from "node:stream";
import { fileURLToPath } from "node:url";
import type { BlockChannel, BlockJob, BlockMessage } from "../../block-job.js";
import { STOP_GRACE_MS } from "../lanes.js";
import { decode } from "./encoding.js";
import { FrameWriter, readFrames } from "./frames.js";
import { PipedProcess } from "./piped-process.js";
import { type FromChild, jobFrame, type ToChild } from "./protocol.js";
import { SentAssets } from "./sent-assets.js";

export const CHILD_MAIN = fileURLToPath(new URL("child-main.js", import.meta.url));
const [PIPE, LIFELINE] = [3, 4];

/** How a child ended, with the line of its stderr that gives the cause, if one does. */
export function causeOfDeath({ how, stderr }: { how: string; stderr: string }): string {
  const cause = stderr.match(/^(FATAL ERROR|\w*Error\b).*$/gm)?.at(-1);
  return cause ? `${how} (${cause.trim()})` : how;
}

/** A Node process that runs one block at a time. */
export class Child {
  isAlive = true;
  private readonly process = new PipedProcess(
    process.execPath,
    [CHILD_MAIN, `${PIPE}`, `${LIFELINE}`],
    ["ignore", "inherit", "pipe", "pipe", "pipe"],
  );
  private readonly writer: FrameWriter<ToChild>;
  private readonly assets: SentAssets;
  private current: { emit: BlockChannel["emit"]; end(death?: string): void } | undefined;

  constructor() {
    const pipe = this.process.pipe(PIPE) ?? new PassThrough().destroy();
    this.writer = new FrameWriter(pipe);
    this.assets = new SentAssets(this.writer);
    readFrames<FromChild>(pipe, ({ kind }, body) => {
      if (kind === "message") this.current?.emit(decode(body) as BlockMessage);
      else if (kind === "done") this.current?.end();
    });
    void this.process.ended.then((ending) => {
      this.isAlive = false;
      this.current?.end(causeOfDeath(ending));
    });
  }

  /** Resolves to how the child died, or to undefined if it did not. */
  async run(job: BlockJob, emit: BlockChannel["emit"], signal: AbortSignal): Promise<string | undefined> {
    const release = this.assets.provide(job.assets);
    let grace: NodeJS.Timeout | undefined;
    const stop = (): void => {
      this.writer.send({ kind: "stop" });
      grace = setTimeout(() => void this.end(), STOP_GRACE_MS);
    };
    signal.addEventListener("abort", stop);
    try {
      this.writer.send(...jobFrame(job));
      return await this.process.hold(new Promise((end) => (this.current = { emit, end })));
    } finally {
      this.current = undefined;
      signal.removeEventListener("abort", stop);
      clearTimeout(grace);
      release();
    }
  }

  async end(): Promise<void> {
    this.isAlive = false;
    this.process.kill();
    await this.process.hold(this.process.ended);
  }
}
