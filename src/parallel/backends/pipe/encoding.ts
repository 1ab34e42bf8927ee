// Plain data as a frame's body: V8's own format, followed by the large typed arrays as they lie in memory. Unlike
// v8.serialize, this copies no large array to send it, has no limit of 4 GB, and gives each array its own buffer.
import { Deserializer, Serializer } from "node:v8";
import { type Body, ByteQueue } from "./frames.js";

const INLINE_BYTES = 2 ** 16;
const VIEWS = [
  Uint8Array,
  Int8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
  DataView,
  ...("Float16Array" in globalThis ? [Reflect.get(globalThis, "Float16Array")] : []),
] as (new (buffer: ArrayBuffer) => ArrayBufferView)[];
const KIND_BY_TAG = new Map(VIEWS.map((view, kind) => [view.name, kind]));

declare module "v8" {
  interface Serializer {
    _setTreatArrayBufferViewsAsHostObjects(flag: boolean): void;
  }
}

class Encoder extends Serializer {
  readonly large: Uint8Array[] = [];

  constructor() {
    super();
    this._setTreatArrayBufferViewsAsHostObjects(true);
    this.writeHeader();
  }

  _getDataCloneError = Error;

  _writeHostObject(view: ArrayBufferView): void {
    const tag = Object.prototype.toString.call(view).slice("[object ".length, -1);
    const kind = KIND_BY_TAG.get(tag);
    if (kind === undefined) throw new TypeError(`A ${tag} cannot be sent to another process.`);
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    this.writeUint32(kind);
    this.writeDouble(bytes.length);
    if (bytes.length <= INLINE_BYTES) this.writeRawBytes(bytes);
    else this.large.push(bytes);
  }
}

class Decoder extends Deserializer {
  constructor(private readonly rest: ByteQueue) {
    super(rest.read(rest.read(8).readDoubleLE()));
    this.readHeader();
  }

  _readHostObject(): ArrayBufferView {
    const View = VIEWS[this.readUint32()];
    const size = this.readDouble();
    const bytes = size <= INLINE_BYTES ? new Uint8Array(this.readRawBytes(size)) : this.rest.read(size);
    return new View(bytes.buffer as ArrayBuffer);
  }
}

export function encode(value: unknown): Body {
  const encoder = new Encoder();
  encoder.writeValue(value);
  const main = encoder.releaseBuffer();
  const length = Buffer.allocUnsafe(8);
  length.writeDoubleLE(main.length);
  return [length, main, ...encoder.large];
}

export function decode(body: Body): unknown {
  return new Decoder(new ByteQueue(body)).readValue();
}

/** The version of V8's format. Two Nodes understand each other if it is the same. */
export function encodingVersion(): number {
  return new Decoder(new ByteQueue(encode(null))).getWireFormatVersion();
}
