import { constants } from "node:buffer";
import { closeSync } from "node:fs";
import { resolve } from "node:path";
import { refuse } from "../support/arguments.js";
import { FileError, FormatError } from "../support/errors.js";
import { warn } from "../support/warn.js";
import { needsDecoding } from "./files/decode.js";
import { keptDescriptor, openRegular, readFully } from "./files/descriptors.js";
import { changedError, type Fingerprint, fingerprintOf, openUnchanged } from "./files/fingerprint.js";
import { copyPath, openCopy, unpack, unpackAndWait, type Unpacked } from "./files/unpack.js";

/** Plain data from which a worker, on any host, opens the same file. */
export interface FileReference extends Unpacked {
  readonly path: string;
  /** Of the file as it lies on disk. */
  readonly source: Fingerprint;
}

export function checkPath(given: unknown): asserts given is string {
  if (typeof given !== "string" || given === "" || given.includes("\0")) refuse("A file", "given by its path", given);
}

function takeFingerprint(path: string): Fingerprint {
  const file = openRegular(path);
  try {
    return fingerprintOf(path, file);
  } finally {
    closeSync(file.descriptor);
  }
}

/** Random access to a file's content, unpacked if it is gzipped or UTF-16. It never needs closing. */
export class InputFile {
  readonly reference: FileReference;

  private constructor(reference: FileReference) {
    this.reference = reference;
  }

  static async open(given: string): Promise<InputFile> {
    checkPath(given);
    const path = resolve(given);
    const source = takeFingerprint(path);
    const unpacked = needsDecoding(source) ? await unpack(path, source) : { size: source.size, cutShort: false };
    if (unpacked.size === 0)
      throw new FormatError(path, unpacked.cutShort ? "its gzip data break off at the start." : "the file is empty.");
    return new InputFile({ path, source, ...unpacked });
  }

  /** Throws if the file is no longer the one that was opened. Content held in memory needs no file. */
  static async attach(reference: FileReference): Promise<InputFile> {
    const { path, source, content, copy } = reference;
    if (content) return new InputFile(reference);
    closeSync(openUnchanged(path, source));
    if (!copy) return new InputFile(reference);
    const found = openCopy(copy);
    if (found) closeSync(found.descriptor);
    return new InputFile(found ? reference : { ...reference, ...(await unpack(path, source)) });
  }

  get path(): string {
    return this.reference.path;
  }

  /** Bytes of content when the file was opened. */
  get size(): number {
    return this.reference.size;
  }

  /** Fills `target`, or `length` of its bytes from `at`, from `position`. Throws a FormatError if the file ends first. */
  readInto(target: Uint8Array, position: number, at = 0, length = target.length): void {
    const { path, size, content } = this.reference;
    if (!(position >= 0 && position + length <= size))
      throw new FormatError(path, "the file ends early.", { byte: size });
    if (content) target.set(content.subarray(position, position + length), at);
    else if (!readFully(path, keptDescriptor(this, this.openContent), target, position, at, length))
      throw changedError(path, "shortened");
  }

  /** Up to `length` bytes from `position`, in a new buffer: fewer where the file ends. */
  read(position: number, length: number): Buffer {
    const count = Math.max(0, Math.min(length, this.size - position));
    if (count > constants.MAX_LENGTH) throw new FileError(this.path, `${count} bytes are too many to read at once.`);
    const bytes = Buffer.allocUnsafe(count);
    if (count) this.readInto(bytes, position);
    return bytes;
  }

  private readonly openContent = (): number => {
    const { path, source, copy } = this.reference;
    if (!copy) return openUnchanged(path, source);
    const found = openCopy(copy) ?? openCopy(copyPath(path, source));
    if (found) return found.descriptor;
    warn(`${path}: its unpacked copy has left the cache and is made again. If this repeats, raise PMDA_CACHE_GB.`);
    unpackAndWait(path, source);
    const remade = openCopy(copyPath(path, source));
    if (remade) return remade.descriptor;
    throw new FileError(path, "its unpacked copy keeps being deleted from the cache. Raise PMDA_CACHE_GB.");
  };
}
