import { type MessagePort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { describeFailure } from "../failure.js";
import { type Order, type Reply, State } from "./team.js";

const { port, state } = workerData as { port: MessagePort; state: Int32Array };

function become(next: number): void {
  Atomics.store(state, 0, next);
  Atomics.notify(state, 0);
}

async function replyTo({ module, name, input, share }: Order): Promise<Reply> {
  try {
    return { output: (await import(module))[name](input, share) };
  } catch (error) {
    return { failure: describeFailure(error) };
  }
}

// Not a message handler: Linux tends to wake that on the sender's core, where both threads then share the time.
async function serve(): Promise<never> {
  for (;;) {
    become(State.Ready);
    while (Atomics.load(state, 0) === State.Ready) Atomics.wait(state, 0, State.Ready);
    port.postMessage(await replyTo(receiveMessageOnPort(port)?.message as Order));
  }
}

process.on("exit", () => become(State.Gone));
void serve();
