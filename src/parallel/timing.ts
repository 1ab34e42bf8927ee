import type { Chart } from "../display/chart.js";
import { timingChart } from "../display/timing-chart.js";
import { Viewable } from "../display/viewable.js";
import type { View } from "../display/views.js";
import { checkOptions, flag } from "../support/arguments.js";
import { type Columns, makeTable, type Table } from "../support/table.js";

/** What is kept of a finished block. */
export interface BlockRecord {
  readonly member?: number;
  readonly host: string;
  readonly worker: string;
  readonly wait: number;
  readonly universe: number;
  readonly write: number;
  readonly frames: Int32Array;
  readonly times: Float64Array;
  readonly io: Float64Array;
  readonly compute: Float64Array;
}

export function joinNumbers(parts: readonly ArrayLike<number>[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** Where the time of a run went, in seconds. */
export class Timing extends Viewable {
  /** In the caller, before any block: `prepare()`, and packing the code. */
  prepare = 0;
  /** In the caller, merging the blocks' results as they arrive. */
  combine = 0;
  conclude = 0;
  total = 0;
  readonly #records: readonly BlockRecord[];
  #blocks: Table | undefined;
  #frames: Table | undefined;

  /** @internal */
  constructor(records: readonly BlockRecord[]) {
    super();
    this.#records = records;
  }

  /** `block, host, worker, frames, wait, universe, io, compute, write`, and `member` in an ensemble. */
  get blocks(): Table {
    const records = this.#records;
    const workers = new Map<string, number>();
    const numberOf = ({ host, worker }: BlockRecord): number => {
      if (!workers.has(`${host} ${worker}`)) workers.set(`${host} ${worker}`, workers.size);
      return workers.get(`${host} ${worker}`) as number;
    };
    return (this.#blocks ??= makeTable({
      block: records.map((_, block) => block),
      host: records.map(({ host }) => host),
      worker: records.map(numberOf),
      frames: records.map(({ frames }) => frames.length),
      wait: records.map(({ wait }) => wait),
      universe: records.map(({ universe }) => universe),
      io: records.map(({ io }) => sum(io)),
      compute: records.map(({ compute }) => sum(compute)),
      write: records.map(({ write }) => write),
      ...this.#members((members) => members),
    }));
  }

  /** `frame, block, io, compute`, and `member` in an ensemble. */
  get frames(): Table {
    const records = this.#records;
    const byFrame = (byBlock: readonly number[]): number[] =>
      records.flatMap(({ frames }, block) => Array.from(frames, () => byBlock[block]));
    return (this.#frames ??= makeTable({
      frame: records.flatMap(({ frames }) => Array.from(frames)),
      block: byFrame(records.map((_, block) => block)),
      io: joinNumbers(records.map(({ io }) => io)),
      compute: joinNumbers(records.map(({ compute }) => compute)),
      ...this.#members(byFrame),
    }));
  }

  /** A stacked bar for each block: fractions of its time, or seconds with `{ fractional: false }`. */
  plot(options: { fractional?: boolean } = {}): Chart {
    checkOptions("timing.plot", options, ["fractional"]);
    return timingChart(this.blocks, { fractional: flag("fractional", options.fractional ?? true) });
  }

  toJSON(): object {
    const { prepare, combine, conclude, total } = this;
    return { prepare, combine, conclude, total, blocks: this.blocks.objects() };
  }

  /** @internal */
  views(): View[] {
    const facts = (["total", "prepare", "combine", "conclude"] as const).map(
      (phase) => [phase, `${this[phase].toPrecision(3)} s`] as const,
    );
    return [{ title: "Timing", facts }, this.plot(), this.blocks];
  }

  #members(expand: (byBlock: number[]) => number[]): Columns {
    return this.#records[0].member === undefined
      ? {}
      : { member: expand(this.#records.map(({ member }) => member as number)) };
  }
}
