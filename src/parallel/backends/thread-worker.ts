import type { MessagePort } from "node:worker_threads";
import type { BlockJob } from "../block-job.js";
import { runBlock } from "../run-block.js";

export interface ThreadTask {
  readonly job: BlockJob;
  /** Carries the block's messages out, and a request to stop in. */
  readonly port: MessagePort;
}

export default async function runTask({ job, port }: ThreadTask): Promise<void> {
  const stop = new AbortController();
  port.once("message", () => stop.abort());
  await runBlock(job, { emit: (message) => port.postMessage(message), signal: stop.signal });
}

export async function warm(): Promise<void> {
  await import("../../index.js");
}
