import { existsSync, readFileSync } from "node:fs";
import { Kernel } from "./kernel.js";

/** Atoms read at a time: enough to dwarf a system call, and few enough to stay in the processor's cache. */
export const CHUNK_ATOMS = 32768;
/** The kernel refuses numbers of this size or more. */
export const LARGEST = 1e30;
/** The scratch memory has room for so many atoms, which most frames fit, and for a chunk more. */
export const SCRATCH_ATOMS = 4 * CHUNK_ATOMS;
const SCRATCH_BYTES = 12 * (SCRATCH_ATOMS + CHUNK_ATOMS);
const LIMITS = "/proc/self/limits";

/** See assembly/vectors.ts. */
interface Exports {
  fromSingles(at: number, count: number, scale: number): number;
  fromDoubles(at: number, count: number, scale: number, to: number): number;
  fromPlanes(at: number, stride: number, count: number, bigEndian: boolean, to: number): number;
  toSingles(at: number, count: number, scale: number): number;
}

/** The functions, and three views of all their memory. That starts with an array's floats, if it is a home. */
interface VectorKernel extends Exports {
  readonly isHome: boolean;
  readonly scratch: number;
  readonly bytes: Uint8Array;
  readonly floats: Float32Array;
  readonly view: DataView;
}

function newKernel(homeFloats: number): VectorKernel {
  const kernel = new Kernel<Exports>("vectors");
  kernel.allocate(4 * homeFloats);
  const scratch = kernel.allocate(SCRATCH_BYTES);
  const { buffer, bytes, floats, exports } = kernel;
  return { ...exports, isHome: homeFloats > 0, scratch, bytes, floats, view: new DataView(buffer) };
}

let common: VectorKernel | undefined;
const homes = new WeakMap<Float32Array, VectorKernel>();
let homesLeft: number | undefined;
const collected = new FinalizationRegistry(() => (homesLeft as number)++);

/** Each WebAssembly memory reserves 10 GB of addresses. Under `ulimit -v` they are left to the kernels that need them. */
function mostHomes(): number {
  return existsSync(LIMITS) && /^Max address space +\d/m.test(readFileSync(LIMITS, "latin1")) ? 0 : 8;
}

/**
 * An array to read frames into. A large one lies in a kernel's memory, so that they need not be copied out of that. Its
 * `buffer` is then longer than it is, so it must not reach users.
 */
export function vectorArray(length: number): Float32Array {
  if (length < CHUNK_ATOMS || length > 2 ** 28 || !(homesLeft ??= mostHomes())) return new Float32Array(length);
  const kernel = newKernel(length);
  const array = kernel.floats.subarray(0, length);
  homes.set(array, kernel);
  collected.register(array, undefined);
  homesLeft--;
  return array;
}

/** The home of `array`, or else the kernel that all readers of a thread share. */
export function vectorKernel(array?: Float32Array): VectorKernel {
  return (array && homes.get(array)) ?? (common ??= newKernel(0));
}
