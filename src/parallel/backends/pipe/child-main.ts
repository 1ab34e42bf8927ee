// The program of a child: `node child-main.js PIPE LIFELINE`, both file descriptors. Frames have a pipe of their own, so
// nothing that an analysis prints can damage them.
import { Socket } from "node:net";
import { Worker } from "node:worker_threads";
import type { BlockJob, BlockMessage } from "../../block-job.js";
import { runBlock } from "../../run-block.js";
import { decode, encode, encodingVersion } from "./encoding.js";
import { type Body, FrameWriter, readFrames } from "./frames.js";
import type { FromChild, JobHead, ToChild } from "./protocol.js";
import { relayStreams } from "./stream-relay.js";

const [pipeDescriptor, lifelineDescriptor] = process.argv.splice(2).map(Number);
const pipe = new Socket({ fd: pipeDescriptor, readable: true, writable: true });
const writer = new FrameWriter<FromChild>(pipe);
const assets = new Map<string, unknown>();
let stop: AbortController | undefined;

function emit(message: BlockMessage): void {
  writer.send({ kind: "message", about: message.kind }, encode(message));
}

function enter(cwd: string | undefined): void {
  try {
    if (cwd) process.chdir(cwd);
  } catch {
    // Another host need not have it. pmda's own paths are absolute.
  }
}

async function runJob(head: JobHead, body: Body): Promise<void> {
  const job = { ...(decode(body) as BlockJob), assets: head.assets.map((id) => ({ id, data: assets.get(id) })) };
  let outcome: BlockMessage | undefined;
  stop = new AbortController();
  enter(head.cwd);
  const endRelay = relayStreams(emit);
  await runBlock(job, {
    signal: stop.signal,
    emit(message) {
      // The run may be over as soon as it has the outcome, so unfinished lines go first.
      if (!outcome && (message.kind === "finished" || message.kind === "failed")) {
        outcome = message;
        endRelay();
      }
      emit(message);
    },
  });
  if (!outcome) endRelay();
  writer.send({ kind: "done" });
}

// Ctrl-C is for the parent, which then says what to stop.
process.on("SIGINT", () => undefined);
new Worker(new URL("lifeline.js", import.meta.url), {
  workerData: lifelineDescriptor,
  execArgv: [],
  env: {},
  trackUnmanagedFds: false,
}).unref();
pipe.on("error", () => process.exit()).on("close", () => process.exit());
readFrames<ToChild>(pipe, (head, body) => {
  if (head.kind === "asset") assets.set(head.id, decode(body));
  else if (head.kind === "forget") assets.delete(head.id);
  else if (head.kind === "stop") stop?.abort();
  else void runJob(head, body);
});
writer.send({ kind: "ready", encoding: encodingVersion() });
