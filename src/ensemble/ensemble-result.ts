import { AnalysisCollection } from "../analysis/collection.js";
import type { AnyAnalysis } from "../analysis/run-analyses.js";
import { stateOf } from "../analysis/run-state.js";
import { type Chart, isChart } from "../display/chart.js";
import { column } from "../display/columns.js";
import { memberChart } from "../display/member-chart.js";
import { Viewable } from "../display/viewable.js";
import type { View } from "../display/views.js";
import { joinNumbers, type Timing } from "../parallel/timing.js";
import { wholeNumber } from "../support/arguments.js";
import { ArgumentError, PmdaError } from "../support/errors.js";
import { makeTable, type Table } from "../support/table.js";
import { firstWarningsOnly } from "./first-warnings.js";
import type { MemberAnalysis } from "./run-members.js";

export const partsOf = (analysis: MemberAnalysis): readonly AnyAnalysis[] =>
  analysis instanceof AnalysisCollection ? analysis.analyses : [analysis];

/** The members' rows one after another, with their `member`. A column that some lack is undefined in their rows. */
function stack(tables: readonly Table[]): Table {
  const names = new Set(tables.flatMap((table) => table.columnNames()));
  const joined = (name: string): ArrayLike<unknown> => {
    const parts = tables.map((table) =>
      table.columnNames().includes(name) ? column(table, name) : Array<undefined>(table.numRows()),
    );
    return parts.every(ArrayBuffer.isView)
      ? joinNumbers(parts as ArrayLike<number>[])
      : parts.flatMap((part) => Array.from(part));
  };
  const columns = Object.fromEntries([...names].map((name) => [name, joined(name)]));
  const member = tables.flatMap((table, k) => Array<number>(table.numRows()).fill(k));
  if (names.has("member") && member.some((k, row) => columns.member[row] !== k))
    throw new ArgumentError('The analysis has a column "member" that is not the ensemble\'s. Rename it.');
  return makeTable({ ...columns, member });
}

/** What `ensemble.run` made of all members. */
export class EnsembleResult<Analysis extends MemberAnalysis = AnyAnalysis> extends Viewable {
  /** By member, each filled in as by its own `run`. */
  readonly analyses: readonly Analysis[];
  /** Of the whole run. Its tables have a column `member`. */
  readonly timing: Timing;
  readonly #labels: readonly string[];
  #table: Table | undefined;

  /** @internal */
  constructor(analyses: readonly Analysis[], labels: readonly string[], timing: Timing) {
    super();
    this.analyses = analyses;
    this.timing = timing;
    this.#labels = labels;
  }

  /** The analysis's columns, and `member`. */
  get table(): Table {
    return (this.#table ??= stack(this.#ofEach("table", (analysis) => analysis.table)));
  }

  /** The members' plots: lines in one chart, and other kinds side by side. */
  plot(): Chart {
    return memberChart(
      this.#ofEach("plot()", (analysis) => analysis.plot()),
      this.#labels,
    );
  }

  /** Where each member ran a collection: the result of the analysis at this place in it. */
  part(place: number): EnsembleResult {
    wholeNumber("The place in the collection", place, 0, this.#nParts - 1);
    return new EnsembleResult(
      this.analyses.map((analysis) => partsOf(analysis)[place]),
      this.#labels,
      this.timing,
    );
  }

  /** @internal */
  views(): View[] {
    const [first, ...more] = partsOf(this.analyses[0]);
    if (more.length) return Array.from({ length: this.#nParts }, (_, place) => this.part(place).views()).flat();
    if (!stateOf(first).table) {
      const facts = [
        ["members", String(this.analyses.length)],
        ["results", "in .analyses[member].results"],
      ] as const;
      return [{ title: first.constructor.name, facts }];
    }
    const { table } = this;
    const charts = this.#ofEach("plot()", (analysis) => analysis.views().find(isChart));
    return charts.every(isChart) ? [memberChart(charts, this.#labels), table] : [table];
  }

  get #nParts(): number {
    return Math.min(...this.analyses.map((analysis) => partsOf(analysis).length));
  }

  #ofEach<T>(what: string, get: (analysis: AnyAnalysis) => T): T[] {
    const quietly = firstWarningsOnly();
    return this.analyses.map(partsOf).map(([analysis, ...more]) => {
      if (!more.length) return quietly(() => get(analysis));
      throw new PmdaError(`Each member ran a collection, so choose one of its analyses: result.part(0).${what}.`);
    });
  }
}
