import type { Chart } from "../display/chart.js";
import { Viewable } from "../display/viewable.js";
import type { View } from "../display/views.js";
import { checkOptions, oneOf, wholeNumber } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import type { Table } from "../support/table.js";
import { conductStudy } from "./conduct.js";
import { fractionsFigure } from "./figures/fractions.js";
import { phasesFigure } from "./figures/phases.js";
import { projectionFigure } from "./figures/projection.js";
import { scalingFigure } from "./figures/scaling.js";
import type { StudyOptions, StudySubject } from "./options.js";
import { overviewOf } from "./overview.js";
import { someText, workerCounts } from "./plan.js";
import { type Machine, plannedRuns, type Start, STARTS, type StudyRecord } from "./record.js";
import { readStudy, saveStudy } from "./study-file.js";
import { fitTable, phasesTable, projectionTable, runsTable, summaryTable } from "./tables.js";

interface FigureOptions {
  /** Which runs to draw. Default: `"warm"`. */
  readonly start?: Start;
}

function startOf(owner: string, options: FigureOptions): Start {
  checkOptions(owner, options, ["start"]);
  return oneOf("start", options.start ?? "warm", STARTS);
}

/**
 * How an analysis's time falls with more workers. With t(1) the mean time of the serial backend, in seconds:
 *
 *     speed-up S(M) = t(1) / t(M)        efficiency E(M) = S(M) / (M × threads a worker)
 */
export class ScalingStudy extends Viewable {
  readonly #record: StudyRecord;

  private constructor(record: StudyRecord) {
    super();
    if (!Array.isArray(record?.runs))
      throw new ArgumentError("Make a study with `await ScalingStudy.run(analysis)`, not with `new`.");
    this.#record = record;
  }

  /** Times the subject on the serial backend, and in each configuration at each worker count. */
  static async run(subject: StudySubject, options: StudyOptions = {}): Promise<ScalingStudy> {
    return new ScalingStudy(await conductStudy(subject, options));
  }

  /** Opens a saved study, finished or not, and runs nothing. */
  static async load(path: string): Promise<ScalingStudy> {
    return new ScalingStudy(await readStudy(someText("The study's path", path)));
  }

  /** Writes the study as JSON. It overwrites no file but an earlier state of this study. */
  async save(path: string): Promise<void> {
    await saveStudy(someText("The study's path", path), this.#record);
  }

  get machine(): Machine {
    return structuredClone(this.#record.machine);
  }

  /** False for a study that was interrupted. */
  get complete(): boolean {
    return this.#record.runs.length === plannedRuns(this.#record);
  }

  /** A row a run. A phase that runs in blocks is the maximum over them. */
  get table(): Table {
    return runsTable(this.#record);
  }

  /** A row for each configuration, start and worker count: `total`, `speedup` and `efficiency`, each with its `…Sd`. */
  get summary(): Table {
    return summaryTable(this.#record);
  }

  /** `configuration, start, workers, phase, time, timeSd`. */
  get phases(): Table {
    return phasesTable(this.#record);
  }

  /** For each configuration, the costs in t(M) = fixed + divisible / M. */
  get fit(): Table {
    return fitTable(this.#record);
  }

  /** What the fit expects of these worker counts. It knows nothing of limits that the measured runs did not meet. */
  project(workers: readonly number[]): Table {
    return projectionTable(this.#record, workerCounts("workers", workers));
  }

  /** Total time, efficiency and speed-up against workers. */
  plot(options: FigureOptions = {}): Chart {
    return scalingFigure(this.#record, startOf("plot", options));
  }

  /** A panel for each phase. */
  plotPhases(options: FigureOptions = {}): Chart {
    return phasesFigure(this.#record, startOf("plotPhases", options));
  }

  /** The phases' fractions of the time, as stacked bars against workers, for each configuration. */
  plotFractions(options: FigureOptions = {}): Chart {
    return fractionsFigure(this.#record, startOf("plotFractions", options));
  }

  /** The fit, projected `upTo` so many workers. Default: 8 times the most that were fitted. */
  plotProjection(options: { readonly upTo?: number } = {}): Chart {
    checkOptions("plotProjection", options, ["upTo"]);
    return projectionFigure(this.#record, options.upTo === undefined ? undefined : wholeNumber("upTo", options.upTo));
  }

  /** @internal */
  views(): View[] {
    return [overviewOf(this.#record), this.plot(), this.summary];
  }
}
