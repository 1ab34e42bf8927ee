// Sorts by a table that says which state each replica held.
import { listPaths } from "../model/open-files.js";
import { checkOptions, oneOf, refuse } from "../support/arguments.js";
import { ArgumentError, MissingDataError } from "../support/errors.js";
import type { Replicas } from "./replicas.js";
import { scanHeaders, type Sorting } from "./sorting.js";
import { distinctValues, findValues, nameOfValues, stateWith } from "./states.js";
import { rowsAtTimes } from "./xvg-table.js";

export interface StateTable {
  /**
   * A file such as GROMACS's replica_index.xvg, whose rows are a time in ps and then a number for each replica; or a
   * row of such numbers for each frame. A replica's number is the state that it holds.
   */
  readonly table: string | URL | readonly ArrayLike<number>[];
  /** What the numbers are. Default: only labels, and member k has the `indices` [k + 1]. */
  readonly of?: "temperature" | "pH";
}

export function checkStateTable(sort: StateTable): void {
  checkOptions("sort", sort, ["table", "of"]);
  const { table, of } = sort;
  if (of !== undefined) oneOf("sort.of", of, ["temperature", "pH"]);
  if (typeof table !== "string" && !(table instanceof URL) && !Array.isArray(table))
    refuse("sort.table", "a path, or a row of numbers for each frame", table);
}

function checkedRows(rows: readonly ArrayLike<number>[], { count, nFrames }: Replicas): readonly ArrayLike<number>[] {
  if (rows.length !== nFrames)
    throw new ArgumentError(
      `sort.table needs a row for each of the ensemble's ${nFrames} frames, and has ${rows.length}.`,
    );
  for (const [frame, row] of rows.entries())
    if (row?.length !== count || !Array.from(row).every(Number.isFinite))
      refuse(`Row ${frame} of sort.table`, `${count} numbers, one for each replica`, row);
  return rows;
}

function readTable(
  table: string | URL,
  replicas: Replicas,
  times: Float64Array | undefined,
): Promise<(readonly number[])[]> {
  const paths = listPaths("sort.table", table);
  if (paths.length > 1) refuse("sort.table", "one file", paths);
  if (times) return rowsAtTimes(paths[0], replicas.count, times);
  throw new MissingDataError(
    `The rows of ${paths[0]} are by time, and the replicas have no times. Pass { dt }, or the table as a row for each frame.`,
  );
}

export async function sortByTable(replicas: Replicas, { table, of }: StateTable): Promise<Sorting> {
  const times = await scanHeaders(replicas);
  const isFile = typeof table === "string" || table instanceof URL;
  const rows = isFile ? await readTable(table, replicas, times) : checkedRows(table, replicas);
  const members = distinctValues(Array.from(rows[0], (value) => [value]));
  const nameOf = (values: readonly number[]): string => (of ? nameOfValues(of, values) : `state ${values[0]}`);
  return {
    states: members.map((values, member) => (of ? stateWith(of, values) : stateWith("indices", [member + 1]))),
    times,
    memberAt: (replica, frame) => findValues(members, [rows[frame][replica]]),
    nameOf: (member) => nameOf(members[member]),
    heldAt: (replica, frame) => `${nameOf([rows[frame][replica]])} according to ${isFile ? table : "the table"}`,
  };
}
