// A frame is a head in JSON and a body of bytes, after their lengths (4 and 8 bytes, little-endian). The head says
// all that a relay needs to know, so the Dask bridge passes bodies on without reading them.
import type { Readable, Writable } from "node:stream";

const PREFIX_BYTES = 12;
/** Up to this size a frame is copied into one write. */
const SMALL_BYTES = 2 ** 16;
/** Some systems refuse a write of 2 GB. */
const PIECE_BYTES = 2 ** 26;

/** Bytes in pieces, so that their length is not limited to that of one buffer. */
export type Body = readonly Uint8Array[];

export function sizeOf(body: Body): number {
  return body.reduce((size, piece) => size + piece.length, 0);
}

/** Bytes that come in as pieces of any size, and go out as pieces of any other. */
export class ByteQueue {
  length = 0;
  private pieces: Uint8Array[] = [];

  constructor(body: Body = []) {
    for (const piece of body) this.push(piece);
  }

  push(piece: Uint8Array): void {
    this.pieces.push(piece);
    this.length += piece.length;
  }

  take(count: number): Uint8Array[] {
    if (count > this.length) throw new RangeError(`${count} bytes are wanted, and ${this.length} are left.`);
    let whole = 0;
    let left = count;
    while (whole < this.pieces.length && this.pieces[whole].length <= left) left -= this.pieces[whole++].length;
    const taken = this.pieces.splice(0, whole);
    if (left) {
      taken.push(this.pieces[0].subarray(0, left));
      this.pieces[0] = this.pieces[0].subarray(left);
    }
    this.length -= count;
    return taken;
  }

  /** The next bytes, in memory of their own. */
  read(count: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(count);
    this.take(count).reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
    return bytes;
  }
}

export function readFrames<Head>(stream: Readable, receive: (head: Head, body: Body) => void): void {
  const queue = new ByteQueue();
  let next: { head: number; body: number } | undefined;
  stream.on("data", (piece: Buffer) => {
    queue.push(piece);
    while (queue.length >= (next ? next.head + next.body : PREFIX_BYTES)) {
      if (next) {
        const { head, body } = next;
        next = undefined;
        receive(JSON.parse(queue.read(head).toString()), queue.take(body));
      } else {
        const prefix = queue.read(PREFIX_BYTES);
        next = { head: prefix.readUInt32LE(0), body: Number(prefix.readBigUInt64LE(4)) };
      }
    }
  });
}

export class FrameWriter<Head> {
  private readonly waiting = new ByteQueue();

  constructor(private readonly stream: Writable) {
    stream.on("drain", () => this.flush());
  }

  /** A large body is not copied, so it must not change until it has gone. */
  send(head: Head, body: Body = []): void {
    const text = Buffer.from(JSON.stringify(head));
    const prefix = Buffer.allocUnsafe(PREFIX_BYTES);
    const size = sizeOf(body);
    prefix.writeUInt32LE(text.length, 0);
    prefix.writeBigUInt64LE(BigInt(size), 4);
    const pieces = [prefix, text, ...body];
    for (const piece of size <= SMALL_BYTES ? [Buffer.concat(pieces)] : pieces) this.waiting.push(piece);
    this.flush();
  }

  private flush(): void {
    const { stream, waiting } = this;
    while (waiting.length && stream.writable && !stream.writableNeedDrain) {
      for (const piece of waiting.take(Math.min(waiting.length, PIECE_BYTES))) stream.write(piece);
    }
  }
}
