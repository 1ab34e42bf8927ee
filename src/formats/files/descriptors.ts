// This thread's open files. Node closes those of a worker thread that is terminated, since they come from openSync.
import { closeSync, constants, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { FileError } from "../../support/errors.js";
import { errorCode, readFailure } from "./system-errors.js";

/** Few, since every thread has its own: opening a file again takes microseconds. */
const MOST_OPEN = 4;
/** One call of readSync takes less than 2 GiB. */
const LONGEST_READ = 2 ** 30;

export interface OpenFile {
  readonly descriptor: number;
  readonly stats: Stats;
}

/** Least recently used first. */
const kept: { owner: object; descriptor: number }[] = [];
let closing: NodeJS.Immediate | undefined;

function closeKept(): void {
  clearImmediate(closing);
  closing = undefined;
  for (const { descriptor } of kept.splice(0)) closeSync(descriptor);
}

function openDescriptor(path: string): number {
  // Without O_NONBLOCK, opening a pipe waits for a writer.
  const flags = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0);
  try {
    return openSync(path, flags);
  } catch (error) {
    if (errorCode(error) !== "EMFILE" || !kept.length) throw readFailure(path, error);
    closeKept();
    return openDescriptor(path);
  }
}

/** Opens a regular file for reading. The caller closes it. */
export function openRegular(path: string): OpenFile {
  const descriptor = openDescriptor(path);
  const stats = fstatSync(descriptor);
  if (stats.isFile()) return { descriptor, stats };
  closeSync(descriptor);
  if (stats.isDirectory()) throw new FileError(path, "this is a folder, not a file.");
  throw new FileError(path, "this is a pipe or a device, and frames are read in any order. Save it to a file first.");
}

/** The descriptor kept for `owner`, or a new one from `open`. It stays valid until the next call. */
export function keptDescriptor(owner: object, open: () => number): number {
  if (kept[kept.length - 1]?.owner !== owner) {
    const at = kept.findIndex((entry) => entry.owner === owner);
    const entry = at < 0 ? { owner, descriptor: open() } : kept.splice(at, 1)[0];
    kept.push(entry);
    for (const { descriptor } of kept.splice(0, kept.length - MOST_OPEN)) closeSync(descriptor);
    closing ??= setImmediate(closeKept);
  }
  return kept[kept.length - 1].descriptor;
}

/** Fills `target`, or `length` of its bytes from `at`, from `position`. Returns false if the file ends first. */
export function readFully(
  path: string,
  descriptor: number,
  target: Uint8Array,
  position: number,
  at = 0,
  length = target.length,
): boolean {
  try {
    for (let done = 0; done < length;) {
      const count = readSync(descriptor, target, at + done, Math.min(length - done, LONGEST_READ), position + done);
      if (count === 0) return false;
      done += count;
    }
    return true;
  } catch (error) {
    throw readFailure(path, error);
  }
}
