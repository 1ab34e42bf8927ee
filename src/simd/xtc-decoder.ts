import { Kernel } from "./kernel.js";

interface XtcExports {
  decode(
    limits: number,
    input: number,
    inputEnd: number,
    output: number,
    wanted: number,
    total: number,
    precision: number,
  ): number;
}

export interface PackedFrame {
  readonly nAtoms: number;
  readonly precision: number;
  /** The 28 bytes of minima, maxima and first step width, as stored. */
  readonly limits: Uint8Array;
  readonly byteCount: number;
  /** Fills `target` with the packed bytes from `offset` on. */
  fetch(target: Uint8Array, offset: number): void;
}

const OUT_OF_INPUT = -1;
let kernel: Kernel<XtcExports> | undefined;

/** Decodes the first `wanted` atoms into `out`, in Å. Returns false if the bytes are damaged. */
export function decodeXtc(frame: PackedFrame, wanted: number, out: Float32Array): boolean {
  const { nAtoms, byteCount } = frame;
  kernel ??= new Kernel("xtc");
  kernel.reset();
  const limits = kernel.allocate(frame.limits.length);
  const input = kernel.allocate(byteCount);
  const output = kernel.allocate(12 * (wanted + 12));
  const memory = new Uint8Array(kernel.buffer);
  memory.set(frame.limits, limits);

  // A solute packs less tightly than the water after it, so fetch more than its share.
  const likelyEnough = Math.min(byteCount, Math.ceil((1.5 * byteCount * wanted) / nAtoms) + 1024);
  for (let fetched = 0, end = likelyEnough; ; fetched = end, end = byteCount) {
    frame.fetch(memory.subarray(input + fetched, input + end), fetched);
    const used = kernel.exports.decode(limits, input, input + end, output, wanted, nAtoms, frame.precision);
    if (used === OUT_OF_INPUT && end < byteCount) continue;
    if (used < 0 || (wanted === nAtoms && used !== byteCount)) return false;
    out.set(new Float32Array(kernel.buffer, output, 3 * wanted));
    return true;
  }
}
