import { barChart } from "../../display/bar-chart.js";
import type { Chart } from "../../display/chart.js";
import { counted, grouped } from "../../display/format.js";
import { lineChart } from "../../display/line-chart.js";
import { AtomGroup } from "../../model/atom-group.js";
import { describeAtom } from "../../model/guess/identify.js";
import { ascending } from "../../model/index-sets.js";
import type { Frame } from "../../model/trajectory.js";
import { checkOptions, finiteNumber, positiveNumber, refuse } from "../../support/arguments.js";
import type { Cell } from "../../support/cell.js";
import { ArgumentError } from "../../support/errors.js";
import type { Table } from "../../support/table.js";
import { warn } from "../../support/warn.js";
import { onFrame } from "../on-frame.js";
import { repeated, RowsByFrame } from "../rows-by-frame.js";
import { timeAxis } from "../series.js";
import { betweenTest, checkBetween, type GroupPair } from "./between.js";
import { type Bonds, countByPair, countByType, occupancy, type OccupancyOptions } from "./counts.js";
import { bondedDonors, DONOR_DISTANCE, donorsOf, nearestDonors, NO_DONOR } from "./donors.js";
import { type Criteria, SHORTEST } from "./geometry.js";
import { guessAcceptors, type GuessAcceptorsOptions, guessHydrogens, type GuessHydrogensOptions } from "./guess.js";
import { lifetime, type LifetimeOptions } from "./lifetime.js";
import { findBonds, type HydrogenBondColumns, planSearch, type SearchPlan } from "./search.js";

export interface HydrogenBondsOptions {
  /** In Å: the farthest from donor to acceptor. Default: 3. */
  readonly distance?: number;
  /** In degrees: the donor–hydrogen–acceptor angle must be wider. Default: 150. */
  readonly angle?: number;
  /** A group or a selection. In each frame a hydrogen's donor is then the nearest of these, whatever the bonds say. */
  readonly donors?: AtomGroup | string;
  /** In Å: the farthest from a hydrogen to a donor that is found by distance. Default: 1.2. */
  readonly donorDistance?: number;
  /** Keep only the bonds from one group of a pair to the other, either way round. */
  readonly between?: GroupPair | readonly GroupPair[];
}

const MOST_BARS = 20;

/**
 * The hydrogen bonds of each frame, as the table `frame, time, donor, hydrogen, acceptor, distance, angle`, with atom
 * indices, sorted by frame, hydrogen and acceptor. As in MDAnalysis, by nearest images:
 *
 *     D–H···A is a bond  ⇔  1 Å < |r_A - r_D| ≤ distance  and  ∠DHA > angle
 *
 * The donor D is the heavy atom bonded to the hydrogen H. Where the file has no bonds, distances in its first frame decide.
 */
export class HydrogenBonds extends RowsByFrame<HydrogenBondColumns> {
  private readonly criteria: Criteria;
  private readonly donorDistance: number;
  /** The option `donors`, or else the donor of each hydrogen by its atom index. */
  private readonly donors: AtomGroup | Int32Array;
  private readonly between: readonly GroupPair[] | undefined;

  /** The hydrogens of `group` with a charge above 0.3 e, or those on N, O or F. */
  static guessHydrogens(group: AtomGroup, options: GuessHydrogensOptions = {}): AtomGroup {
    return guessHydrogens(group, options);
  }

  /** The atoms of `group` with a charge below -0.5 e, or its N, O and F. */
  static guessAcceptors(group: AtomGroup, options: GuessAcceptorsOptions = {}): AtomGroup {
    return guessAcceptors(group, options);
  }

  constructor(hydrogens: AtomGroup, acceptors: AtomGroup, options: HydrogenBondsOptions = {}) {
    super([hydrogens, acceptors]);
    checkOptions("HydrogenBonds", options, ["distance", "angle", "donors", "donorDistance", "between"]);
    hydrogens.needSibling("The group of acceptors", acceptors);
    const distance = finiteNumber("distance", options.distance ?? 3);
    const angle = finiteNumber("angle", options.angle ?? 150);
    if (distance <= SHORTEST) refuse("distance", `above ${SHORTEST}, in Å`, distance);
    if (angle < 0 || angle >= 180) refuse("angle", "at least 0 and below 180, in degrees", angle);
    this.criteria = { distance, angle };
    this.donorDistance = positiveNumber("donorDistance", options.donorDistance ?? DONOR_DISTANCE);
    this.between = options.between === undefined ? undefined : checkBetween(hydrogens, options.between);
    const donors = typeof options.donors === "string" ? hydrogens.universe.selectAtoms(options.donors) : options.donors;
    if (donors !== undefined && !hydrogens.needSibling("donors", donors).updating)
      donors.needAtoms("The option donors");
    this.donors = donors ?? bondedDonors(hydrogens, this.donorDistance);
  }

  override prepare(): void {
    const [hydrogens] = this.atomGroups;
    onFrame(hydrogens.universe, this.frames[0], ({ cell, frame }) => {
      const donors = this.donorsNow(hydrogens, cell);
      const lone = hydrogens.members.indices.filter((_, place) => donors[place] === NO_DONOR);
      if (!lone.length) return;
      const where = `within ${this.donorDistance} Å (donorDistance)`;
      const named = this.donors instanceof AtomGroup ? this.donors : undefined;
      if (lone.length === donors.length && !hydrogens.updating && !named?.updating)
        throw new ArgumentError(`None of the hydrogens has a donor ${where} in frame ${frame}.`);
      // With `donors`, leaving some hydrogens out is the purpose.
      if (named) return;
      warn(
        `HydrogenBonds leaves out ${counted(lone.length, "hydrogen")} with no heavy atom bonded or ${where}, such as ${describeAtom(hydrogens.topology.data, lone[0])}.`,
      );
    });
  }

  singleFrame({ cell }: Frame, [hydrogens, acceptors]: AtomGroup[]): HydrogenBondColumns {
    const { between } = this;
    const makePlan = (): SearchPlan => {
      const sorted = hydrogens.universe.groupOf(ascending(hydrogens.members.indices));
      return planSearch(sorted, this.donorsNow(sorted, cell), acceptors);
    };
    const changes = hydrogens.updating || acceptors.updating || this.donors instanceof AtomGroup;
    const plan = changes ? makePlan() : this.scratch("pmda.plan", makePlan);
    return findBonds(plan, this.criteria, cell, between && this.scratch("pmda.between", () => betweenTest(between)));
  }

  /** `frame, time, count`, with a row for every analysed frame. */
  countByTime(): Table {
    return this.byFrame({ count: (start, end) => end - start });
  }

  /** `donor, acceptor, count`, by residue name and atom type, such as `SOL:OW`; the most frequent first. */
  countByType(): Table {
    return countByType(this.results.chunks[0], this.atomGroups[0].topology);
  }

  /** `donor, hydrogen, acceptor, count, occupancy`, by atom indices; the most frequent first. */
  countByPair(): Table {
    return countByPair(this.bonds());
  }

  /**
   * `donor, acceptor, donorLabel, acceptorLabel, frames, occupancy`: the fraction of frames with at least one bond from a
   * donor to an acceptor, or from one residue to another; the highest first.
   */
  occupancy(options: OccupancyOptions = {}): Table {
    return occupancy(this.bonds(), this.atomGroups[0].topology, options);
  }

  /**
   * `lag, time, autocorrelation`, as MDAnalysis's. With N(t, τ) the bonds present in every frame from t to t + τ:
   *
   *     C(τ) = ⟨ N(t, τ) / N(t, 0) ⟩ over the time origins t that have bonds
   */
  lifetime(options: LifetimeOptions = {}): Table {
    return lifetime(this.bonds(), this.frames, this.times, options);
  }

  /** The number of bonds against time. */
  override plot(): Chart {
    const time = timeAxis(this.atomGroups[0].universe);
    return lineChart(this.countByTime(), { ...time, y: "count", yTitle: "Number of hydrogen bonds" });
  }

  /** The highest occupancies, as bars. */
  plotOccupancy(options: OccupancyOptions = {}): Chart {
    const table = this.occupancy(options);
    const rows = table.objects({ limit: MOST_BARS }) as {
      donorLabel: string;
      acceptorLabel: string;
      occupancy: number;
    }[];
    return barChart(
      rows.map((row) => ({ label: `${row.donorLabel} → ${row.acceptorLabel}`, value: row.occupancy })),
      {
        labelTitle: "Donor → acceptor",
        valueTitle: "Occupancy (fraction of frames)",
        title: table.numRows() > MOST_BARS ? `The highest ${MOST_BARS} of ${grouped(table.numRows())}` : undefined,
      },
    );
  }

  plotLifetime(options: LifetimeOptions = {}): Chart {
    const { hasTimes } = this.atomGroups[0].universe.trajectory;
    const lag = hasTimes ? { x: "time", xTitle: "Lag τ (ps)" } : { x: "lag", xTitle: "Lag τ (analysed frames)" };
    return lineChart(this.lifetime(options), { ...lag, y: "autocorrelation", yTitle: "Autocorrelation C(τ)" });
  }

  private donorsNow(hydrogens: AtomGroup, cell: Cell | null): Int32Array {
    const { donors } = this;
    return donors instanceof AtomGroup
      ? nearestDonors(hydrogens, donors, this.donorDistance, cell)
      : donorsOf(hydrogens, donors);
  }

  private bonds(): Bonds {
    const { counts, chunks } = this.results;
    return { ...chunks[0], step: repeated(Int32Array.from(counts.keys()), counts), nFrames: counts.length };
  }
}
