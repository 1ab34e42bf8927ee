// A block's frames as the steps of its atoms from each frame to the next. A step depends on those two frames alone, so
// blocks are stitched by the one step between them, and the result is the same for any split.
import { Lattice } from "../../geometry/lattice.js";
import type { Cell } from "../../support/cell.js";

export interface Snapshot {
  readonly xyz: Float32Array;
  /** Null for no unwrapping. */
  readonly cell: Cell | null;
}

export interface Steps {
  first?: Snapshot;
  last?: Snapshot;
  /** Whole rows. A row is one step: the chosen axes, by atom. */
  chunks: Float32Array[];
  /** How many numbers at the end of the last chunk are not used yet. */
  free: number;
  /** The longest step, as a share of the distance from an atom to its own nearest image. */
  longest: number;
}

const CHUNK_NUMBERS = 1 << 16;
const image = new Float64Array(3);

/** The toroidal scheme: the nearest image of each displacement, in the later frame's cell. */
function addRow(steps: Steps, from: Float32Array, { xyz, cell }: Snapshot, axes: readonly number[]): void {
  const width = (xyz.length / 3) * axes.length;
  if (!steps.free) steps.chunks.push(new Float32Array((steps.free = width * Math.ceil(CHUNK_NUMBERS / width))));
  const chunk = steps.chunks[steps.chunks.length - 1];
  const lattice = Lattice.of(cell);
  let longest = 0;
  for (let at = 0, to = chunk.length - steps.free; at < xyz.length; at += 3) {
    const squared = lattice.minimumImage(
      xyz[at] - from[at],
      xyz[at + 1] - from[at + 1],
      xyz[at + 2] - from[at + 2],
      image,
    );
    if (squared > longest) longest = squared;
    for (let axis = 0; axis < axes.length; axis++) chunk[to++] = image[axes[axis]];
  }
  steps.free -= width;
  steps.longest = Math.max(steps.longest, Math.sqrt(longest) / lattice.shortest);
}

export function addFrame(steps: Steps, frame: Snapshot, axes: readonly number[]): Steps {
  if (steps.last) addRow(steps, steps.last.xyz, frame, axes);
  steps.first ??= frame;
  steps.last = frame;
  return steps;
}

export function trim(steps: Steps): Steps {
  if (steps.free) steps.chunks.push((steps.chunks.pop() as Float32Array).slice(0, -steps.free));
  steps.free = 0;
  return steps;
}

export function stitch(left: Steps, right: Steps, axes: readonly number[]): Steps {
  if (!right.first) return left;
  const { first, chunks, longest } = trim(addFrame(left, right.first, axes));
  return { ...right, first, chunks: chunks.concat(right.chunks), longest: Math.max(longest, right.longest) };
}
