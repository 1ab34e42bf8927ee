// Jupyter's wire protocol: https://jupyter-client.readthedocs.io/en/latest/messaging.html
import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";
import type { Readable, Writable } from "zeromq";

export const PROTOCOL_VERSION = "5.3";
export const CHANNELS = ["shell", "control", "iopub", "stdin", "hb"] as const;
export type Channel = (typeof CHANNELS)[number];

export type Connection = Record<`${Channel}_port`, number> & {
  readonly transport: string;
  readonly ip: string;
  readonly key: string;
  readonly signature_scheme?: string;
};

export interface Header {
  readonly msg_id: string;
  readonly msg_type: string;
}

export interface Message {
  readonly header: Header;
  readonly parent_header: Partial<Header>;
  readonly metadata: object;
  readonly content: object;
}

const DELIMITER = Buffer.from("<IDS|MSG>");
const SESSION = randomUUID();

export function address({ transport, ip }: Connection, port: number | "*"): string {
  return transport === "ipc" ? `ipc://${ip}-${port}` : `${transport}://${ip}:${port}`;
}

export function message(type: string, content: object, parent: Partial<Header> = {}): Message {
  const header = {
    msg_id: randomUUID(),
    msg_type: type,
    session: SESSION,
    username: "pmda",
    date: new Date().toISOString(),
    version: PROTOCOL_VERSION,
  };
  return { header, parent_header: parent, metadata: {}, content };
}

function signature({ key, signature_scheme = "hmac-sha256" }: Connection, parts: readonly (Buffer | string)[]): Buffer {
  if (!key) return Buffer.alloc(0);
  const hmac = createHmac(signature_scheme.replace("hmac-", ""), key);
  for (const part of parts) hmac.update(part);
  return Buffer.from(hmac.digest("hex"));
}

/** Sends one message at a time, in order: a ZeroMQ socket refuses a send while another is under way. */
export function sender(connection: Connection, socket: Writable): (sent: Message, route?: Buffer[]) => Promise<void> {
  let last = Promise.resolve();
  return (sent, route = []) => {
    const parts = [sent.header, sent.parent_header, sent.metadata, sent.content].map((part) => JSON.stringify(part));
    const frames = [...route, DELIMITER, signature(connection, parts), ...parts];
    // A send fails only on a closed socket, when nobody is left to tell.
    return (last = last.then(() => socket.send(frames)).catch(() => {}));
  };
}

/** The messages of a socket, with the route back to their sender. Those without the right signature are dropped. */
export async function* received(connection: Connection, socket: Readable): AsyncGenerator<[Message, Buffer[]]> {
  for await (const frames of socket) {
    const start = frames.findIndex((frame) => frame.equals(DELIMITER));
    const [signed, ...parts] = frames.slice(start + 1, start + 6);
    if (start < 0 || parts.length < 4) continue;
    const expected = signature(connection, parts);
    if (signed.length !== expected.length || !timingSafeEqual(signed, expected)) continue;
    const [header, parent_header, metadata, content] = parts.map((part) => JSON.parse(part.toString()));
    yield [{ header, parent_header, metadata, content }, frames.slice(0, start)];
  }
}
