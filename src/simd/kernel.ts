import { readFileSync } from "node:fs";
import { ArgumentError, PmdaError } from "../support/errors.js";

// Node's types leave WebAssembly out, and the DOM's would bring a browser's globals with them.
interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => Memory;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE = 65536;
const MOST_BYTES = 2 ** 32 - PAGE;
const compiled = new Map<string, object>();

function newMemory(): Memory {
  try {
    return new WebAssembly.Memory({ initial: 2 });
  } catch (cause) {
    throw new PmdaError(
      "WebAssembly could not reserve its addresses, 10 GB for each kernel. Under a limit on virtual memory (ulimit -v), set NODE_OPTIONS=--disable-wasm-trap-handler.",
      { cause },
    );
  }
}

/** An instance of one of the kernels in assembly/, with a memory of its own that the caller lays out. */
export class Kernel<Exports> {
  readonly exports: Exports;
  private readonly memory = newMemory();
  // All of the memory. Allocating may replace these, so take views only afterwards.
  buffer = this.memory.buffer;
  bytes: Uint8Array = new Uint8Array(this.buffer);
  floats: Float32Array = new Float32Array(this.buffer);
  private integers = new Int32Array(this.buffer);
  private readonly heapBase: number;
  private top: number;

  constructor(name: string, imports: object = {}) {
    const module = compiled.get(name) ?? new WebAssembly.Module(readFileSync(new URL(`${name}.wasm`, import.meta.url)));
    compiled.set(name, module);
    const { exports } = new WebAssembly.Instance(module, { ...imports, env: { memory: this.memory } });
    this.exports = exports as Exports;
    this.top = this.heapBase = Math.ceil((exports as { heapBase(): number }).heapBase() / 64) * 64;
  }

  /** Frees all allocations. The memory is kept for the next frame. */
  reset(): void {
    this.top = this.heapBase;
  }

  /** The address of `bytes` bytes, not zeroed, with at least 128 spare after them for vector loads and stores. */
  allocate(bytes: number): number {
    const address = this.top;
    this.top += Math.ceil(bytes / 64) * 64 + 128;
    if (this.top > MOST_BYTES)
      throw new ArgumentError("Too many atoms at once: the work needs more than WebAssembly's 4 GiB.");
    if (this.top > this.bytes.length) this.grow();
    return address;
  }

  /** Allocates a copy of `array`. */
  store(array: Float32Array | Float64Array | Int32Array | Uint8Array): number {
    const address = this.allocate(array.byteLength);
    if (array instanceof Uint8Array) this.bytes.set(array, address);
    else if (array instanceof Int32Array) this.integers.set(array, address / 4);
    else this.bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
    return address;
  }

  private grow(): void {
    this.memory.grow(Math.ceil((this.top - this.bytes.length) / PAGE));
    this.buffer = this.memory.buffer;
    this.bytes = new Uint8Array(this.buffer);
    this.floats = new Float32Array(this.buffer);
    this.integers = new Int32Array(this.buffer);
  }
}
