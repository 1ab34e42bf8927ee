import { types } from "node:util";
import type { Chart } from "../display/chart.js";
import { Viewable } from "../display/viewable.js";
import type { View } from "../display/views.js";
import { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { Universe } from "../model/universe.js";
import { scratch } from "../parallel/block-context.js";
import type { RunOptions } from "../parallel/run-options.js";
import type { Timing } from "../parallel/timing.js";
import { refuse } from "../support/arguments.js";
import { ArgumentError, PmdaError } from "../support/errors.js";
import { isTable, type Table } from "../support/table.js";
import { type Reducer, reducedTable } from "./reducers.js";
import { runAnalyses } from "./run-analyses.js";
import { afterRun, replaceAfterRun, stateOf } from "./run-state.js";
import { defaultPlot, isPlainObject, isRecord, seriesTable, warnOfMissingTimes } from "./series.js";

/** The first group's Universe gives the frames. Others must show the same frames, or have just one and stay on it. */
function universeOf(name: string, groups: readonly AtomGroup[]): Universe {
  if (!Array.isArray(groups) || !groups.length)
    refuse(`The groups of ${name}`, "a list of at least one AtomGroup, as in super([group])", groups);
  groups.forEach((group, i) => {
    if (!(group instanceof AtomGroup))
      refuse(
        `Group ${i + 1} of ${name}`,
        `an AtomGroup${(group as unknown) instanceof Universe ? ", such as universe.atoms" : ""}`,
        group,
      );
    if (!group.updating) group.needAtoms(name);
    const { source } = group.universe.trajectory;
    if (source.origin === groups[0].universe.trajectory.source.origin || source.length <= 1) return;
    throw new ArgumentError(
      `Group ${i + 1} of ${name} belongs to another trajectory than the first. To compare with one of its frames, pass its positions.`,
    );
  });
  return groups[0].universe;
}

/** A shallow copy of a list, or of the lists that an object holds. */
function copyOfLists(value: unknown): unknown {
  if (Array.isArray(value) || types.isTypedArray(value)) return value.slice();
  if (!isPlainObject(value)) return value;
  const copy = { ...value };
  for (const [key, member] of Object.entries(copy)) if (!isRecord(member)) copy[key] = copyOfLists(member);
  return copy;
}

/**
 * An analysis by split-apply-combine. Workers turn each frame into a `Value` and fold a block's values into a
 * `Partial`; the caller combines the blocks in order and concludes. Only `singleFrame` is required.
 *
 * Workers have a copy of the analysis, which they may read but not change: see {@link scratch}.
 */
export abstract class ParallelAnalysisBase<Value = unknown, Partial = Value[]> extends Viewable {
  /** The groups that `singleFrame` gets. */
  readonly atomGroups: readonly AtomGroup[];
  /** Set it to the reason if the frames must be seen in order by one worker. More jobs are then refused. */
  declare readonly unsplittable?: string;
  /** Set it to one of `reducers`, in place of writing `initial`, `reduce` and `combine`. */
  declare readonly reducer?: Reducer<never, unknown, unknown>;
  /** @internal The series column's name, and its axis title. */
  declare readonly quantity?: { readonly column: string; readonly title: string };

  constructor(groups: readonly AtomGroup[]) {
    super();
    universeOf(new.target.name, groups);
    this.atomGroups = [...groups];
  }

  /** In the caller, before each run. It may set fields, and `frames` is known. */
  prepare(): void | Promise<void> {}

  /** In workers, with the groups on `frame`. */
  abstract singleFrame(frame: Frame, groups: AtomGroup[]): Value;

  /** In workers: the result of no frames. */
  initial(): Partial {
    return (this.reducer ? this.reducer.initial() : []) as Partial;
  }

  /** In workers: adds a frame's value. It may change `partial`, and must return the result. */
  reduce(partial: Partial, value: Value): Partial {
    if (this.reducer) return this.reducer.reduce(partial, value as never) as Partial;
    (partial as Value[]).push(value);
    return partial;
  }

  /** Joins the results of neighbouring blocks, the earlier on the left. It must be associative, and may change either. */
  combine(left: Partial, right: Partial): Partial {
    return (this.reducer ? this.reducer.combine(left, right) : (left as Value[]).concat(right as Value[])) as Partial;
  }

  /** In the caller, at the end. It may set fields; a table that it returns becomes `table`. */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- an override need not return anything
  conclude(_combined: Partial): Table | void | Promise<Table | void> {}

  /** Analyses the frames, and resolves to the analysis itself. The Universe stays on its frame. */
  async run(options: RunOptions = {}): Promise<this> {
    await runAnalyses(this.constructor.name, [{ analyses: [this] }], options);
    return this;
  }

  /** The combined result: by default a value for each frame, in order. */
  get results(): Partial {
    return afterRun(this, "results") as Partial;
  }

  set results(results: unknown) {
    const state = stateOf(this);
    if (state.frames) state.results = results;
    // In a constructor it is a field of the subclass's own, which a run must not discard.
    else
      Object.defineProperty(this, "results", { value: results, writable: true, enumerable: true, configurable: true });
  }

  get table(): Table {
    const state = stateOf(this);
    if (state.timing && !state.table)
      throw new PmdaError(
        `${this.constructor.name} has its own reduce(), so it has a table only if conclude() returns one. See its results.`,
      );
    const table = afterRun(this, "table");
    return (state.table = isTable(table) ? table : table());
  }

  set table(table: Table) {
    stateOf(this).table = table;
  }

  get timing(): Timing {
    return afterRun(this, "timing");
  }

  /** The numbers of the frames of the run. */
  get frames(): Int32Array {
    return afterRun(this, "frames");
  }

  set frames(frames: unknown) {
    replaceAfterRun(this, "frames", frames);
  }

  /** Their times, in ps. */
  get times(): Float64Array {
    return afterRun(this, "times");
  }

  set times(times: unknown) {
    replaceAfterRun(this, "times", times);
  }

  plot(): Chart {
    const chart = defaultPlot(this.table, this.atomGroups[0].universe, this.quantity?.title);
    if (chart) return chart;
    throw new PmdaError(`The table of ${this.constructor.name} has no column of numbers to plot.`);
  }

  /** A value that this analysis may change in a worker, such as a buffer. `make` is called once a block. */
  protected scratch<T>(key: string | symbol, make: () => T): T {
    return scratch(key, make);
  }

  /** @internal In workers, after a block's last frame. */
  finishBlock(partial: Partial): Partial {
    return partial;
  }

  /** @internal Returns the results, and sets the table that an analysis has unless `conclude` gives another. */
  takeResults(combined: Partial): unknown {
    const column = this.quantity?.column ?? "value";
    const { reducer } = this;
    const results = reducer ? reducer.finish(combined) : combined;
    if (this.reduce !== ParallelAnalysisBase.prototype.reduce) return results;
    // The table is made on first use, and by then these may have been sorted, say for a median.
    const [frames, times] = [afterRun(this, "frames").slice(), afterRun(this, "times").slice()];
    const values = copyOfLists(results);
    stateOf(this).table = () => {
      if (reducer) return reducedTable(reducer, values, frames, times, column);
      warnOfMissingTimes(this.atomGroups[0].universe);
      return seriesTable(frames, times, values as unknown[], column);
    };
    return results;
  }

  /** @internal */
  views(): View[] {
    const { timing, table, frames } = stateOf(this);
    const title = this.constructor.name;
    if (!timing)
      return [
        {
          title,
          facts: [
            ["groups", this.atomGroups.map(({ length }) => `${length} atoms`).join(", ")],
            ["state", "not run yet: await its run()"],
          ],
        },
      ];
    if (!table)
      return [
        {
          title,
          facts: [
            ["frames", String(frames?.length)],
            ["results", "in .results"],
          ],
        },
      ];
    const chart =
      this.plot === ParallelAnalysisBase.prototype.plot
        ? defaultPlot(this.table, this.atomGroups[0].universe, this.quantity?.title)
        : this.plot();
    return chart ? [chart, this.table] : [this.table];
  }
}
