import { Lattice } from "../../geometry/lattice.js";
import { areaOf, type Cell, volumeOf } from "../../support/cell.js";
import type { Spans } from "../../support/spans.js";
import type { AtomGroup } from "../atom-group.js";
import type { Topology } from "../topology.js";
import { type MoleculeForest, moleculeForest } from "./molecule-forest.js";

/** Gives x y z of all atoms of the frame, right at least for those in `spans`. */
export type ReadAtoms = (spans: Spans) => Float32Array;

/** How an atom lies to its anchor. It is `"unknown"` if they may not be of one molecule. */
export type LinkState = "whole" | "split" | "unknown";

/** Without bonds, a step is a jump across the cell only if its nearest image is this many times shorter. */
const CLEAR_JUMP = 3;

/** The square of a length up to which a step is its own nearest image. Far cheaper than a Lattice. */
export function safeSquare(cell: Cell): number {
  const width = volumeOf(cell) / Math.max(areaOf(cell[0], cell[1]), areaOf(cell[1], cell[2]), areaOf(cell[2], cell[0]));
  return (width || Lattice.of(cell).shortest) ** 2 / 4;
}

/**
 * Ties each atom of a group to an earlier one of its molecule, its anchor. A frame then costs one distance an atom.
 * Only a link that is longer than half the cell is followed through the atoms between its ends, which tells a split
 * molecule from a long one with a gap in the selection.
 */
export class GroupLinks {
  /** By place in the group: the anchor's place, or -1 for the first atom of a molecule. */
  readonly anchors: Int32Array;
  /** After `follow` has found a link split: the lattice vector that brings the atom back to its anchor. */
  readonly shift = new Float64Array(3);
  readonly #indices: Int32Array;
  readonly #resindices: Int32Array;
  readonly #forest: MoleculeForest;
  readonly #paths = new Map<number, { atoms: Int32Array; spans: Spans }>();
  readonly #image = new Float64Array(3);

  constructor(topology: Topology, indices: Int32Array) {
    this.#indices = indices;
    this.#resindices = topology.data.resindices;
    const { parents } = (this.#forest = moleculeForest(topology));
    // One more than the place of the first group atom whose way to the root passed here.
    const claims = new Int32Array(topology.nAtoms);
    this.anchors = indices.map((start, place) => {
      let atom = start;
      for (; atom >= 0 && !claims[atom]; atom = parents[atom]) claims[atom] = place + 1;
      return atom < 0 ? -1 : claims[atom] - 1;
    });
  }

  static of({ members, topology }: AtomGroup): GroupLinks {
    return members.remember("links", () => new GroupLinks(topology, members.indices));
  }

  /** The first place from `from` on whose link is longer than the root of `safe`; the group's length if there is none. */
  nextLong(xyz: ArrayLike<number>, safe: number, from: number): number {
    const { anchors } = this;
    for (let place = from; place < anchors.length; place++) {
      const anchor = 3 * anchors[place];
      if (anchor < 0) continue;
      const x = xyz[3 * place] - xyz[anchor];
      const y = xyz[3 * place + 1] - xyz[anchor + 1];
      const z = xyz[3 * place + 2] - xyz[anchor + 2];
      if (x * x + y * y + z * z > safe) return place;
    }
    return anchors.length;
  }

  /** Whether no other atom lies between the one at `place` and its anchor. If one does, a short link proves nothing. */
  isDirect(place: number): boolean {
    const { parents } = this.#forest;
    const atom = this.#indices[place];
    const anchor = this.#indices[this.anchors[place]];
    return parents[atom] === anchor || parents[anchor] === atom;
  }

  /** `xyz` is of the group. Without `read`, only links within a residue or to the next can be judged. */
  follow(place: number, xyz: ArrayLike<number>, cell: Cell, safe: number, read?: ReadAtoms): LinkState {
    const anchor = this.anchors[place];
    if (read) {
      const { atoms, spans } = this.#path(place);
      return this.#walk(atoms, read(spans), cell, safe, this.#forest.reach);
    }
    const apart = Math.abs(this.#resindices[this.#indices[place]] - this.#resindices[this.#indices[anchor]]);
    const reach = Math.min(this.#forest.reach, Number.MAX_VALUE);
    return apart > 1 ? "unknown" : this.#walk([anchor, place], xyz, cell, safe, reach);
  }

  /** Whether a molecule of the group lies in more than one image of the cell. */
  isSplit(xyz: ArrayLike<number>, cell: Cell, read?: ReadAtoms): boolean {
    const safe = safeSquare(cell);
    for (let place = 0; (place = this.nextLong(xyz, safe, place)) < this.anchors.length; place++)
      if (this.follow(place, xyz, cell, safe, read) === "split") return true;
    return false;
  }

  /** A finite `reach` means that the steps are not known to be bonds. */
  #walk(atoms: ArrayLike<number>, xyz: ArrayLike<number>, cell: Cell, safe: number, reach: number): LinkState {
    const image = this.#image;
    const shift = this.shift.fill(0);
    for (let step = 1; step < atoms.length; step++) {
      const to = 3 * atoms[step];
      const from = 3 * atoms[step - 1];
      const x = xyz[to] - xyz[from];
      const y = xyz[to + 1] - xyz[from + 1];
      const z = xyz[to + 2] - xyz[from + 2];
      const squared = x * x + y * y + z * z;
      if (squared <= safe) continue;
      const nearest = Lattice.of(cell).minimumImage(x, y, z, image);
      if (nearest === squared) continue;
      if (reach < Infinity && (nearest > reach * reach || nearest * CLEAR_JUMP ** 2 > squared)) return "unknown";
      shift[0] += image[0] - x;
      shift[1] += image[1] - y;
      shift[2] += image[2] - z;
    }
    return shift[0] ** 2 + shift[1] ** 2 + shift[2] ** 2 > safe ? "split" : "whole";
  }

  /** The atoms from the anchor to the atom at `place`. Both ends climb the tree in turn until their ways meet. */
  #path(place: number): { atoms: Int32Array; spans: Spans } {
    let path = this.#paths.get(place);
    if (path) return path;
    const { parents } = this.#forest;
    const ends = [this.#indices[this.anchors[place]], this.#indices[place]];
    const ways = ends.map((atom) => new Set([atom]));
    let side = 0;
    while (!ways[1 - side].has(ends[side])) {
      side = 1 - side;
      if (parents[ends[side]] >= 0) ways[side].add((ends[side] = parents[ends[side]]));
    }
    const [up, down] = ways.map((way) => [...way]).map((way) => way.slice(0, way.indexOf(ends[side])));
    const atoms = Int32Array.from([...up, ends[side], ...down.reverse()]);
    const sorted = atoms.slice().sort();
    this.#paths.set(place, (path = { atoms, spans: [sorted[0], sorted[sorted.length - 1] + 1] }));
    return path;
  }
}
