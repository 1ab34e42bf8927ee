import { createHash } from "node:crypto";
import { closeSync } from "node:fs";
import { hostname } from "node:os";
import { FileError } from "../../support/errors.js";
import { type OpenFile, openRegular, readFully } from "./descriptors.js";

const SAMPLES = 8;
const SAMPLE_BYTES = 4096;
const HASHED_WHOLE_UP_TO = 256 * 1024;
/** DCD and NetCDF count their frames within the first bytes, and rewrite the count as they grow. */
const COUNTER_BYTES = 32;

/** What tells a file from another at the same path, for the price of a few small reads. */
export interface Fingerprint {
  readonly host: string;
  readonly size: number;
  readonly modified: number;
  readonly inode: number;
  /** The first bytes, in hexadecimal. */
  readonly start: string;
  /** A hash of the rest, or of samples spread over it. */
  readonly digest: string;
}

function sample(path: string, descriptor: number, size: number): Pick<Fingerprint, "start" | "digest"> {
  const read = (position: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafe(length);
    if (!readFully(path, descriptor, bytes, position)) throw changedError(path, "shortened");
    return bytes;
  };
  const start = read(0, Math.min(size, COUNTER_BYTES));
  const rest = size - start.length;
  const hash = createHash("sha256");
  if (size <= HASHED_WHOLE_UP_TO) hash.update(read(start.length, rest));
  else
    for (let i = 0; i < SAMPLES; i++)
      hash.update(read(start.length + Math.floor(((rest - SAMPLE_BYTES) * i) / (SAMPLES - 1)), SAMPLE_BYTES));
  return { start: start.toString("hex"), digest: hash.digest("base64") };
}

export function changedError(path: string, how: string): FileError {
  return new FileError(path, `the file was ${how} after it was opened. Open it again.`);
}

export function fingerprintOf(path: string, { descriptor, stats }: OpenFile): Fingerprint {
  const { size, mtimeMs: modified, ino: inode } = stats;
  return { host: hostname(), size, modified, inode, ...sample(path, descriptor, size) };
}

function checkUnchanged(path: string, { descriptor, stats }: OpenFile, known: Fingerprint): void {
  const sameHost = known.host === hostname();
  const sameTime = stats.mtimeMs === known.modified;
  if (sameHost && sameTime && stats.size === known.size && stats.ino === known.inode) return;
  const changed = (how: string): FileError =>
    sameHost
      ? changedError(path, how)
      : new FileError(path, `the file on ${hostname()} differs from the one that was opened on ${known.host}.`);
  if (stats.size < known.size) throw changed("shortened");
  const { start, digest } = sample(path, descriptor, known.size);
  const grew = stats.size > known.size;
  // An edit can fall between the samples. Only on another host does a new time have an innocent cause: a copy.
  const mayBeEdited = sameHost && !sameTime && known.size > HASHED_WHOLE_UP_TO;
  if (digest !== known.digest || (!grew && (start !== known.start || mayBeEdited)))
    throw changed("replaced or rewritten");
}

/** Opens the file, provided that it still holds what it held; it may have grown. The caller closes it. */
export function openUnchanged(path: string, known: Fingerprint): number {
  const file = openRegular(path);
  try {
    checkUnchanged(path, file, known);
    return file.descriptor;
  } catch (error) {
    closeSync(file.descriptor);
    throw error;
  }
}
