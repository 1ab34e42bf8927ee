import { arquero, isTable, type Table } from "../../support/table.js";
import type { Codec } from "./parcel.js";

type Groups = ReturnType<Table["groups"]>;

interface TableData {
  readonly columns: Record<string, unknown[]>;
  readonly names: string[];
  readonly params: object;
  /** The rows that pass its filter. */
  readonly visible: Uint32Array | undefined;
  /** Its groups, with a column in place of each key's function. */
  readonly groups: (Omit<Groups, "get"> & { columns: unknown[][] }) | undefined;
  /** Each row's place in its order; tied rows share one. */
  readonly ranks: Uint32Array | undefined;
}

function ranksOf(table: Table): Uint32Array {
  const compare = (a: number, b: number): number => table.comparator()(a, b, table.data());
  const rows = Array.from(table.indices(false)).sort(compare);
  const ranks = new Uint32Array(table.totalRows());
  for (let i = 1; i < rows.length; i++) ranks[rows[i]] = ranks[rows[i - 1]] + (compare(rows[i - 1], rows[i]) ? 1 : 0);
  return ranks;
}

function groupsOf(table: Table): TableData["groups"] {
  const { get, ...groups } = table.groups();
  const valuesOf = (key: Groups["get"][number]): unknown[] => Array.from(groups.rows, (row) => key(row, table.data()));
  return { ...groups, columns: get.map(valuesOf) };
}

/** An Arquero table holds compiled functions and caches, so its filter, groups and order go as data. */
export const tableCodec: Codec<Table> = {
  name: "Arquero table",
  matches: (value) => isTable(value) && typeof (value as Partial<Table>).reify === "function",

  encode(table): TableData {
    const names = table.columnNames();
    const valuesOf = (name: string): unknown[] => {
      const column = table.column(name) ?? [];
      return Array.isArray(column) || ArrayBuffer.isView(column) ? (column as unknown[]) : Array.from(column);
    };
    return {
      columns: Object.fromEntries(names.map((name) => [name, valuesOf(name)])),
      names,
      params: table.params() ?? {},
      visible: table.isFiltered() ? table.indices(false) : undefined,
      groups: table.isGrouped() ? groupsOf(table) : undefined,
      ranks: table.isOrdered() ? ranksOf(table) : undefined,
    };
  },

  decode({ columns, names, params, visible, groups, ranks }: TableData): Table {
    const { BitSet, ColumnTable } = arquero();
    const filter = visible && new BitSet(columns[names[0]].length);
    visible?.forEach((row) => filter?.set(row));
    const grouping = groups && {
      ...groups,
      get: groups.columns.map((keys) => (row: number) => keys[groups.keys[row]]),
    };
    const order = ranks && ((a: number, b: number) => ranks[a] - ranks[b]);
    return new ColumnTable(columns, names, filter, grouping, order, { ...params });
  },
};
