// A DCD file is a series of Fortran records: a marker that gives the length, the bytes, and the marker again.
import { viewOf } from "../binary/cursor.js";

export interface Encoding {
  readonly littleEndian: boolean;
  readonly markerBytes: number;
}

export const CONTROL_BYTES = 84;
export const CELL_BYTES = 48;

export function markerAt(view: DataView, at: number, { littleEndian, markerBytes }: Encoding): number {
  return markerBytes === 4 ? view.getUint32(at, littleEndian) : Number(view.getBigUint64(at, littleEndian));
}

const ENCODINGS: readonly Encoding[] = [4, 8].flatMap((markerBytes) =>
  [true, false].map((littleEndian) => ({ littleEndian, markerBytes })),
);

/** How the file is written, if it starts as a DCD file does. */
export function encodingOf(head: Buffer): Encoding | undefined {
  if (head.length < 12) return undefined;
  return ENCODINGS.find(
    (encoding) =>
      markerAt(viewOf(head), 0, encoding) === CONTROL_BYTES &&
      ["CORD", "VELD"].includes(head.toString("latin1", encoding.markerBytes, encoding.markerBytes + 4)),
  );
}
