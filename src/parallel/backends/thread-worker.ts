import type { MessagePort } from "node:worker_threads";
import type { BlockJob } from "../block-job.js";
import { runBlock } from "../run-block.js";
import { withAssets } from "./common-assets.js";

export interface ThreadTask {
  readonly job: BlockJob;
  /** Carries the block's messages out, and a request to stop in. */
  readonly port: MessagePort;
  readonly lacksAssets: boolean;
}

export default async function runTask({ job, port, lacksAssets }: ThreadTask): Promise<void> {
  const stop = new AbortController();
  port.on("message", (message) => message === "stop" && stop.abort());
  const whole = lacksAssets ? await withAssets(job, port) : job;
  if (whole) await runBlock(whole, { emit: (message) => port.postMessage(message), signal: stop.signal });
}

export async function warm(): Promise<void> {
  await import("../../index.js");
}
