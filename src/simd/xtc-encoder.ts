import { Kernel } from "./kernel.js";

interface Exports {
  quantise(at: number, count: number, scale: number, largest: number): number;
  encode(atoms: number, count: number, reaches: number, output: number): number;
}

/** Any two stored integers then differ by less than 2³¹, as readers require. */
export const XTC_LARGEST = 2 ** 30 - 128;
const MOST_BYTES_AN_ATOM = 13;
let kernel: Kernel<Exports> | undefined;

/**
 * A packed frame from its precision on, after `room` free bytes, valid until the next call. If a value in `positions`
 * cannot be stored, returns its index.
 */
export function encodeXtc(positions: Float32Array, precision: number, room: number): Uint8Array | number {
  const nAtoms = positions.length / 3;
  kernel ??= new Kernel("xtc-encode");
  kernel.reset();
  const atoms = kernel.store(positions);
  const reaches = kernel.allocate(8 * nAtoms);
  const output = kernel.allocate(room + 64 + MOST_BYTES_AN_ATOM * nAtoms);
  const unfit = kernel.exports.quantise(atoms, positions.length, Math.fround(precision) / 10, XTC_LARGEST);
  if (unfit >= 0) return unfit;
  new DataView(kernel.buffer).setFloat32(output + room, precision);
  const length = kernel.exports.encode(atoms, nAtoms, reaches, output + room + 4) >>> 0;
  return new Uint8Array(kernel.buffer, output, room + 4 + length);
}
