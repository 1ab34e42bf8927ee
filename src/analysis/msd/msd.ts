import type { Chart } from "../../display/chart.js";
import { numericColumn } from "../../display/columns.js";
import { shortNumber } from "../../display/format.js";
import { lineChart } from "../../display/line-chart.js";
import type { AtomGroup } from "../../model/atom-group.js";
import type { Frame } from "../../model/trajectory.js";
import { checkOptions, flag, oneOf } from "../../support/arguments.js";
import { ArgumentError, MissingDataError } from "../../support/errors.js";
import { needMemory } from "../../support/memory.js";
import { makeTable, type Table } from "../../support/table.js";
import { warn } from "../../support/warn.js";
import { needFixedGroup } from "../../model/fit-reference.js";
import { ParallelAnalysisBase } from "../parallel-analysis-base.js";
import { squaredDisplacements } from "./all-origins.js";
import { type Diffusion, fitDiffusion } from "./diffusion.js";
import { addFrame, type Snapshot, type Steps, stitch, trim } from "./steps.js";
import { evenTimeStep } from "./time-step.js";

export interface MSDOptions {
  /** Undo the jumps of atoms across the cell's faces. Default: true. */
  readonly unwrap?: boolean;
  /** The axes along which displacements count. Default: "xyz". */
  readonly dimensions?: "xyz" | "xy" | "xz" | "yz" | "x" | "y" | "z";
}

/** Four, and the copies made while a block's steps travel to the caller. */
const PEAK_BYTES_A_NUMBER = 16;
/** So many times are checked ahead of the run, and all after it. */
const SAMPLED_TIMES = 256;
/** A step of half the cell cannot be told from its image. Where one comes this near, others will have gone beyond. */
const DOUBTFUL_STEP = 0.45;

/**
 * The mean squared displacement over all atoms and time origins, in Å², as the table `lag, time, msd`:
 *
 *     MSD(τ) = ⟨ |uᵢ(t + τ) - uᵢ(t)|² ⟩,   u(t + 1) = u(t) + nearest image of r(t + 1) - r(t)
 *
 * This toroidal unwrapping stays right when the cell changes size. `lag` counts analysed frames, and `time` is in ps.
 * All steps are held in memory until the end: 4 bytes for each frame, atom and dimension, and up to 16 at the peak.
 */
export class MSD extends ParallelAnalysisBase<Snapshot, Steps> {
  private readonly unwraps: boolean;
  private readonly axes: readonly number[];

  constructor(group: AtomGroup, options: MSDOptions = {}) {
    super([group]);
    checkOptions("MSD", options, ["unwrap", "dimensions"]);
    needFixedGroup("MSD", "group", group);
    this.unwraps = flag("unwrap", options.unwrap ?? true);
    const dimensions = oneOf("dimensions", options.dimensions ?? "xyz", ["xyz", "xy", "xz", "yz", "x", "y", "z"]);
    this.axes = Array.from(dimensions, (axis) => "xyz".indexOf(axis));
  }

  override prepare(): void {
    const { frames } = this;
    const [{ length, universe }] = this.atomGroups;
    const { trajectory } = universe;
    if (frames.length < 2) throw new ArgumentError("MSD needs at least two frames; the run has one.");
    if (!trajectory.hasTimes)
      throw new MissingDataError(
        `MSD needs times, and ${trajectory.source.description} has none. Give the time between frames: Universe.open(…, { dt }).`,
      );
    needMemory(
      `The MSD of ${length} atoms over ${frames.length} frames`,
      PEAK_BYTES_A_NUMBER * frames.length * length * this.axes.length,
      "Use a larger step, or run parts of the group in turn and average their results.",
    );
    const stride = Math.ceil(frames.length / SAMPLED_TIMES);
    const sample = frames.filter((_, i) => i % stride === 0);
    evenTimeStep(
      sample,
      Float64Array.from(sample, (frame) => trajectory.seek(frame).time),
    );
  }

  singleFrame(frame: Frame, [group]: AtomGroup[]): Snapshot {
    return { xyz: group.readPositions(), cell: this.unwraps ? frame.cell : null };
  }

  override initial(): Steps {
    return { chunks: [], free: 0, longest: 0 };
  }

  override reduce(steps: Steps, frame: Snapshot): Steps {
    return addFrame(steps, frame, this.axes);
  }

  /** @internal */
  override finishBlock(steps: Steps): Steps {
    // A subclass may reduce to anything.
    return steps?.free ? trim(steps) : steps;
  }

  override combine(left: Steps, right: Steps): Steps {
    return stitch(left, right, this.axes);
  }

  override async conclude({ chunks, longest }: Steps): Promise<Table> {
    const { frames, times } = this;
    const [{ length }] = this.atomGroups;
    const timeStep = evenTimeStep(frames, times);
    if (longest > DOUBTFUL_STEP)
      warn(
        "MSD: some atoms move about half the cell or more from one analysed frame to the next, so unwrapping may take " +
          "the wrong image and make the MSD too small. Use frames that are closer in time.",
      );
    // Taken out of the results, which would keep them in memory for as long as the analysis.
    const sums = await squaredDisplacements(chunks.splice(0), length * this.axes.length, frames.length);
    return makeTable({
      lag: Array.from(frames.keys()),
      time: times.map((_, lag) => lag * timeStep),
      msd: sums.map((sum) => sum / length),
    });
  }

  /** Einstein's relation, MSD = 2 × dimensions × D × time + constant, fitted between two lag times in ps. */
  diffusion(range: readonly [number, number]): Diffusion {
    return fitDiffusion(numericColumn(this.table, "time"), numericColumn(this.table, "msd"), range, this.axes.length);
  }

  /** With `fit`, a range as for {@link diffusion}, the line is drawn too. */
  override plot(options: { readonly fit?: readonly [number, number] } = {}): Chart {
    checkOptions("MSD's plot", options, ["fit"]);
    const axes = { x: "time", xTitle: "Lag time (ps)", yTitle: "MSD (Å²)" };
    if (!options.fit) return lineChart(this.table, { ...axes, y: "msd" });
    const { coefficient, slope, intercept, range } = this.diffusion(options.fit);
    const [time, msd] = [numericColumn(this.table, "time"), numericColumn(this.table, "msd")];
    const fit = time.map((at) => (at >= range[0] && at <= range[1] ? intercept + slope * at : NaN));
    const title = `D = ${shortNumber(coefficient, 3)} Å²/ps`;
    return lineChart(makeTable({ time, msd, fit }), { ...axes, y: ["msd", "fit"], title });
  }
}
