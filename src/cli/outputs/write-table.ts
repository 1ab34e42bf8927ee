import { writeFile } from "node:fs/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { makeTable, type Table } from "../../support/table.js";
import type { OutputFile } from "./output-files.js";
import { csv, json, valuesOf } from "./table-text.js";

/** The columns of 32-bit integers. Arquero would choose types by the values, which differ from run to run. */
const COUNTERS = /^(frames?|member|index|resindex|resid|lag|rank|leaflet|size|a|b|donor|hydrogen|acceptor)$/;

function typed(name: string, values: ArrayLike<unknown>): ArrayLike<unknown> {
  // Arquero cannot encode an empty typed array.
  if (!values.length) return [];
  if (typeof values[0] !== "number") return values;
  const Kind = COUNTERS.test(name) ? Int32Array : Float64Array;
  return values instanceof Kind ? values : new Kind(values as ArrayLike<number>);
}

/** Arrow's IPC file format, also known as Feather. */
function* arrow(table: Table): Generator<Uint8Array> {
  const columns = table.columnNames().map((name) => [name, typed(name, valuesOf(table, name))]);
  yield makeTable(Object.fromEntries(columns)).toArrowIPC({ format: "file" });
}

const ENCODERS: Record<string, (table: Table) => Iterable<string | Uint8Array>> = {
  ".csv": csv,
  ".json": json,
  ".arrow": arrow,
};

export const TABLE_EXTENSIONS = Object.keys(ENCODERS);

/** Waits for each piece to be taken, so that a slow reader does not make them pile up. Ends if the reader has left. */
async function print(pieces: Iterable<string>, signal: AbortSignal): Promise<void> {
  for (const piece of pieces) {
    await nextTurn();
    signal.throwIfAborted();
    const failure = await new Promise((resolve) => process.stdout.write(piece, resolve));
    if (failure) return;
  }
}

/** To a file, in the format of its extension, or else to stdout as CSV. */
export function writeTable(table: Table, file: OutputFile | undefined, signal: AbortSignal): Promise<void> {
  if (!file) return print(csv(table), signal);
  return file.write((draft) => writeFile(draft, ENCODERS[file.extension](table), { signal }), signal);
}
