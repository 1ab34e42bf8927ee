// The few numbers that a frame has besides its atoms'. Sorting an ensemble reads them for every frame of every file.
import type { InputFile } from "../input-file.js";
import { type Column, type ColumnName, type Columns, knownScale, valuesIn } from "./columns.js";

const ATOMS: readonly ColumnName[] = ["positions", "velocities", "forces"];
/** In bytes. Variables that lie nearer together than this are read by one call. */
const SMALLEST_GAP = 256;

interface Stretch {
  readonly start: number;
  readonly stride: number;
  bytes: Buffer;
  /** Where in the file `bytes` were last read from. */
  position: number;
}

/** Returns what gives a variable's numbers in a frame, in pmda's units; undefined if the frame lacks them. */
export function headerValues(
  file: InputFile,
  columns: Columns,
): (name: ColumnName, frame: number) => number[] | undefined {
  const small = (Object.entries(columns) as [ColumnName, Column][]).filter(([name]) => !ATOMS.includes(name));
  const places = new Map<ColumnName, { column: Column; stretch: Stretch }>();
  let last: Stretch | undefined;
  for (const [name, column] of small.sort(([, one], [, other]) => one.start - other.start)) {
    const { start, stride, count, width } = column;
    if (last?.stride !== stride || start > last.start + last.bytes.length + SMALLEST_GAP)
      last = { start, stride, bytes: Buffer.alloc(0), position: -1 };
    last.bytes = Buffer.alloc(Math.max(last.bytes.length, start + count * width - last.start));
    places.set(name, { column, stretch: last });
  }
  return (name, frame) => {
    const place = places.get(name);
    if (!place) return undefined;
    const { column, stretch } = place;
    const position = stretch.start + frame * stretch.stride;
    if (stretch.position !== position) {
      stretch.position = -1;
      file.readInto(stretch.bytes, position);
      stretch.position = position;
    }
    const values = valuesIn(stretch.bytes, column.start - stretch.start, column.count, column);
    for (let i = 0; values && i < values.length; i++) values[i] *= knownScale(file, column);
    return values;
  };
}
