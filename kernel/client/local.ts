import { KernelConnection, ServerConnection } from "@jupyterlab/services";
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { KERNEL_NAME, kernelCommand } from "../kernelspec.js";
import { CHANNELS, message, type Connection } from "../wire.js";
import { KernelClient, KernelError, quietly } from "./kernel.js";
import { ZmqWebSocket } from "./zmq-websocket.js";

export interface LocalKernel extends KernelClient {
  readonly pid: number | undefined;
}

/** Starts a kernel in `folder`, with no Jupyter and no Python. */
export async function startLocalKernel(folder: string, env = process.env): Promise<LocalKernel> {
  const scratch = mkdtempSync(join(tmpdir(), "pmda-kernel-"));
  const file = join(scratch, "connection.json");
  const anyPorts = Object.fromEntries(CHANNELS.map((channel) => [`${channel}_port`, 0]));
  writeFileSync(file, JSON.stringify({ transport: "tcp", ip: "127.0.0.1", key: randomUUID(), ...anyPorts }));
  const [program, ...args] = kernelCommand(file);
  const child = spawn(program, args, {
    cwd: folder,
    env: { ...env, JPY_PARENT_PID: String(process.pid) },
    // What bypasses a cell's output, such as a crash's last words, goes to our stderr.
    stdio: ["ignore", 2, 2],
    // Out of the terminal's process group: Ctrl-C reaches it once, as a request.
    detached: process.platform !== "win32",
  });
  let ending: string | undefined;
  const lost = new Promise<string>((resolve) => {
    child.once("error", (error) => resolve((ending = `could not be started: ${error.message}`)));
    child.once("exit", (code, signal) => resolve((ending = `ended ${signal ? `on ${signal}` : `with code ${code}`}.`)));
  });
  let sockets: Connection;
  try {
    while (!(sockets = JSON.parse(readFileSync(file, "utf8"))).shell_port) {
      if (ending) throw new KernelError(`The kernel ${ending}`);
      await sleep(20);
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  const connection = await quietly(() => connect(sockets));
  const control = (type: string): void => {
    connection.sendControlMessage({ ...message(type, {}), channel: "control" } as never, false);
  };
  const client = new KernelClient({
    connection,
    lost,
    interrupt: async () => control("interrupt_request"),
    async close() {
      const timer = setTimeout(() => child.kill("SIGKILL"), 5000);
      if (!ending) control("shutdown_request");
      await lost;
      clearTimeout(timer);
      connection.dispose();
    },
  });
  return Object.assign(await client.ready(), { pid: child.pid });
}

function connect(sockets: Connection): KernelConnection {
  const unchanged = <T>(value: T): T => value;
  const serverSettings = ServerConnection.makeSettings({
    WebSocket: ZmqWebSocket.bind(null, sockets) as never,
    serializer: { serialize: unchanged, deserialize: unchanged } as never,
  });
  return new KernelConnection({ model: { id: randomUUID(), name: KERNEL_NAME }, serverSettings, handleComms: false });
}
