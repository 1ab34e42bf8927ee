// The thread that talks to Jupyter. Output, heartbeats and the stop button work however busy a cell is.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { Publisher, Reply, Router } from "zeromq";
import { SharedState, type ThreadData } from "../link.js";
import { address, CHANNELS, received, sender, type Connection } from "../wire.js";
import { CellThread } from "./cell-thread.js";
import { Outbox } from "./outbox.js";
import { Server } from "./server.js";

const { connectionFile, state: stateBuffer } = workerData as ThreadData;
const state = new SharedState(stateBuffer);
const connection = JSON.parse(readFileSync(connectionFile, "utf8")) as Connection;
// With a high-water mark, ZeroMQ would drop the end of a burst of outputs.
const options = { linger: 500, sendHighWaterMark: 0 };
const sockets = {
  shell: new Router(options),
  control: new Router(options),
  stdin: new Router(options),
  iopub: new Publisher(options),
  hb: new Reply(options),
};

/** Where the file says port 0, the system picks one, and the file is rewritten to name it. */
async function bind(): Promise<void> {
  const picks = CHANNELS.some((channel) => !connection[`${channel}_port`]);
  for (const channel of CHANNELS) {
    await sockets[channel].bind(address(connection, connection[`${channel}_port`] || "*"));
    connection[`${channel}_port`] ||= Number(sockets[channel].lastEndpoint?.split(":").at(-1));
  }
  if (!picks) return;
  writeFileSync(`${connectionFile}.new`, JSON.stringify(connection), { mode: 0o600 });
  renameSync(`${connectionFile}.new`, connectionFile);
}

async function close(): Promise<void> {
  await outbox.drained();
  for (const socket of Object.values(sockets)) socket.close();
  // Once the pending receives have ended.
  await sleep(0);
  state.markSocketsClosed();
}

async function serve(socket: Router): Promise<void> {
  const send = sender(connection, socket);
  for await (const [request, route] of received(connection, socket))
    server.accept({ message: request, reply: (sent) => send(sent, route) }, socket === sockets.control);
}

async function echoHeartbeats(): Promise<void> {
  for await (const frames of sockets.hb) await sockets.hb.send(frames);
}

/** A kernel whose Jupyter was killed would otherwise hold its memory for ever. */
async function followParent(): Promise<void> {
  const parent = process.ppid;
  while (process.ppid === parent) await sleep(1000);
  await cells.exit();
}

const outbox = new Outbox(sender(connection, sockets.iopub));
const cells = new CellThread(parentPort as MessagePort, state, outbox, close);
const server = new Server(cells, outbox);
await bind();
void Promise.all([serve(sockets.shell), serve(sockets.control), echoHeartbeats()]);
if (process.env.JPY_PARENT_PID) void followParent();
