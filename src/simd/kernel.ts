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
  /** All of the memory. Allocating may replace it. */
  floats: Float32Array<ArrayBuffer>;
  private readonly memory = newMemory();
  private readonly heapBase: number;
  private top: number;

  constructor(name: string, imports: object = {}) {
    const module = compiled.get(name) ?? new WebAssembly.Module(readFileSync(new URL(`${name}.wasm`, import.meta.url)));
    compiled.set(name, module);
    const { exports } = new WebAssembly.Instance(module, { ...imports, env: { memory: this.memory } });
    this.exports = exports as Exports;
    this.floats = new Float32Array(this.memory.buffer);
    this.top = this.heapBase = Math.ceil((exports as { heapBase(): number }).heapBase() / 64) * 64;
  }

  /** Allocating may replace it, so take views only afterwards. */
  get buffer(): ArrayBuffer {
    return this.floats.buffer;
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
    const missing = this.top - 4 * this.floats.length;
    if (missing <= 0) return address;
    this.memory.grow(Math.ceil(missing / PAGE));
    this.floats = new Float32Array(this.memory.buffer);
    return address;
  }

  /** Allocates a copy of `array`. */
  store(array: Float32Array | Float64Array | Int32Array | Uint8Array): number {
    const address = this.allocate(array.byteLength);
    new Uint8Array(this.buffer, address, array.byteLength).set(
      new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
    );
    return address;
  }
}
