import { FormatError } from "../../support/errors.js";
import type { Spans } from "../../support/spans.js";
import type { FrameField } from "../format.js";
import type { InputFile } from "../input-file.js";
import { CHUNK_ATOMS, LARGEST, vectorKernel } from "../../simd/vectors.js";

/** Big-endian x y z triples, one an atom, as TRR, TPR and NetCDF files store them. */
export interface Triples {
  readonly position: number;
  /** Bytes a number: 4 or 8. */
  readonly width: number;
  readonly scale: number;
  /** A number that stands for one never written. */
  readonly fill?: number;
}

export function unusableNumbers(file: InputFile, frame: number, field: FrameField): FormatError {
  const causes = "the simulation blew up, the frame was never written, or the file is damaged.";
  return new FormatError(file.path, `some ${field} are not numbers, or are beyond 1e30: ${causes}`, { frame });
}

function holds(view: DataView, count: number, width: number, value: number): boolean {
  for (let at = 0; at < count * width; at += width)
    if ((width === 4 ? view.getFloat32(at) : view.getFloat64(at)) === value) return true;
  return false;
}

/** Reads just the atoms in `spans`. */
export function readTriples(
  file: InputFile,
  { position, width, scale, fill = NaN }: Triples,
  frame: number,
  field: FrameField,
  spans: Spans,
  out: Float32Array,
): void {
  const { bytes, floats, view, fromSingles, fromDoubles } = vectorKernel();
  const convert = width === 4 ? fromSingles : fromDoubles;
  for (let span = 0; span < spans.length; span += 2) {
    for (let atom = spans[span]; atom < spans[span + 1]; atom += CHUNK_ATOMS) {
      const count = 3 * Math.min(CHUNK_ATOMS, spans[span + 1] - atom);
      file.readInto(bytes.subarray(0, count * width), position + 3 * atom * width);
      if (Math.abs(fill) < LARGEST && holds(view, count, width, fill)) throw unusableNumbers(file, frame, field);
      if (!convert(bytes.byteOffset, count, scale)) throw unusableNumbers(file, frame, field);
      out.set(floats.subarray(0, count), 3 * atom);
    }
  }
}
