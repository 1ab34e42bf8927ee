import type { FrameField, FrameHeader } from "../../formats/format.js";
import { applyFit, bestFit, type Fit, type FitTarget, fitTarget, fittedRmsd } from "../../geometry/superposition.js";
import { checkOptions } from "../../support/arguments.js";
import { cellFromVectors } from "../../support/cell.js";
import type { Spans } from "../../support/spans.js";
import { warn } from "../../support/warn.js";
import { AtomGroup } from "../atom-group.js";
import { referenceFor, type Weights } from "../fit-reference.js";
import { Members } from "../members.js";
import type { Topology } from "../topology.js";
import type { Universe } from "../universe.js";
import { GroupLinks } from "../whole/group-links.js";
import { isSplitReference, splitWarning } from "../whole/split.js";
import { JoinedSource } from "./joined-source.js";
import { Transformation } from "./transformation.js";
import { type Recipe, stagesOf, TransformedSource } from "./transformed-source.js";

export interface FitOptions {
  readonly weights?: Weights | null;
}

interface FitRecipe extends Recipe {
  readonly atoms: Int32Array;
  readonly target: FitTarget;
  readonly topology: Topology;
  /** The files of the reference, which are inputs too. */
  readonly paths: readonly string[];
}

/** An RMSD in Å, above rounding and below what one atom in another image makes. */
const SAME_SHAPE = 1e-3;

const rotationOnly = (fit: Fit): Fit => ({ ...fit, from: [0, 0, 0], to: [0, 0, 0] });

export class FittedSource extends TransformedSource<FitRecipe> {
  readonly #mobile = new Members(this.recipe.atoms);
  readonly #positions = new Float32Array(3 * this.recipe.atoms.length);
  /** Until a split molecule has been warned of. */
  #links: GroupLinks | undefined = new GroupLinks(this.recipe.topology, this.recipe.atoms);
  #last: { frame: number; fit: Fit } | undefined;

  override get paths(): readonly string[] {
    return [...this.base.paths, ...this.recipe.paths];
  }

  override header(frame: number): FrameHeader {
    return this.headerWith(frame, () => {
      const { cell } = this.base.header(frame);
      if (!cell || !this.base.has(frame, "positions")) return cell;
      return cellFromVectors(applyFit(rotationOnly(this.#fitOf(frame)), cell.flat(), new Float64Array(9)));
    });
  }

  read(frame: number, field: FrameField, spans: Spans): Float32Array | null {
    return this.buffered(frame, field, spans, (wanted, out) => {
      const fit = field === "positions" ? this.#fitOf(frame) : rotationOnly(this.#fitOf(frame));
      const values = this.input(frame, field, wanted);
      for (let i = 0; i < wanted.length; i += 2) {
        const [start, end] = [3 * wanted[i], 3 * wanted[i + 1]];
        applyFit(fit, values.subarray(start, end), out.subarray(start, end));
      }
    });
  }

  #fitOf(frame: number): Fit {
    if (this.#last?.frame !== frame) {
      const positions = this.#mobile.gather(this.input(frame, "positions", this.#mobile.spans), this.#positions);
      this.#watchForSplit(frame, positions);
      this.#last = { frame, fit: bestFit(positions, this.recipe.target) };
    }
    return this.#last.fit;
  }

  #watchForSplit(frame: number, positions: Float32Array): void {
    const { cell } = this.base.header(frame);
    if (!cell || !this.#links?.isSplit(positions, cell, (spans) => this.input(frame, "positions", spans))) return;
    this.#links = undefined;
    warn(splitWarning("fit", "frames"));
  }
}

/** The positions that a group's atoms have in a frame of `input`, if its steps have changed their shape. */
function reimaged(input: Universe, { members }: AtomGroup, frame: number, target: FitTarget): Float32Array | undefined {
  const all = input.trajectory.vectors("positions", members.spans, frame);
  const positions = members.gather(all, new Float32Array(target.centred.length));
  return fittedRmsd(positions, fitTarget(target.centred)) > SAME_SHAPE ? positions : undefined;
}

/**
 * Turns and moves each frame so that `mobile` lies nearest to `reference`, whose positions are taken now. The cell, the
 * velocities and the forces turn with the atoms. A reference in the same trajectory is made whole as the frames are,
 * by the steps before this one.
 */
export function fit(
  mobile: AtomGroup,
  reference: AtomGroup | ArrayLike<number> = mobile,
  options: FitOptions = {},
): Transformation {
  checkOptions("fit", options, ["weights"]);
  const target = referenceFor("fit", mobile, reference, options.weights);
  const isSplit = isSplitReference(mobile, reference);
  const group = reference instanceof AtomGroup ? reference.slice() : undefined;
  const frame = group?.universe.trajectory.position ?? 0;
  return new Transformation("fit", mobile, (input) => {
    const { source } = input.trajectory;
    const isJoined = stagesOf(source).some((stage) => stage instanceof JoinedSource);
    const isOwnFrame = isJoined && group?.universe.trajectory.source.origin === source.origin;
    const whole = isOwnFrame ? reimaged(input, group, frame, target) : undefined;
    if (isSplit && !whole) warn(splitWarning("fit", "reference"));
    return FittedSource.over(input, {
      name: "fit",
      atoms: mobile.members.indices,
      target: whole ? fitTarget(whole, target.weights) : target,
      topology: input.topology,
      paths: group ? [group.topology.source, ...group.universe.trajectory.source.paths] : [],
    });
  });
}
