import { checkOptions, oneOf } from "../../support/arguments.js";
import type { Cell } from "../../support/cell.js";
import type { Spans } from "../../support/spans.js";
import type { AtomGroup } from "../atom-group.js";
import { compoundsOf } from "./compounds.js";
import { findCentre, middleOf, moveCompound, Region } from "./imaging.js";
import { JoinedSource, type JoinRecipe } from "./joined-source.js";
import { Transformation } from "./transformation.js";
import { MovedSource, type Recipe } from "./transformed-source.js";

export interface WrapOptions {
  /** What moves as one, by its centre. Default: `"atoms"`. */
  readonly compound?: "atoms" | "residues" | "molecules";
  /** `"mass"` goes by centres of mass. Default: by centres of geometry. */
  readonly weights?: "mass" | null;
  /** `"cell"`, the default, fills the cell as its vectors span it; `"compact"` takes the images nearest to its middle. */
  readonly shape?: "cell" | "compact";
}

interface WrapRecipe extends Recipe {
  readonly isCompact: boolean;
  readonly atoms?: Int32Array;
  readonly masses?: Float64Array;
}

const region = new Region();
const setRegion = (cell: Cell, { isCompact }: WrapRecipe): Region => region.set(cell, middleOf(cell), isCompact);
const [centre, move] = [new Float64Array(3), new Float64Array(3)];

export class WrappedAtoms extends MovedSource<WrapRecipe> {
  #stays: Uint8Array | undefined;

  protected move(frame: number, spans: Spans, out: Float32Array): void {
    if (!this.#stays) {
      this.#stays = new Uint8Array(this.nAtoms).fill(this.recipe.atoms ? 1 : 0);
      for (const atom of this.recipe.atoms ?? []) this.#stays[atom] = 0;
    }
    const stays = this.#stays;
    this.copyInput(frame, "positions", spans, out);
    setRegion(this.inputCell(frame), this.recipe);
    for (let i = 0; i < spans.length; i += 2) {
      for (let atom = spans[i], at = 3 * atom; atom < spans[i + 1]; atom++, at += 3) {
        if (stays[atom]) continue;
        region.moveOf(out[at], out[at + 1], out[at + 2], move);
        out[at] += move[0];
        out[at + 1] += move[1];
        out[at + 2] += move[2];
      }
    }
  }
}

export class WrappedCompounds extends JoinedSource<WrapRecipe & JoinRecipe> {
  protected override move(frame: number, spans: Spans, out: Float32Array): void {
    const { compounds, masses } = this.recipe;
    const { list, cell } = this.join(frame, spans, out);
    setRegion(cell, this.recipe);
    for (let i = 0; i < list.length; i++) {
      findCentre(out, compounds.data, list[i], masses, centre);
      region.moveOf(centre[0], centre[1], centre[2], move);
      moveCompound(out, compounds.data, list[i], move);
    }
  }
}

/**
 * Moves the atoms of `group`, or else all, into the cell. By residues or molecules, each that has an atom in the group
 * is made whole, and moved so that its centre is inside.
 */
export function wrap(group?: AtomGroup, options: WrapOptions = {}): Transformation {
  checkOptions("wrap", options, ["compound", "weights", "shape"]);
  const compound = oneOf("compound", options.compound ?? "atoms", ["atoms", "residues", "molecules"]);
  const isCompact = oneOf("shape", options.shape ?? "cell", ["cell", "compact"]) === "compact";
  const byMass = (options.weights ?? null) !== null && oneOf("weights", options.weights, ["mass"]);
  return new Transformation("wrap", group, (input) => {
    const recipe = { name: "wrap", isCompact, atoms: group?.members.indices };
    if (compound === "atoms") return WrappedAtoms.over(input, recipe);
    return WrappedCompounds.over(input, {
      ...recipe,
      compounds: compoundsOf(input, compound),
      masses: byMass ? input.atoms.massWeights("wrap") : undefined,
    });
  });
}
