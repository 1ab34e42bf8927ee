import { openSync, readFileSync, readSync, statSync, closeSync } from "node:fs";
import { resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { FormatError } from "../support/errors.js";
import { shared } from "../support/shared-array.js";

/** Plain data from which a worker, on any host, opens the same file. */
export interface FileReference {
  readonly path: string;
  readonly size: number;
  readonly content?: Uint8Array;
}

/** Random access to a file's content, unpacked if it is gzipped. It never needs closing. */
export class InputFile {
  readonly reference: FileReference;

  private constructor(reference: FileReference) {
    this.reference = reference;
  }

  static async open(given: string): Promise<InputFile> {
    const path = resolve(given);
    if (!path.endsWith(".gz")) return new InputFile({ path, size: statSync(path).size });
    const content = shared(new Uint8Array(gunzipSync(readFileSync(path))));
    return new InputFile({ path, size: content.length, content });
  }

  static async attach(reference: FileReference): Promise<InputFile> {
    return new InputFile(reference);
  }

  get path(): string {
    return this.reference.path;
  }

  /** Bytes of content when the file was opened. */
  get size(): number {
    return this.reference.size;
  }

  /** Fills `target` from `position`, or throws a FormatError if the file ends first. */
  readInto(target: Uint8Array, position: number): void {
    if (position + target.length > this.size)
      throw new FormatError(this.path, "the file ends early", { byte: this.size });
    if (this.reference.content) return target.set(this.reference.content.subarray(position, position + target.length));
    const descriptor = openSync(this.path, "r");
    readSync(descriptor, target, 0, target.length, position);
    closeSync(descriptor);
  }

  /** Up to `length` bytes from `position`, in a new buffer: fewer where the file ends. */
  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.size - position)));
    if (bytes.length) this.readInto(bytes, position);
    return bytes;
  }
}
