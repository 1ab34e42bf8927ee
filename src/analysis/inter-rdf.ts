import type { Chart } from "../display/chart.js";
import { lineChart } from "../display/line-chart.js";
import { binCentres, type Bins } from "../geometry/bins.js";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { RETURN_FRESH } from "../parallel/block-context.js";
import { threadedHistogram } from "../parallel/team/shared-searches.js";
import { checkOptions } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { makeTable, type Table } from "../support/table.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";
import { checkExclusions, type ExclusionOptions, planPairs } from "./rdf-exclusions.js";
import { binsForRun, checkedVolume, type RDFOptions, type RDFSetup, rdfSetup, shellVolumes } from "./rdf-setup.js";

export interface InterRDFOptions extends RDFOptions, ExclusionOptions {}

export const RDF_OPTIONS = ["nBins", "range", "exclusionBlock", "excludeSame", "volume"] as const;

/** Sums over frames. */
export interface RDFSums {
  /** Ordered pairs in each bin. */
  count: Float64Array;
  frames: number;
  volume: number;
  /** Ordered pairs that are not excluded, at any distance. */
  pairs: number;
  /** Atoms of the first group. */
  centers: number;
}

/**
 * The radial distribution function between two groups, as the table `r, count, rdf, cdf`:
 *
 *     g(r) = count(r) / (frames × ρ × shell volume),   ρ = (Na Nb - excluded pairs) / mean volume
 *     cdf(r) = Σ count(r' ≤ r) / (frames × Na)
 *
 * `count` is of ordered pairs over all frames, by their nearest images. An atom with itself is an excluded pair.
 */
export class InterRDF extends ParallelAnalysisBase<RDFSums, RDFSums> {
  private readonly rdfSetup: RDFSetup;
  private readonly exclusions: ExclusionOptions;
  private runBins: Bins;

  constructor(a: AtomGroup, b: AtomGroup, options: InterRDFOptions = {}) {
    super([a, b]);
    checkOptions("InterRDF", options, RDF_OPTIONS);
    a.needSibling("InterRDF's second group", b);
    this.rdfSetup = rdfSetup(options);
    this.exclusions = checkExclusions(options, a, b);
    this.runBins = this.rdfSetup.bins;
  }

  override prepare(): void {
    this.runBins = binsForRun(this.rdfSetup, this.atomGroups[0].universe.trajectory, this.frames);
  }

  singleFrame(frame: Frame, [a, b]: AtomGroup[]): RDFSums {
    const bins = this.runBins;
    const volume = checkedVolume(this.rdfSetup, bins, frame);
    const plan =
      a.updating || b.updating
        ? planPairs(a, b, this.exclusions)
        : this.scratch("pmda.pairs", () => planPairs(a, b, this.exclusions));
    const second = plan.isSymmetric ? null : { xyz: b.viewPositions(), tags: plan.tagsB };
    const count = threadedHistogram({
      a: { xyz: a.viewPositions(), tags: plan.tagsA },
      b: second,
      bins,
      cell: frame.cell,
    });
    if (plan.isSymmetric) for (let bin = 0; bin < count.length; bin++) count[bin] *= 2;
    else if (bins.range[0] === 0) count[0] -= plan.selfPairs;
    return { count, frames: 1, volume, pairs: plan.pairs, centers: a.length };
  }

  override initial(): RDFSums {
    return { count: new Float64Array(this.runBins.nBins), frames: 0, volume: 0, pairs: 0, centers: 0 };
  }

  override reduce(sums: RDFSums, frame: RDFSums): RDFSums {
    return addSums(sums, frame);
  }

  override combine(left: RDFSums, right: RDFSums): RDFSums {
    return addSums(left, right);
  }

  override conclude({ count, frames, volume, pairs, centers }: RDFSums): Table {
    if (!pairs)
      throw new ArgumentError(
        "InterRDF has no pairs to count: the groups are empty in every frame, or all their pairs are excluded.",
      );
    const shells = shellVolumes(this.runBins);
    let within = 0;
    return makeTable({
      r: binCentres(this.runBins),
      count,
      rdf: count.map((inBin, bin) => (inBin * (volume / frames)) / (pairs * shells[bin])),
      cdf: count.map((inBin) => (within += inBin) / centers),
    });
  }

  override plot(): Chart {
    return lineChart(this.table, { x: "r", y: "rdf", xTitle: "r (Å)", yTitle: "g(r)" });
  }
}

RETURN_FRESH.add(InterRDF.prototype.singleFrame);

function addSums(sums: RDFSums, more: RDFSums): RDFSums {
  for (let bin = 0; bin < more.count.length; bin++) sums.count[bin] += more.count[bin];
  sums.frames += more.frames;
  sums.volume += more.volume;
  sums.pairs += more.pairs;
  sums.centers += more.centers;
  return sums;
}
