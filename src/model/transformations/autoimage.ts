import { Lattice } from "../../geometry/lattice.js";
import { centreOf } from "../../geometry/moments.js";
import { checkOptions, flag, oneOf } from "../../support/arguments.js";
import { addScaled, type Cell, dimensionsOf, norm, type Vector } from "../../support/cell.js";
import { type Spans, spansUnion } from "../../support/spans.js";
import type { AtomGroup } from "../atom-group.js";
import { Members } from "../members.js";
import { compoundsOf } from "./compounds.js";
import { findCentre, middleOf, moveCompound, Region } from "./imaging.js";
import { JoinedSource, type JoinRecipe } from "./joined-source.js";
import { Transformation } from "./transformation.js";

export interface AutoimageOptions {
  /**
   * `"cell"` fills the cell as its vectors span it, and `"compact"` takes the images nearest to the anchor: CPPTRAJ's
   * `triclinic` and `familiar`. Default: compact in Amber's truncated octahedron, else the cell.
   */
  readonly shape?: "cell" | "compact";
  /** Put the anchor at (0, 0, 0), not in the middle of the cell. */
  readonly origin?: boolean;
}

interface AutoimageRecipe extends JoinRecipe {
  readonly anchor: Int32Array;
  readonly isCompact: boolean;
  readonly atOrigin: boolean;
}

const OCTAHEDRAL_ANGLE = (Math.acos(-1 / 3) * 180) / Math.PI;
const region = new Region();
const [centre, move] = [new Float64Array(3), new Float64Array(3)];

const isOctahedron = (cell: Cell | null): boolean =>
  !!cell && dimensionsOf(cell).every((angle, i) => i < 3 || Math.abs(angle - OCTAHEDRAL_ANGLE) < 0.01);

export class AutoimagedSource extends JoinedSource<AutoimageRecipe> {
  readonly #anchor = new Members(this.recipe.anchor);
  readonly #anchorPositions = new Float32Array(3 * this.recipe.anchor.length);
  /** The anchor's molecules, the largest first. */
  readonly #molecules = this.#findMolecules();

  protected override move(frame: number, spans: Spans, out: Float32Array): void {
    const { isCompact, atOrigin } = this.recipe;
    const { list, cell } = this.join(frame, spansUnion(spans, this.#anchor.spans), out);
    if (this.#molecules.length > 1) this.#gatherAnchor(out, cell);

    // CPPTRAJ centres the compact shape on half the sides' lengths, which in a skewed cell is not its middle.
    const halfLengths: Vector = [norm(cell[0]) / 2, norm(cell[1]) / 2, norm(cell[2]) / 2];
    const target: Vector = atOrigin ? [0, 0, 0] : isCompact ? halfLengths : middleOf(cell);
    const anchorCentre = centreOf(this.#anchor.gather(out, this.#anchorPositions));
    region.set(cell, anchorCentre, isCompact);
    this.#image(out, list, anchorCentre, addScaled(target, -1, anchorCentre));
  }

  /** Moves molecules into the region, and then all by `shift`. */
  #image(xyz: Float32Array, list: Int32Array, anchorCentre: Vector, shift: Vector): void {
    const { data } = this.recipe.compounds;
    const unimaged = this.#molecules.length === 1 ? this.#molecules[0] : -1;
    for (let i = 0; i < list.length; i++) {
      const molecule = list[i];
      let isImaged = molecule !== unimaged;
      if (isImaged) {
        findCentre(xyz, data, molecule, undefined, centre);
        region.moveOf(centre[0], centre[1], centre[2], move);
      }
      if (isImaged && !data.isSolvent[molecule]) {
        const x = centre[0] - anchorCentre[0];
        const y = centre[1] - anchorCentre[1];
        const z = centre[2] - anchorCentre[2];
        isImaged = (x + move[0]) ** 2 + (y + move[1]) ** 2 + (z + move[2]) ** 2 < x * x + y * y + z * z;
      }
      for (let axis = 0; axis < 3; axis++) move[axis] = isImaged ? move[axis] + shift[axis] : shift[axis];
      moveCompound(xyz, data, molecule, move);
    }
  }

  /** The centre of a dimer whose halves are on opposite sides of the cell would lie in the solvent. */
  #gatherAnchor(xyz: Float32Array, cell: Cell): void {
    const { data } = this.recipe.compounds;
    const lattice = Lattice.of(cell);
    const mean = new Float64Array(3);
    let count = 0;
    for (const molecule of this.#molecules) {
      findCentre(xyz, data, molecule, undefined, centre);
      if (count === 0) mean.set(centre);
      lattice.minimumImage(centre[0] - mean[0], centre[1] - mean[1], centre[2] - mean[2], move);
      const size = this.#sizeOf(molecule);
      count += size;
      for (let axis = 0; axis < 3; axis++) {
        const fromMean = move[axis];
        move[axis] = mean[axis] + fromMean - centre[axis];
        mean[axis] += (fromMean * size) / count;
      }
      moveCompound(xyz, data, molecule, move);
    }
  }

  #findMolecules(): number[] {
    const { anchor, compounds } = this.recipe;
    const molecules = new Set(anchor.map((atom) => compounds.data.compoundOf[atom]));
    return [...molecules].sort((one, other) => this.#sizeOf(other) - this.#sizeOf(one) || one - other);
  }

  #sizeOf(molecule: number): number {
    const { starts } = this.recipe.compounds.data;
    return starts[molecule + 1] - starts[molecule];
  }
}

/**
 * CPPTRAJ's `autoimage`, after making all molecules whole. It centres `anchor` (default: the first molecule), moves
 * water and single atoms into the cell around it, and other molecules too if that brings them nearer to the anchor.
 */
export function autoimage(anchor?: AtomGroup, options: AutoimageOptions = {}): Transformation {
  checkOptions("autoimage", options, ["shape", "origin"]);
  const shape = options.shape === undefined ? undefined : oneOf("shape", options.shape, ["cell", "compact"]);
  const atOrigin = flag("origin", options.origin ?? false);
  return new Transformation("autoimage", anchor, (input) => {
    const compounds = compoundsOf(input, "molecules");
    const { source } = input.trajectory;
    return AutoimagedSource.over(input, {
      name: "autoimage",
      compounds,
      anchor: anchor?.members.indices ?? compounds.data.atoms.slice(0, compounds.data.starts[1]).sort(),
      isCompact: shape ? shape === "compact" : source.length > 0 && isOctahedron(source.header(0).cell),
      atOrigin,
    });
  });
}
