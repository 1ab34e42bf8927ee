// The kernel's process: `node launch.js CONNECTION_FILE`. This thread runs cells; another one talks to Jupyter.
import { Worker } from "node:worker_threads";
import { SharedState, type Answer, type Question, type Report, type ThreadData } from "./link.js";

const state = new SharedState();
const workerData: ThreadData = { connectionFile: process.argv[2], state: state.buffer };
const sockets = new Worker(new URL("./sockets/thread.js", import.meta.url), { workerData });
const report = (message: Report): void => sockets.postMessage(message);

const printFatal = process.stderr.write.bind(process.stderr);
sockets.on("error", (error) => printFatal(`pmda kernel: ${error.message}\n`, () => process.exit(1)));
// ZeroMQ aborts the process if its thread is torn down with a socket open.
process.on("exit", () => {
  report({ kind: "exiting" });
  state.waitForSocketsClosed(2000);
});
// Until cells can run there is nothing to stop, and the default is to exit.
process.on("SIGINT", () => {});

const early: Question[] = [];
const keep = (question: Question): unknown => early.push(question);
sockets.on("message", keep);

// Loaded after the thread has started, so that Jupyter has an answer while the compiler loads.
const { Session } = await import("./cells/session.js");
const session = new Session(state, report);
await session.warmUp();

function handle(question: Question): void {
  const answer = (content: Answer): void => report({ kind: "answer", id: question.id, content });
  if (question.kind === "exit") process.exit(0);
  else if (question.kind === "stop") session.stop(question.id);
  else session.handle(question, answer);
}

sockets.on("message", handle).off("message", keep);
for (const question of early) setImmediate(handle, question);
