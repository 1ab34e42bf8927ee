import type { Chart } from "../display/chart.js";
import { grouped } from "../display/format.js";
import { lineChart } from "../display/line-chart.js";
import { binCentres, type Bins } from "../geometry/bins.js";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { threadedPairs } from "../parallel/team/shared-searches.js";
import { checkOptions } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { makeTable, type Table } from "../support/table.js";
import { atomLabel } from "./atom-labels.js";
import { needFixedGroup } from "../model/fit-reference.js";
import { type InterRDFOptions, RDF_OPTIONS } from "./inter-rdf.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";
import { checkExclusions, type ExclusionOptions, planPairs } from "./rdf-exclusions.js";
import { binsForRun, checkedVolume, type RDFSetup, rdfSetup, shellVolumes } from "./rdf-setup.js";

export interface SiteHits {
  /** The places in {@link SiteSums.count} that the frame adds one to. */
  readonly slots: Int32Array;
  readonly volume: number;
}

/** Sums over frames. */
export interface SiteSums {
  /** By place in the first group, then in the second, then by bin. */
  readonly count: Uint32Array;
  volume: number;
}

/** Of pairs × bins. The table takes 40 bytes for each. */
const MOST_ROWS = 10_000_000;
const MOST_LINES = 8;

/**
 * A radial distribution function for each pair of an atom of `a` and an atom of `b`, as the table
 * `a, b, r, count, rdf, cdf`, where `a` and `b` are atom indices:
 *
 *     g_ab(r) = count_ab(r) × mean volume / (frames × shell volume)
 *     cdf_ab(r) = Σ count_ab(r' ≤ r) / frames
 *
 * The mean of `rdf` over the pairs is InterRDF's. Excluded pairs, and an atom with itself, have no rows. Pairs × bins
 * may be at most ten million.
 */
export class InterRDFSites extends ParallelAnalysisBase<SiteHits, SiteSums> {
  private readonly rdfSetup: RDFSetup;
  private readonly exclusions: ExclusionOptions;
  private runBins: Bins;

  constructor(a: AtomGroup, b: AtomGroup, options: InterRDFOptions = {}) {
    super([a, b]);
    checkOptions("InterRDFSites", options, RDF_OPTIONS);
    needFixedGroup("InterRDFSites", "first group", a);
    a.needSibling("InterRDFSites' second group", needFixedGroup("InterRDFSites", "second group", b));
    this.rdfSetup = rdfSetup(options);
    this.exclusions = checkExclusions(options, a, b);
    this.runBins = this.rdfSetup.bins;
    const rows = a.length * b.length * this.runBins.nBins;
    if (rows > MOST_ROWS)
      throw new ArgumentError(
        `InterRDFSites has a row for each pair and bin: ${a.length} × ${b.length} × ${this.runBins.nBins} = ${grouped(rows)}, and the limit is ${grouped(MOST_ROWS)}. Use fewer atoms or bins, or InterRDF for the mean over the pairs.`,
      );
    if (!planPairs(a, b, this.exclusions).pairs)
      throw new ArgumentError("InterRDFSites has no pairs to count: all of them are excluded.");
  }

  override prepare(): void {
    this.runBins = binsForRun(this.rdfSetup, this.atomGroups[0].universe.trajectory, this.frames);
  }

  singleFrame(frame: Frame, [a, b]: AtomGroup[]): SiteHits {
    const volume = checkedVolume(this.rdfSetup, this.runBins, frame);
    const { nBins, range } = this.runBins;
    const [low, high] = range;
    const input = { a: a.readPositions(), b: b.readPositions(), cutoff: high, cell: frame.cell };
    const { first, second, distances } = threadedPairs(input);
    const [slots, width] = [new Int32Array(first.length), b.length];
    let count = 0;
    for (let pair = 0; pair < first.length; pair++) {
      const bin = Math.floor(((distances[pair] - low) * nBins) / (high - low));
      if (bin >= 0 && bin < nBins) slots[count++] = (first[pair] * width + second[pair]) * nBins + bin;
    }
    return { slots: slots.slice(0, count), volume };
  }

  override initial(): SiteSums {
    const [a, b] = this.atomGroups;
    return { count: new Uint32Array(a.length * b.length * this.runBins.nBins), volume: 0 };
  }

  override reduce(sums: SiteSums, { slots, volume }: SiteHits): SiteSums {
    for (let hit = 0; hit < slots.length; hit++) sums.count[slots[hit]]++;
    sums.volume += volume;
    return sums;
  }

  override combine(left: SiteSums, right: SiteSums): SiteSums {
    for (let slot = 0; slot < left.count.length; slot++) left.count[slot] += right.count[slot];
    left.volume += right.volume;
    return left;
  }

  override conclude(sums: SiteSums): Table {
    const [groupA, groupB] = this.atomGroups;
    const [atomsA, atomsB] = [groupA.members.indices, groupB.members.indices];
    const { tagsA, tagsB, pairs } = planPairs(groupA, groupB, this.exclusions);
    const { nBins } = this.runBins;
    const frames = this.frames.length;
    const centres = binCentres(this.runBins);
    const ideal = shellVolumes(this.runBins).map((shell) => (frames * shell) / (sums.volume / frames));
    const [a, b] = [0, 1].map(() => new Int32Array(pairs * nBins));
    const [r, count, rdf, cdf] = [0, 1, 2, 3].map(() => new Float64Array(pairs * nBins));
    for (let i = 0, row = 0; i < atomsA.length; i++) {
      for (let j = 0; j < atomsB.length; j++) {
        if (atomsA[i] === atomsB[j] || (tagsA && tagsA[i] === tagsB?.[j])) continue;
        for (let bin = 0, within = 0; bin < nBins; bin++, row++) {
          a[row] = atomsA[i];
          b[row] = atomsB[j];
          r[row] = centres[bin];
          count[row] = sums.count[(i * atomsB.length + j) * nBins + bin];
          rdf[row] = count[row] / ideal[bin];
          cdf[row] = (within += count[row]) / frames;
        }
      }
    }
    return makeTable({ a, b, r, count, rdf, cdf });
  }

  /** A line for each pair; of many, for those with the highest peaks. */
  override plot(): Chart {
    const { topology } = this.atomGroups[0];
    const { nBins } = this.runBins;
    const [a, b, r, rdf] = ["a", "b", "r", "rdf"].map((name) => this.table.column(name) as Float64Array);
    const peaks = new Float64Array(rdf.length / nBins);
    rdf.forEach((value, row) => (peaks[Math.floor(row / nBins)] = Math.max(peaks[Math.floor(row / nBins)], value)));
    const shown = Array.from(peaks.keys())
      .sort((p, q) => peaks[q] - peaks[p])
      .slice(0, MOST_LINES);
    const rows = shown.flatMap((pair) => Array.from({ length: nBins }, (_, bin) => pair * nBins + bin));
    const names = shown.map((pair) => [a, b].map((atoms) => atomLabel(topology, atoms[pair * nBins])).join(" – "));
    const distinct = names.map((name, i) => (names.indexOf(name) < i ? `${name} (${i + 1})` : name));
    const lines = makeTable({
      r: rows.map((row) => r[row]),
      rdf: rows.map((row) => rdf[row]),
      Pair: rows.map((_, at) => distinct[Math.floor(at / nBins)]),
    });
    const title =
      peaks.length > MOST_LINES ? `The ${MOST_LINES} highest peaks of ${grouped(peaks.length)} pairs` : undefined;
    return lineChart(lines, { x: "r", y: "rdf", series: "Pair", xTitle: "r (Å)", yTitle: "g(r)", title });
  }
}
