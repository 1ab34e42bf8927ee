// The bins and the volume of a radial distribution function, and how far the cell lets it reach.
import { binEdges, type Bins, checkBins } from "../geometry/bins.js";
import { Lattice } from "../geometry/lattice.js";
import type { Frame, Trajectory } from "../model/trajectory.js";
import { positiveNumber } from "../support/arguments.js";
import { type Cell, volumeOf } from "../support/cell.js";
import { ArgumentError, MissingDataError } from "../support/errors.js";
import { warn } from "../support/warn.js";

export interface RDFOptions {
  /** Default: 75. */
  readonly nBins?: number;
  /** In Å. It may reach half the distance from an atom to its own nearest image. Default: [0, 15], or less to fit. */
  readonly range?: readonly [number, number];
  /** In Å³, for the density. Required without a full cell; otherwise the cell's mean volume. */
  readonly volume?: number;
}

export interface RDFSetup {
  readonly bins: Bins;
  readonly isDefaultRange: boolean;
  readonly volume: number | undefined;
}

const DEFAULT_RANGE = [0, 15] as const;
/** A cell stored in single precision may fall just short of the length that the user knows it to have. */
const ROUNDING = 1 + 1e-6;
/** No simulation's cell shrinks this much unnoticed, so a range below it needs no look at every frame ahead of the run. */
const SAFE_SHARE = 0.8;

const reachOf = (cell: Cell | null): number => (Lattice.of(cell).shortest / 2) * ROUNDING;
const roundedDown = (reach: number): number => Math.floor(reach * 1000) / 1000;

export function rdfSetup({ nBins = 75, range, volume }: RDFOptions): RDFSetup {
  return {
    bins: checkBins({ nBins, range: range ?? DEFAULT_RANGE }, 0),
    isDefaultRange: !range,
    volume: volume === undefined ? undefined : positiveNumber("volume", volume),
  };
}

function tooLong(high: number, reach: number, frame: number): ArgumentError {
  return new ArgumentError(
    `The range ends at ${high} Å, but the largest allowed is ${roundedDown(reach)} Å: half the distance from an atom to its own nearest image in frame ${frame}.`,
  );
}

/** The bins for a run over `frames`: those asked for, or the default ones shrunk to fit. */
export function binsForRun(
  { bins, isDefaultRange, volume }: RDFSetup,
  trajectory: Trajectory,
  frames: Int32Array,
): Bins {
  const { source } = trajectory;
  const high = bins.range[1];
  const reachIn = (frame: number): number => reachOf(source.header(frame).cell);
  volumeFor(volume, source.header(frames[0]).cell);
  if (high <= SAFE_SHARE * Math.min(reachIn(frames[0]), reachIn(frames[frames.length - 1]))) return bins;
  let [reach, tightest] = [Infinity, 0];
  for (const frame of frames) if (reachIn(frame) < reach) [reach, tightest] = [reachIn(frame), frame];
  if (high <= reach) return bins;
  if (!isDefaultRange) throw tooLong(high, reach, tightest);
  warn(
    `The RDF's default range of ${high} Å does not fit the cell, so it ends at ${roundedDown(reach)} Å: half the distance from an atom to its own nearest image.`,
  );
  return checkBins({ nBins: bins.nBins, range: [0, roundedDown(reach)] });
}

function volumeFor(given: number | undefined, cell: Cell | null): number {
  const volume = given ?? volumeOf(cell);
  if (volume) return volume;
  throw new MissingDataError(
    `An RDF needs a density, and the frame has ${cell ? "a cell that is not periodic in all three directions" : "no cell"}. Give the option volume, in Å³.`,
  );
}

/** The frame's volume. Refuses a frame whose cell is too small for the bins. */
export function checkedVolume({ volume }: RDFSetup, { range }: Bins, { cell, frame }: Frame): number {
  if (range[1] > reachOf(cell)) throw tooLong(range[1], reachOf(cell), frame);
  return volumeFor(volume, cell);
}

export function shellVolumes(bins: Bins): Float64Array {
  const edges = binEdges(bins);
  return edges.slice(1).map((outer, bin) => (4 / 3) * Math.PI * (outer ** 3 - edges[bin] ** 3));
}
