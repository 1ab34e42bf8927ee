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

function holds(view: DataView, from: number, count: number, width: number, value: number): boolean {
  for (let at = from; at < from + count * width; at += width)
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
  const { isHome, scratch, bytes, floats, view, fromSingles, fromDoubles } = vectorKernel(out);
  for (let span = 0; span < spans.length; span += 2) {
    for (let atom = spans[span]; atom < spans[span + 1]; atom += CHUNK_ATOMS) {
      const count = 3 * Math.min(CHUNK_ATOMS, spans[span + 1] - atom);
      const to = isHome ? 12 * atom : scratch;
      const at = width === 4 ? to : scratch;
      file.readInto(bytes, position + 3 * atom * width, at, count * width);
      if (Math.abs(fill) < LARGEST && holds(view, at, count, width, fill)) throw unusableNumbers(file, frame, field);
      if (!(width === 4 ? fromSingles(at, count, scale) : fromDoubles(at, count, scale, to)))
        throw unusableNumbers(file, frame, field);
      if (!isHome) out.set(floats.subarray(to / 4, to / 4 + count), 3 * atom);
    }
  }
}
