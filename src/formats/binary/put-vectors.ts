import { LARGEST } from "../../simd/vectors.js";
import { unwritableValue } from "../output.js";

export function refuseUnusable(what: string, values: Float32Array): never {
  const index = values.findIndex((value) => !(Math.abs(value) < LARGEST));
  throw unwritableValue(what, values, index, "is too large");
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
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!(Math.abs(value) < LARGEST)) refuseUnusable(what, values);
    if (width === 4) view.setFloat32(at + 4 * i, value * scale);
    else view.setFloat64(at + 8 * i, value * scale);
  }
  return at + width * values.length;
}
