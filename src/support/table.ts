import type { ColumnTable } from "arquero";
import { createRequire } from "node:module";

export type Table = ColumnTable;
export type Columns = Record<string, ArrayLike<unknown>>;

const require = createRequire(import.meta.url);

/** Loaded on first use: it takes longer to load than the rest of pmda, and workers rarely need it. */
export function arquero(): typeof import("arquero") {
  return require("arquero") as typeof import("arquero");
}

export function makeTable(columns: Columns): Table {
  return arquero().table(columns, Object.keys(columns));
}

export function isTable(value: unknown): value is Table {
  const table = value as Partial<Table> | null | undefined;
  return typeof table?.numRows === "function" && typeof table.columnNames === "function";
}
