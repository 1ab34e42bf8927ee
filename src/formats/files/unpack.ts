// Unpacked content lives in shared memory if it is small, else in the cache folder: the content, then a trailer.
import { spawnSync } from "node:child_process";
import { closeSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { FileError, FormatError, PmdaError } from "../../support/errors.js";
import { shared } from "../../support/shared-array.js";
import { cacheFolder, cacheLimit, DraftEntry, entryPath, markUsed } from "./cache.js";
import { decode } from "./decode.js";
import { openRegular, readFully } from "./descriptors.js";
import type { Fingerprint } from "./fingerprint.js";
import { errorCode } from "./system-errors.js";

const LAYOUT_VERSION = 1;
const IN_MEMORY_UP_TO = 16 * 2 ** 20;
/** Coordinates pack two- to tenfold. Beyond the size below, a far higher ratio marks a decompression bomb. */
const HIGHEST_RATIO = 200;
const ANY_RATIO_UP_TO = 256 * 2 ** 20;
/** The content's size as a double, then 1 if it was cut short. */
const TRAILER_BYTES = 9;

export interface Unpacked {
  readonly size: number;
  /** The gzip stream broke off, and this is what preceded the break. */
  readonly cutShort: boolean;
  readonly content?: Uint8Array;
  /** The entry in the cache folder, where there is no `content`. */
  readonly copy?: string;
}

export function copyPath(path: string, { size, modified, start, digest }: Fingerprint): string {
  return entryPath("unpacked", [LAYOUT_VERSION, path, size, modified, start, digest]);
}

/** Opens an entry if it is there and whole. The caller closes it. */
export function openCopy(copy: string): (Unpacked & { descriptor: number }) | undefined {
  let descriptor: number | undefined;
  try {
    const file = openRegular(copy);
    descriptor = file.descriptor;
    const [size, trailer] = [file.stats.size - TRAILER_BYTES, Buffer.alloc(TRAILER_BYTES)];
    if (size > 0 && readFully(copy, descriptor, trailer, size) && trailer.readDoubleLE(0) === size) {
      markUsed(copy);
      return { descriptor, size, cutShort: trailer[8] === 1, copy };
    }
  } catch (error) {
    if (errorCode((error as Error).cause) === "EMFILE") throw error;
  }
  if (descriptor !== undefined) closeSync(descriptor);
  return undefined;
}

function checkSize(path: string, size: number, packedSize: number): void {
  if (size > Math.max(ANY_RATIO_UP_TO, HIGHEST_RATIO * packedSize))
    throw new FormatError(
      path,
      `it unpacks to over ${HIGHEST_RATIO} times its size, as no real trajectory does. If it is one, gunzip it first.`,
    );
  if (size > IN_MEMORY_UP_TO && size + TRAILER_BYTES > cacheLimit())
    throw new FileError(
      path,
      `it unpacks to more than the cache's limit of ${cacheLimit() / 1e9} GB. Gunzip it first, or raise PMDA_CACHE_GB.`,
    );
}

async function unpackAfresh(path: string, source: Fingerprint, copy: string): Promise<Unpacked> {
  const draft = new DraftEntry(copy);
  const held: Buffer[] = [];
  let size = 0;
  try {
    const { cutShort } = await decode(path, source, (bytes) => {
      size += bytes.length;
      checkSize(path, size, source.size);
      held.push(bytes);
      if (size > IN_MEMORY_UP_TO) for (const part of held.splice(0)) draft.write(part);
    });
    if (size <= IN_MEMORY_UP_TO) return { size, cutShort, content: shared(new Uint8Array(Buffer.concat(held))) };
    const trailer = Buffer.alloc(TRAILER_BYTES, Number(cutShort));
    trailer.writeDoubleLE(size);
    draft.write(trailer);
    draft.commit();
    return { size, cutShort, copy };
  } finally {
    draft.discard();
  }
}

async function unpackOnce(path: string, source: Fingerprint, attemptsLeft: number): Promise<Unpacked> {
  const copy = copyPath(path, source);
  const cached = openCopy(copy);
  if (cached) {
    closeSync(cached.descriptor);
    return { size: cached.size, cutShort: cached.cutShort, copy };
  }
  try {
    return await unpackAfresh(path, source, copy);
  } catch (error) {
    if (error instanceof PmdaError) throw error;
    // The cache was emptied meanwhile, or on Windows another process holds the same entry open.
    if (["ENOENT", "EPERM"].includes(errorCode(error)) && attemptsLeft)
      return unpackOnce(path, source, attemptsLeft - 1);
    const reason = `it cannot be unpacked into ${cacheFolder()} (${(error as Error).message}).`;
    throw new FileError(path, `${reason} Set PMDA_CACHE_DIR to a folder with room.`, {}, { cause: error });
  }
}

let queue: Promise<unknown> = Promise.resolve();

/** Files take turns, which bounds the memory and descriptors in use, and unpacks a file asked for twice only once. */
export function unpack(path: string, source: Fingerprint): Promise<Unpacked> {
  const result = queue.then(() => unpackOnce(path, source, 1));
  queue = result.then(
    () => undefined,
    () => undefined,
  );
  return result;
}

/** For an entry deleted between synchronous reads. Node streams gzip only asynchronously, so a child process does it. */
export function unpackAndWait(path: string, source: Fingerprint): void {
  const script = fileURLToPath(new URL("unpack-main.js", import.meta.url));
  const { status, stdout, error } = spawnSync(process.execPath, [script], {
    input: JSON.stringify({ path, source }),
    encoding: "utf8",
    env: process.env,
    windowsHide: true,
  });
  if (status !== 0)
    throw new FileError(path, `its unpacked copy was deleted, and cannot be made again: ${error?.message ?? stdout}`);
}
