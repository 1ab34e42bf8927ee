// Threads inside one frame. A block's thread keeps a few helpers, gives each a share of a search, does the first share
// itself and waits for the rest, all synchronously, so that the hooks of an analysis stay plain functions.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { Share } from "../../geometry/search-grid.js";
import { BackendError } from "../../support/errors.js";
import { threadsInFrame } from "../block-context.js";
import type { Failure } from "../block-job.js";
import { reviveFailure } from "../failure.js";

/** A function that a module exports under its own name. Its arguments and its result are plain data. */
export interface SharedWork<Input, Output> {
  /** That module's `import.meta.url`. */
  readonly module: string;
  readonly run: (input: Input, share: Share) => Output;
}

export interface Order {
  readonly module: string;
  readonly name: string;
  readonly input: unknown;
  readonly share: Share;
}

export type Reply = { readonly output: unknown } | { readonly failure: Failure };

/** A helper's state, in one shared integer. */
export const State = { Starting: 0, Ready: 1, Busy: 2, Gone: 3 } as const;

interface Helper {
  readonly port: MessagePort;
  readonly state: Int32Array;
  readonly worker: Worker;
}

const START_TIMEOUT_MS = 60_000;
const helpers: Helper[] = [];
const staging: SharedArrayBuffer[] = [];

function startHelper(): Helper {
  const { port1, port2 } = new MessageChannel();
  const state = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL("team-helper.js", import.meta.url), {
    workerData: { port: port2, state },
    transferList: [port2],
    execArgv: [],
  });
  worker.on("error", () => Atomics.store(state, 0, State.Gone)).unref();
  return { port: port1, state, worker };
}

/** Helpers that are ready. One left busy by an interrupted frame is replaced, so that its reply is never taken for another's. */
function readyHelpers(count: number): Helper[] {
  for (let i = 0; i < count; i++) {
    if (helpers[i] && Atomics.load(helpers[i].state, 0) === State.Ready && !receiveMessageOnPort(helpers[i].port))
      continue;
    void helpers[i]?.worker.terminate();
    helpers[i] = startHelper();
  }
  for (const { state } of helpers.slice(0, count)) {
    if (Atomics.wait(state, 0, State.Starting, START_TIMEOUT_MS) === "timed-out")
      throw new BackendError("A thread for nThreads did not start. Try fewer.");
  }
  return helpers.slice(0, count);
}

/** Moves the typed arrays in `input` to shared buffers that are reused from frame to frame. */
function stage(input: unknown, next = { buffer: 0 }): unknown {
  if ((input instanceof Float32Array || input instanceof Int32Array) && !(input.buffer instanceof SharedArrayBuffer)) {
    const at = next.buffer++;
    if (!(staging[at]?.byteLength >= input.byteLength))
      staging[at] = new SharedArrayBuffer(4 * Math.ceil(1.1 * input.length));
    const staged =
      input instanceof Float32Array
        ? new Float32Array(staging[at], 0, input.length)
        : new Int32Array(staging[at], 0, input.length);
    staged.set(input);
    return staged;
  }
  if (typeof input !== "object" || input === null || Array.isArray(input) || ArrayBuffer.isView(input)) return input;
  return Object.fromEntries(Object.entries(input).map(([key, value]) => [key, stage(value, next)]));
}

function awaitReply({ port, state }: Helper): Reply | undefined {
  while (Atomics.load(state, 0) === State.Busy) Atomics.wait(state, 0, State.Busy);
  return receiveMessageOnPort(port)?.message as Reply | undefined;
}

/** The result of each share of the work, on as many threads as the run's `nThreads`. */
export function inShares<Input, Output>({ module, run }: SharedWork<Input, Output>, input: Input): Output[] {
  const count = threadsInFrame();
  if (count === 1) return [run(input, { index: 0, count })];
  const team = readyHelpers(count - 1);
  const staged = stage(input);
  team.forEach(({ port, state }, i) => {
    port.postMessage({ module, name: run.name, input: staged, share: { index: i + 1, count } } satisfies Order);
    Atomics.store(state, 0, State.Busy);
    Atomics.notify(state, 0);
  });
  const own = run(input, { index: 0, count });
  const others = team.map(awaitReply).map((reply) => {
    if (!reply) throw new BackendError("A thread for nThreads died during a frame.");
    if ("failure" in reply) throw reviveFailure(reply.failure, () => undefined);
    return reply.output as Output;
  });
  return [own, ...others];
}
