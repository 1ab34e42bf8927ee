import { Viewable } from "../display/viewable.js";
import type { View } from "../display/views.js";
import type { RunOptions } from "../parallel/run-options.js";
import type { Timing } from "../parallel/timing.js";
import { refuse } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";
import { type AnyAnalysis, runAnalyses } from "./run-analyses.js";
import { afterRun, stateOf } from "./run-state.js";

/** Runs several analyses of one trajectory over a single read of each frame, and fills in each of them. */
export class AnalysisCollection<Analyses extends readonly AnyAnalysis[] = readonly AnyAnalysis[]> extends Viewable {
  readonly analyses: Analyses;

  constructor(analyses: readonly [...Analyses]) {
    super();
    if (!Array.isArray(analyses) || !analyses.length)
      refuse("The argument of AnalysisCollection", "a list of at least one analysis", analyses);
    const originOf = ({ atomGroups }: AnyAnalysis): string => atomGroups[0].universe.trajectory.source.origin;
    analyses.forEach((analysis: AnyAnalysis, i) => {
      if (!(analysis instanceof ParallelAnalysisBase)) refuse(`Entry ${i} of the collection`, "an analysis", analysis);
      if (analyses.indexOf(analysis) < i) throw new ArgumentError(`Entry ${i} of the collection is in it twice.`);
      if (originOf(analysis) !== originOf(analyses[0]))
        throw new ArgumentError(
          `Entry ${i} of the collection (${analysis.constructor.name}) is of another Universe than the first.`,
        );
    });
    this.analyses = [...analyses] as readonly AnyAnalysis[] as Analyses;
  }

  async run(options: RunOptions = {}): Promise<this> {
    const title = this.analyses.map((analysis) => analysis.constructor.name).join(", ");
    stateOf(this).timing = await runAnalyses(title, [{ analyses: this.analyses }], options);
    return this;
  }

  /** Of the whole run; each analysis has the same. */
  get timing(): Timing {
    return afterRun(this, "timing");
  }

  /** @internal */
  views(): View[] {
    return this.analyses.flatMap((analysis) => analysis.views());
  }
}
