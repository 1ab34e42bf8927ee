import { Kernel } from "./kernel.js";

interface XtcExports {
  decode(
    limits: number,
    input: number,
    inputEnd: number,
    output: number,
    list: number,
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
  /** Puts `length` of the packed bytes, from `offset` on, at `at` in `target`. */
  fetch(target: Uint8Array, offset: number, at: number, length: number): void;
}

const OUT_OF_INPUT = -1;
let kernel: Kernel<XtcExports> | undefined;

/** How far the last frame had to be read, which is the best guess for the next. */
const last = { reach: 0, bytes: 0 };

/**
 * The positions in Å of the first `atoms`, or of those that it lists in ascending order. They are valid until the next
 * call. Null if the bytes are damaged.
 */
export function decodeXtc(frame: PackedFrame, atoms: number | Int32Array): Float32Array | null {
  const { nAtoms, byteCount } = frame;
  const isList = typeof atoms !== "number";
  const wanted = isList ? atoms.length : atoms;
  const reach = isList ? atoms[wanted - 1] + 1 : atoms;
  kernel ??= new Kernel("xtc");
  kernel.reset();
  const limits = kernel.store(frame.limits);
  const list = isList ? kernel.store(atoms) : 0;
  const input = kernel.allocate(byteCount);
  const output = kernel.allocate(12 * (wanted + 12));

  // A solute packs less tightly than the water after it, so the first guess is more than its share.
  const guess = reach === last.reach ? 1.02 * last.bytes : (1.5 * byteCount * reach) / nAtoms;
  for (let fetched = 0, end = Math.min(byteCount, Math.ceil(guess) + 512); ; fetched = end, end = byteCount) {
    frame.fetch(kernel.bytes, fetched, input + fetched, end - fetched);
    const used = kernel.exports.decode(limits, input, input + end, output, list, wanted, nAtoms, frame.precision);
    if (used === OUT_OF_INPUT && end < byteCount) continue;
    if (used < 0 || (reach === nAtoms && used !== byteCount)) return null;
    last.reach = reach;
    last.bytes = used;
    return new Float32Array(kernel.buffer, output, 3 * wanted);
  }
}
