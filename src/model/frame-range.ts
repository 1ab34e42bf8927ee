import { quoted, refuse } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";

/** Which frames to use: a slice as in Python, where negative numbers count from the end, or a list. */
export interface FrameRange {
  readonly start?: number;
  readonly stop?: number;
  readonly step?: number;
  /** Frame numbers in any order, or a boolean for each frame. */
  readonly frames?: Iterable<number> | readonly boolean[];
}

export const FRAME_RANGE_OPTIONS = ["start", "stop", "step", "frames"] as const;

/** The places that Python's `[start:stop:step]` takes from a sequence of `length`. */
export function sliceIndices(length: number, { start, stop, step }: FrameRange): Int32Array {
  for (const [name, value] of Object.entries({ start, stop, step })) {
    if (value !== undefined && value !== null && !Number.isInteger(value)) refuse(name, "a whole number", value);
  }
  const stride = step ?? 1;
  if (stride === 0) refuse("step", "a whole number other than 0", step);
  const [lowest, highest] = stride > 0 ? [0, length] : [-1, length - 1];
  const place = (value: number | undefined, otherwise: number): number =>
    value === undefined || value === null
      ? otherwise
      : Math.min(Math.max(value < 0 ? value + length : value, lowest), highest);
  const [first, end] =
    stride > 0 ? [place(start, lowest), place(stop, highest)] : [place(start, highest), place(stop, lowest)];
  return new Int32Array(Math.max(0, Math.ceil((end - first) / stride))).map((_, i) => first + i * stride);
}

/** A list of places, or of booleans, as places from 0. */
export function listedIndices(name: string, length: number, list: Iterable<number> | readonly boolean[]): Int32Array {
  if (typeof list !== "object" || typeof list?.[Symbol.iterator] !== "function")
    refuse(name, "a list of whole numbers", list);
  const values: unknown[] = [...list];
  if (values.length && values.every((value) => typeof value === "boolean")) {
    if (values.length !== length)
      throw new ArgumentError(`${name} has ${values.length} booleans, and needs one for each of ${length}.`);
    return Int32Array.from(values.flatMap((keep, i) => (keep ? [i] : [])));
  }
  return Int32Array.from(values, (value, i) => {
    if (typeof value !== "number" || !Number.isInteger(value) || value < -length || value >= length)
      refuse(
        `${name}[${i}]`,
        `a whole number from 0 to ${length - 1}, or from -1 to ${-length} to count from the end`,
        value,
      );
    return value < 0 ? value + length : value;
  });
}

/** The frames that `range` names; never none. */
export function resolveFrames(length: number, range: FrameRange): Int32Array {
  const slice = (["start", "stop", "step"] as const).filter((name) => range[name] !== undefined);
  if (range.frames !== undefined && slice.length)
    throw new ArgumentError(`Give either frames or ${slice.join(", ")}, not both.`);
  const frames =
    range.frames === undefined ? sliceIndices(length, range) : listedIndices("frames", length, range.frames);
  if (frames.length) return frames;
  if (!length)
    throw new ArgumentError(
      "The Universe has no frames. Open it with a trajectory: Universe.open(topology, trajectory).",
    );
  const given = slice.map((name) => `${name} ${quoted(range[name])}`).join(", ") || "frames is an empty list";
  throw new ArgumentError(`The frame range is empty: ${given}, in a trajectory of ${length} frames.`);
}
