import { CHUNK_ATOMS, LARGEST, vectorKernel } from "../../simd/vectors.js";
import { unwritableValue } from "../output.js";

/** Up to so many values are written faster without the kernel. */
const FEW = 128;

export function refuseUnusable(what: string, values: Float32Array): never {
  const index = values.findIndex((value) => !(Math.abs(value) < LARGEST));
  throw unwritableValue(what, values, index, "is too large");
}

function putSingles(view: DataView, at: number, what: string, values: Float32Array, scale: number): number {
  const { scratch, bytes, floats, toSingles } = vectorKernel();
  const target = new Uint8Array(view.buffer, view.byteOffset + at, 4 * values.length);
  for (let from = 0; from < values.length; from += CHUNK_ATOMS) {
    const chunk = values.length > CHUNK_ATOMS ? values.subarray(from, from + CHUNK_ATOMS) : values;
    floats.set(chunk, scratch / 4);
    if (!toSingles(scratch, chunk.length, scale)) refuseUnusable(what, values);
    target.set(bytes.subarray(scratch, scratch + chunk.byteLength), 4 * from);
  }
  return at + target.length;
}

/** Writes `values` times `scale` as big-endian floats or doubles, and returns where they end. */
export function putReals(
  view: DataView,
  at: number,
  width: number,
  what: string,
  values: Float32Array,
  scale = 1,
): number {
  if (width === 4 && values.length > FEW) return putSingles(view, at, what, values, scale);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!(Math.abs(value) < LARGEST)) refuseUnusable(what, values);
    if (width === 4) view.setFloat32(at + 4 * i, value * scale);
    else view.setFloat64(at + 8 * i, value * scale);
  }
  return at + width * values.length;
}
