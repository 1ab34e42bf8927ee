// The order of trajectory files, which a shell's pattern may have put wrong.
import { basename } from "node:path";
import { naturalOrder } from "../../formats/files/paths.js";
import { warn } from "../../support/warn.js";

/** What the files of one numbered series have in common. GROMACS gives its first part no number. */
const seriesOf = (path: string): string => path.replace(/\.part\d+|\d+/g, "");
const withoutPunctuation = (path: string): string => path.replace(/[^\p{L}\d]/gu, "");

/** By character codes, or as in the locales that skip punctuation, where run10.xtc precedes even run1.xtc. */
const shellMayList = (a: string, b: string): boolean => a < b || withoutPunctuation(a) < withoutPunctuation(b);

/** The places of `paths`, with each stretch of a series that a shell may have listed put in the order of its numbers. */
function byNumber(paths: readonly string[]): number[] {
  const stretches: number[][] = [];
  const open = new Map<string, number[]>();
  paths.forEach((path, place) => {
    const stretch = open.get(seriesOf(path));
    if (stretch && shellMayList(paths[stretch[stretch.length - 1]], path)) return void stretch.push(place);
    stretches.push([place]);
    open.set(seriesOf(path), stretches[stretches.length - 1]);
  });
  const order = [...paths.keys()];
  for (const stretch of stretches)
    stretch.toSorted((a, b) => naturalOrder(paths[a], paths[b])).forEach((place, i) => (order[stretch[i]] = place));
  return order;
}

/** The first step at which the times do not rise, or -1. */
const setback = (order: readonly number[], starts: readonly number[]): number =>
  order.findIndex((place, i) => i > 0 && !(starts[place] > starts[order[i - 1]]));

/**
 * The order in which to read `paths`, as their places. It warns if that is not the order given, or if the times do not
 * bear it out.
 *
 * @param starts The time of each file's first frame, if all have one.
 */
export function readingOrder(paths: readonly string[], starts?: readonly number[]): number[] {
  const given = [...paths.keys()];
  if (starts && setback(given, starts) < 0) return given;
  const isNameEnough = new Set(paths.map((path) => basename(path))).size === paths.length;
  const name = (place: number): string => (isNameEnough ? basename(paths[place]) : paths[place]);
  const order = byNumber(paths);
  const moved = order.findIndex((place, i) => place !== i);
  if (moved >= 0)
    warn(
      `Reading the files in the order of their numbers, ${name(order[moved])} before ${name(moved)}, and not as a shell sorts them. --keep-order reads them as listed.`,
    );
  const step = starts ? setback(order, starts) : -1;
  if (starts && step > 0) {
    const [before, after] = [order[step - 1], order[step]];
    warn(
      `The times do not run on: ${name(after)} starts at ${starts[after]} ps, and is read after ${name(before)}, which starts at ${starts[before]} ps. Check the order of the files; if it is right, add --keep-order or --dt, and for replicas --replicas.`,
    );
  }
  return order;
}
