import { Lattice } from "../../geometry/lattice.js";
import { centreOf } from "../../geometry/moments.js";
import type { Cell, Vector } from "../../support/cell.js";
import { warn } from "../../support/warn.js";
import type { AtomGroup } from "../atom-group.js";
import { GroupLinks, type LinkState, type ReadAtoms, safeSquare } from "./group-links.js";

// Radii, as shares of the distance from a point to its own nearest image.
/** Points in such a sphere are all each other's nearest images, so there is one way to gather them. */
const COMPACT = 0.25;
/** Beyond this, molecules are not a complex but a layer or a solution. */
const SPREAD = 0.35;

const SPREAD_WARNING =
  "A group's molecules are spread over the cell, so its centre of mass depends on how the file wraps them. " +
  "They were taken in the images that the file has.";

function radiusOf(xyz: Float64Array): number {
  const [x, y, z] = centreOf(xyz);
  let most = 0;
  for (let at = 0; at < xyz.length; at += 3)
    most = Math.max(most, (xyz[at] - x) ** 2 + (xyz[at + 1] - y) ** 2 + (xyz[at + 2] - z) ** 2);
  return Math.sqrt(most);
}

/** Finds a group's centre of mass in a periodic cell. It keeps its buffers from frame to frame. */
class PeriodicCentre {
  private readonly links: GroupLinks;
  private readonly masses: Float64Array;
  private readonly read: ReadAtoms;
  /** By atom. */
  private readonly shifts: Float64Array;
  private readonly pieceOf: Int32Array;
  /** By piece, which is the group's part of one molecule. */
  private readonly centres: Float64Array;
  private readonly gathered: Float64Array;
  private readonly pieceMasses: Float64Array;
  private readonly image = new Float64Array(3);

  constructor(group: AtomGroup, masses: Float64Array) {
    const { length } = masses;
    this.links = GroupLinks.of(group);
    this.masses = masses;
    this.read = (spans) => group.universe.trajectory.vectors("positions", spans);
    [this.shifts, this.centres, this.gathered] = [0, 1, 2].map(() => new Float64Array(3 * length));
    this.pieceOf = new Int32Array(length);
    this.pieceMasses = new Float64Array(length);
  }

  of(xyz: Float32Array, cell: Cell): Vector {
    const count = this.weighPieces(xyz, this.joinPieces(xyz, cell));
    const [centres, gathered] = [this.centres.subarray(0, 3 * count), this.gathered.subarray(0, 3 * count)];
    if (count === 1) return centreOf(centres);
    const lattice = Lattice.of(cell);
    const { image } = this;
    for (let at = 0; at < centres.length; at += 3) {
      lattice.minimumImage(centres[at] - centres[0], centres[at + 1] - centres[1], centres[at + 2] - centres[2], image);
      for (let axis = 0; axis < 3; axis++) gathered[at + axis] = centres[axis] + image[axis];
    }
    if (radiusOf(gathered) < COMPACT * lattice.shortest) return centreOf(gathered, this.pieceMasses);
    if (radiusOf(centres) > SPREAD * lattice.shortest) warn(SPREAD_WARNING);
    return centreOf(centres, this.pieceMasses);
  }

  /** Gives each atom its piece and the shift that makes that whole. Returns the number of pieces. */
  private joinPieces(xyz: Float32Array, cell: Cell): number {
    const { links, shifts, pieceOf } = this;
    const safe = safeSquare(cell);
    let count = 0;
    for (let place = 0, long = links.nextLong(xyz, safe, 0); place < pieceOf.length; place++) {
      const anchor = links.anchors[place];
      let state: LinkState = anchor < 0 ? "unknown" : "whole";
      if (anchor >= 0 && (place === long || !links.isDirect(place)))
        state = links.follow(place, xyz, cell, safe, this.read);
      if (place === long) long = links.nextLong(xyz, safe, place + 1);
      pieceOf[place] = state === "unknown" ? count++ : pieceOf[anchor];
      for (let axis = 0; axis < 3; axis++)
        shifts[3 * place + axis] =
          state === "unknown" ? 0 : shifts[3 * anchor + axis] + (state === "split" ? links.shift[axis] : 0);
    }
    return count;
  }

  /** Fills in the centres and masses of the pieces that have a mass, and returns their number. */
  private weighPieces(xyz: Float32Array, nPieces: number): number {
    const { masses, shifts, pieceOf, centres, pieceMasses } = this;
    centres.fill(0, 0, 3 * nPieces);
    pieceMasses.fill(0, 0, nPieces);
    for (let place = 0; place < masses.length; place++) {
      pieceMasses[pieceOf[place]] += masses[place];
      for (let axis = 0; axis < 3; axis++)
        centres[3 * pieceOf[place] + axis] += masses[place] * (xyz[3 * place + axis] + shifts[3 * place + axis]);
    }
    let count = 0;
    for (let piece = 0; piece < nPieces; piece++) {
      if (!pieceMasses[piece]) continue;
      for (let axis = 0; axis < 3; axis++) centres[3 * count + axis] = centres[3 * piece + axis] / pieceMasses[piece];
      pieceMasses[count++] = pieceMasses[piece];
    }
    return count;
  }
}

/**
 * The centre of mass of a group in the current frame; NaN if it is empty. In a cell each molecule is made whole first,
 * and molecules that lie close together across a face are gathered. One atom needs no mass.
 */
export function centreIn(cell: Cell | null, group: AtomGroup, user: string): Vector {
  const xyz = group.readPositions();
  if (group.length <= 1) return centreOf(xyz);
  const masses = group.massWeights(user);
  if (!cell) return centreOf(xyz, masses);
  return group.members.remember("periodicCentre", () => new PeriodicCentre(group, masses)).of(xyz, cell);
}
