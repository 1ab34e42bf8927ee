import { Kernel } from "./kernel.js";

/** Atoms read at a time: enough to dwarf a system call, and few enough to stay in the processor's cache. */
export const CHUNK_ATOMS = 16384;
/** The kernel refuses numbers of this size or more. */
export const LARGEST = 1e30;
/** A chunk of doubles, or of floats twice over, and margins. */
const SCRATCH_BYTES = 24 * CHUNK_ATOMS + 256;

type Convert = (at: number, count: number, scale: number) => number;

interface Exports {
  readonly fromSingles: Convert;
  readonly fromDoubles: Convert;
  readonly fromPlanes: (at: number, stride: number, count: number, bigEndian: boolean, to: number) => number;
}

/** The functions of assembly/vectors.ts, and three views of their scratch memory, whose address is `bytes.byteOffset`. */
export interface VectorKernel extends Exports {
  readonly bytes: Uint8Array;
  readonly floats: Float32Array;
  readonly view: DataView;
}

let loaded: VectorKernel | undefined;

/** One a thread, shared by all its readers. */
export function vectorKernel(): VectorKernel {
  if (loaded) return loaded;
  const kernel = new Kernel<Exports>("vectors");
  const address = kernel.allocate(SCRATCH_BYTES);
  return (loaded = {
    ...kernel.exports,
    bytes: new Uint8Array(kernel.buffer, address, SCRATCH_BYTES),
    floats: new Float32Array(kernel.buffer, address, SCRATCH_BYTES / 4),
    view: new DataView(kernel.buffer, address, SCRATCH_BYTES),
  });
}
