// Turns a gzipped or UTF-16 file into the bytes that the formats read.
import { closeSync } from "node:fs";
import { finished } from "node:stream/promises";
import { TextDecoder } from "node:util";
import { createGunzip } from "node:zlib";
import { FormatError } from "../../support/errors.js";
import { readFully } from "./descriptors.js";
import { changedError, type Fingerprint, openUnchanged } from "./fingerprint.js";
import { errorCode } from "./system-errors.js";

const CHUNK_BYTES = 1 << 20;

type Sink = (bytes: Buffer) => void;

function isGzip(start: Buffer): boolean {
  return start[0] === 0x1f && start[1] === 0x8b;
}

function utf16Encoding(start: Buffer): string | undefined {
  const text = start.toString("latin1", 0, 32);
  if (/^(\xff\xfe(?!\0\0)|([\s!-~]\0){16})/.test(text)) return "utf-16le";
  return /^(\xfe\xff|(\0[\s!-~]){16})/.test(text) ? "utf-16be" : undefined;
}

export function needsDecoding(source: Fingerprint): boolean {
  const start = Buffer.from(source.start, "hex");
  return isGzip(start) || utf16Encoding(start) !== undefined;
}

/** Passes bytes on, as UTF-8 if they start as UTF-16. */
function transcoding(sink: Sink): Sink {
  let decoder: TextDecoder | null | undefined;
  return (bytes) => {
    if (decoder === undefined) {
      const encoding = utf16Encoding(bytes);
      decoder = encoding ? new TextDecoder(encoding) : null;
    }
    sink(decoder ? Buffer.from(decoder.decode(bytes, { stream: true })) : bytes);
  };
}

/** Holds no descriptor between chunks, since hundreds of files may be unpacked at once. */
function* chunksOf(path: string, source: Fingerprint): Generator<Buffer> {
  for (let position = 0; position < source.size; position += CHUNK_BYTES) {
    const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, source.size - position));
    const descriptor = openUnchanged(path, source);
    try {
      if (!readFully(path, descriptor, chunk, position)) throw changedError(path, "shortened");
    } finally {
      closeSync(descriptor);
    }
    yield chunk;
  }
}

async function gunzip(path: string, chunks: Iterable<Buffer>, sink: Sink): Promise<{ cutShort: boolean }> {
  const stream = createGunzip({ chunkSize: CHUNK_BYTES / 4 });
  stream.on("data", (bytes: Buffer) => {
    try {
      sink(bytes);
    } catch (error) {
      stream.destroy(error as Error);
    }
  });
  const ended = finished(stream, { writable: false });
  try {
    // Ending the stream only after the last write keeps all that precedes a cut.
    for (const chunk of chunks) await Promise.race([ended, new Promise((written) => stream.write(chunk, written))]);
    stream.end();
    await ended;
    return { cutShort: false };
  } catch (error) {
    if (errorCode(error) === "Z_BUF_ERROR") return { cutShort: true };
    if (!errorCode(error).startsWith("Z_")) throw error;
    throw new FormatError(path, `its gzip data are damaged (${(error as Error).message}).`, {}, { cause: error });
  } finally {
    ended.catch(() => undefined);
    stream.destroy();
  }
}

/** Feeds the file's content to `sink`, and tells whether its gzip stream broke off. */
export async function decode(path: string, source: Fingerprint, sink: Sink): Promise<{ cutShort: boolean }> {
  const [chunks, write] = [chunksOf(path, source), transcoding(sink)];
  if (isGzip(Buffer.from(source.start, "hex"))) return gunzip(path, chunks, write);
  for (const chunk of chunks) write(chunk);
  return { cutShort: false };
}
