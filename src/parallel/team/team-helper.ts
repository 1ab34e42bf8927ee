import { type MessagePort, workerData } from "node:worker_threads";
import { describeFailure } from "../failure.js";
import { type Order, type Reply, State } from "./team.js";

const { port, state } = workerData as { port: MessagePort; state: Int32Array };

function become(next: number): void {
  Atomics.store(state, 0, next);
  Atomics.notify(state, 0);
}

port.on("message", async ({ module, name, input, share }: Order) => {
  try {
    port.postMessage({ output: (await import(module))[name](input, share) } satisfies Reply);
  } catch (error) {
    port.postMessage({ failure: describeFailure(error) } satisfies Reply);
  }
  become(State.Ready);
});
process.on("exit", () => become(State.Gone));
become(State.Ready);
