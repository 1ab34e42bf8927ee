// The geometric test. The grid search pairs donors with acceptors, and only those pairs get an angle. They are first
// listed by donor, so that one pass over the hydrogens reads memory nearly in order and leaves the bonds sorted.
import { Lattice } from "../../geometry/lattice.js";
import { type Pairs, pairsWithin } from "../../geometry/pair-search.js";
import type { Share } from "../../geometry/search-grid.js";
import type { Cell } from "../../support/cell.js";
import { ArgumentError } from "../../support/errors.js";
import { startsOf } from "../group-rows.js";
import { joinColumns } from "../rows-by-frame.js";

export interface Criteria {
  readonly distance: number;
  readonly angle: number;
}

export interface BondsInput extends Criteria {
  readonly donors: Float32Array;
  readonly hydrogens: Float32Array;
  /** Null if they are the donors. */
  readonly acceptors: Float32Array | null;
  /** The place in `donors` of each hydrogen's. */
  readonly donorPlaces: Int32Array;
  readonly cell: Cell | null;
}

/** Hydrogens and acceptors are places in the input, and the rows are sorted by them. */
export interface FoundBonds {
  readonly hydrogen: Int32Array;
  readonly acceptor: Int32Array;
  readonly distance: Float64Array;
  readonly angle: Float64Array;
}

/** In Å. As in MDAnalysis, an acceptor this near the donor is taken to be the donor. */
export const SHORTEST = 1;
const DEGREES = 180 / Math.PI;
const FIRST_ROOM = 256;

/** Donor d is near the acceptors from `acceptors[starts[d]]` up to, and without, `acceptors[starts[d + 1]]`. */
interface Neighbours {
  readonly starts: Int32Array;
  readonly acceptors: Int32Array;
}

const image = new Float64Array(3);
/** This thread's room for the bonds of a frame. It doubles when it is full. */
let bondRoom: FoundBonds = {
  hydrogen: new Int32Array(FIRST_ROOM),
  acceptor: new Int32Array(FIRST_ROOM),
  distance: new Float64Array(FIRST_ROOM),
  angle: new Float64Array(FIRST_ROOM),
};

function scatter(from: Int32Array, to: Int32Array, next: Int32Array, acceptors: Int32Array): void {
  for (let pair = 0; pair < from.length; pair++) acceptors[next[from[pair]]++] = to[pair];
}

function neighboursOf({ first, second }: Pairs, nDonors: number, bothWays: boolean): Neighbours {
  const starts = startsOf(bothWays ? [first, second] : [first], nDonors);
  const [next, acceptors] = [starts.slice(), new Int32Array(starts[nDonors])];
  scatter(first, second, next, acceptors);
  if (bothWays) scatter(second, first, next, acceptors);
  return { starts, acceptors };
}

/** Writes a bond as row `count`, or earlier if the hydrogen has bonds to later acceptors. */
function insertBond(count: number, hydrogen: number, acceptor: number, distance: number, angle: number): void {
  if (count === bondRoom.angle.length) bondRoom = joinColumns([bondRoom, bondRoom]);
  const room = bondRoom;
  let row = count;
  for (; row > 0 && room.hydrogen[row - 1] === hydrogen && room.acceptor[row - 1] > acceptor; row--) {
    room.acceptor[row] = room.acceptor[row - 1];
    room.distance[row] = room.distance[row - 1];
    room.angle[row] = room.angle[row - 1];
  }
  room.hydrogen[count] = hydrogen;
  room.acceptor[row] = acceptor;
  room.distance[row] = distance;
  room.angle[row] = angle;
}

/** Puts the shortest vector from point i of `from` to point j of `to` in `image`. Most are short as they are. */
function between(from: Float32Array, i: number, to: Float32Array, j: number, lattice: Lattice): void {
  const x = (image[0] = to[3 * j] - from[3 * i]);
  const y = (image[1] = to[3 * j + 1] - from[3 * i + 1]);
  const z = (image[2] = to[3 * j + 2] - from[3 * i + 2]);
  if (4 * (x * x + y * y + z * z) > lattice.shortest * lattice.shortest) lattice.minimumImage(x, y, z, image);
}

const squaredImage = (): number => image[0] * image[0] + image[1] * image[1] + image[2] * image[2];

/** Fills `bondRoom`, and returns the number of bonds. */
function testAngles(input: BondsInput, { starts, acceptors: near }: Neighbours, lattice: Lattice): number {
  const { donors, hydrogens, donorPlaces, angle: narrowest } = input;
  const acceptors = input.acceptors ?? donors;
  // Cosines are compared as signed squares, which needs no root; a little widely, so that the angle itself decides.
  const highest = Math.cos(narrowest / DEGREES) * Math.abs(Math.cos(narrowest / DEGREES)) + 1e-9;
  let count = 0;
  for (let hydrogen = 0; hydrogen < donorPlaces.length; hydrogen++) {
    const donor = donorPlaces[hydrogen];
    between(hydrogens, hydrogen, donors, donor, lattice);
    const x = image[0];
    const y = image[1];
    const z = image[2];
    const armSquared = squaredImage();
    if (!(armSquared < Infinity)) throw new ArgumentError("A hydrogen or its donor has a position that is not finite.");
    for (let at = starts[donor], end = starts[donor + 1]; at < end; at++) {
      between(hydrogens, hydrogen, acceptors, near[at], lattice);
      const dot = x * image[0] + y * image[1] + z * image[2];
      const squares = armSquared * squaredImage();
      if (dot * Math.abs(dot) >= highest * squares) continue;
      const angle = DEGREES * Math.acos(Math.max(-1, dot / Math.sqrt(squares)));
      between(donors, donor, acceptors, near[at], lattice);
      const distance = Math.sqrt(squaredImage());
      if (angle > narrowest && distance > SHORTEST) insertBond(count++, hydrogen, near[at], distance, angle);
    }
  }
  return count;
}

export function bondsShare(input: BondsInput, share: Share): FoundBonds {
  const { donors, acceptors, distance, cell } = input;
  const pairs = pairsWithin(donors, acceptors, distance, cell, share);
  const count = testAngles(input, neighboursOf(pairs, donors.length / 3, !acceptors), Lattice.of(cell));
  return {
    hydrogen: bondRoom.hydrogen.slice(0, count),
    acceptor: bondRoom.acceptor.slice(0, count),
    distance: bondRoom.distance.slice(0, count),
    angle: bondRoom.angle.slice(0, count),
  };
}

/** For a team of threads. */
export const BONDS_WORK = { module: import.meta.url, run: bondsShare };
