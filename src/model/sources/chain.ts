// Joins the files of one simulation end to end.
import { FormatError } from "../../support/errors.js";
import { sharedArray } from "../../support/shared-array.js";
import { warn } from "../../support/warn.js";
import type { FileSet } from "./file-set.js";
import type { FrameMap } from "./file-source.js";

const lengthOf = (set: FileSet, file: number): number => set.files[file].index.nFrames;

/** Allows for times that one file stores in single precision and the next in double. */
const isBefore = (time: number, other: number): boolean => time < other - Math.max(1e-6, 1.2e-7 * Math.abs(other));

/** A restart repeats what was written after the checkpoint; the later file is the one that the simulation went on from. */
function framesBeforeRestart(set: FileSet, file: number, next: number): number {
  const timeOf = (of: number, frame: number): number => {
    const { time } = set.header(of, frame);
    if (time === null)
      throw new FormatError(set.pathOf(of), "it has no times, so `continuous` cannot tell which frames overlap", {
        frame,
      });
    return time;
  };
  const [start, restart] = [timeOf(file, 0), timeOf(next, 0)];
  if (!isBefore(start, restart)) {
    throw new FormatError(
      set.pathOf(next),
      `it starts at ${restart} ps, but ${set.pathOf(file)} before it starts at ${start} ps; \`continuous\` needs files in the order of their times`,
    );
  }
  let kept = lengthOf(set, file);
  while (!isBefore(timeOf(file, kept - 1), restart)) kept--;
  return kept;
}

function warnOfOverlap(set: FileSet, files: readonly number[]): void {
  for (let i = 1; i < files.length; i++) {
    const [file, next] = [files[i - 1], files[i]];
    const [start, end, restart] = [
      set.header(file, 0),
      set.header(file, lengthOf(set, file) - 1),
      set.header(next, 0),
    ].map(({ time }) => time ?? NaN);
    if (!isBefore(start, restart) || isBefore(end, restart)) continue;
    return warn(
      `${set.pathOf(next)} starts at ${restart} ps, and the file before it runs to ${end} ps. Pass { continuous: true } to drop the frames that overlap.`,
    );
  }
}

/** A frame without a time is given its number, which among real times would pass for one. */
function warnOfMixedTimes(set: FileSet, files: readonly number[]): void {
  if (files.length < 2) return;
  const isTimed = files.map((file) => set.header(file, 0).time !== null);
  if (!isTimed.includes(true) || !isTimed.includes(false)) return;
  const [timed, untimed] = [true, false].map((kind) => set.pathOf(files[isTimed.indexOf(kind)]));
  warn(
    `${timed} has times but ${untimed} has none, so frame numbers stand in for some times. Pass { dt } to put all frames on one clock.`,
  );
}

/** The frames of `files`, which are places in `set`, one file after another. */
export function chainFrames(
  set: FileSet,
  files: readonly number[],
  { continuous = false, dt }: { continuous?: boolean; dt?: number },
): FrameMap {
  const filled = files.filter((file) => lengthOf(set, file) > 0);
  if (dt === undefined) warnOfMixedTimes(set, filled);
  if (!continuous) warnOfOverlap(set, filled);
  const lengths = filled.map((file, i) =>
    continuous && i + 1 < filled.length ? framesBeforeRestart(set, file, filled[i + 1]) : lengthOf(set, file),
  );
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const map = { fileOf: sharedArray(Uint32Array, total), frameOf: sharedArray(Uint32Array, total), dt };
  let at = 0;
  filled.forEach((file, i) => {
    map.fileOf.fill(file, at, at + lengths[i]);
    for (let frame = 0; frame < lengths[i]; frame++) map.frameOf[at++] = frame;
  });
  return map;
}
