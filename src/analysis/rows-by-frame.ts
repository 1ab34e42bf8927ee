// Results with any number of rows a frame, kept in typed columns.
import { makeTable, type Table } from "../support/table.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";
import { warnOfMissingTimes } from "./series.js";

/** Typed arrays of one length. */
export type TypedColumns<Columns> = { readonly [Name in keyof Columns]: Int32Array | Float64Array };

export interface FrameRows<Columns> {
  /** How many rows each frame has. */
  counts: number[];
  /** The rows in order. After a run they are all in one chunk, which the table shares. */
  chunks: Columns[];
}

/** A typed array costs as much as a few rows, so the chunks of this many frames are packed into one. */
const FRAMES_A_CHUNK = 128;

function rowCount<Columns extends TypedColumns<Columns>>(columns: Columns): number {
  return Object.values<ArrayLike<number>>(columns)[0].length;
}

export function joinColumns<Columns extends TypedColumns<Columns>>(chunks: readonly Columns[]): Columns {
  if (chunks.length === 1) return chunks[0];
  const total = chunks.reduce((sum, chunk) => sum + rowCount(chunk), 0);
  const joined = (Object.keys(chunks[0]) as (keyof Columns)[]).map((name) => {
    const column = new (chunks[0][name].constructor as Float64ArrayConstructor)(total);
    let at = 0;
    for (const chunk of chunks) {
      column.set(chunk[name], at);
      at += chunk[name].length;
    }
    return [name, column];
  });
  return Object.fromEntries(joined) as Columns;
}

/** Each value as often as its count says. */
export function repeated<Column extends Int32Array | Float64Array>(values: Column, counts: readonly number[]): Column {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const column = new (values.constructor as new (length: number) => Column)(total);
  for (let i = 0, at = 0; i < counts.length; i++) column.fill(values[i], at, (at += counts[i]));
  return column;
}

/** An analysis whose frames each give some rows. Its table is `frame, time`, then their columns. */
export abstract class RowsByFrame<Columns extends TypedColumns<Columns>> extends ParallelAnalysisBase<
  Columns,
  FrameRows<Columns>
> {
  override initial(): FrameRows<Columns> {
    return { counts: [], chunks: [] };
  }

  override reduce(rows: FrameRows<Columns>, frame: Columns): FrameRows<Columns> {
    const { counts, chunks } = rows;
    chunks.push(frame);
    if (counts.push(rowCount(frame)) % FRAMES_A_CHUNK === 0) chunks.push(joinColumns(chunks.splice(-FRAMES_A_CHUNK)));
    return rows;
  }

  override combine(left: FrameRows<Columns>, right: FrameRows<Columns>): FrameRows<Columns> {
    return { counts: left.counts.concat(right.counts), chunks: left.chunks.concat(right.chunks) };
  }

  override conclude(rows: FrameRows<Columns>): Table {
    warnOfMissingTimes(this.atomGroups[0].universe);
    rows.chunks = [joinColumns(rows.chunks)];
    return makeTable({
      frame: repeated(this.frames, rows.counts),
      time: repeated(this.times, rows.counts),
      ...rows.chunks[0],
    });
  }

  /** @internal A row a frame: `frame, time`, and what each function makes of the frame's rows, from `start` up to `end`. */
  protected byFrame(summaries: Record<string, (start: number, end: number) => number>): Table {
    const columns = Object.entries(summaries).map(([name, summary]) => {
      let at = 0;
      return [name, Float64Array.from(this.results.counts, (count) => summary(at, (at += count)))];
    });
    return makeTable({ frame: this.frames, time: this.times, ...Object.fromEntries(columns) });
  }
}
