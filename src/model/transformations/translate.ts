// The steps that move all atoms by one vector.
import { centreOf } from "../../geometry/moments.js";
import { checkOptions, refuse } from "../../support/arguments.js";
import { addScaled, type Vector } from "../../support/cell.js";
import { type Spans, spansUnion } from "../../support/spans.js";
import type { AtomGroup } from "../atom-group.js";
import { needFixedGroup, type Weights, weightsFor } from "../fit-reference.js";
import { Members } from "../members.js";
import { middleOf } from "./imaging.js";
import { Transformation } from "./transformation.js";
import { MovedSource, type Recipe } from "./transformed-source.js";

export interface CenterOptions {
  /** Where the centre goes. Default: the middle of the cell. */
  readonly point?: ArrayLike<number>;
  /** Default: none, for the centre of geometry. */
  readonly weights?: Weights | null;
}

interface CenterRecipe extends Recipe {
  readonly atoms: Int32Array;
  readonly weights?: Float64Array;
  readonly point?: Vector;
}

function toVector(name: string, value: ArrayLike<number>): Vector {
  if (value?.length !== 3 || !Array.from(value).every(Number.isFinite)) refuse(name, "three numbers, in Å", value);
  return [value[0], value[1], value[2]];
}

function shift(xyz: Float32Array, spans: Spans, [x, y, z]: Vector, out: Float32Array): void {
  for (let i = 0; i < spans.length; i += 2) {
    for (let at = 3 * spans[i], end = 3 * spans[i + 1]; at < end; at += 3) {
      out[at] = xyz[at] + x;
      out[at + 1] = xyz[at + 1] + y;
      out[at + 2] = xyz[at + 2] + z;
    }
  }
}

export class TranslatedSource extends MovedSource<Recipe & { readonly by: Vector }> {
  protected move(frame: number, spans: Spans, out: Float32Array): void {
    shift(this.input(frame, "positions", spans), spans, this.recipe.by, out);
  }
}

export class CentredSource extends MovedSource<CenterRecipe> {
  readonly #group = new Members(this.recipe.atoms);
  readonly #positions = new Float32Array(3 * this.recipe.atoms.length);

  protected move(frame: number, spans: Spans, out: Float32Array): void {
    const point = this.recipe.point ?? middleOf(this.inputCell(frame, " Give it a `point` to centre on."));
    const xyz = this.input(frame, "positions", spansUnion(spans, this.#group.spans));
    const centre = centreOf(this.#group.gather(xyz, this.#positions), this.recipe.weights);
    shift(xyz, spans, addScaled(point, -1, centre), out);
  }
}

/** Moves all atoms by a vector, in Å. */
export function translate(vector: ArrayLike<number>): Transformation {
  const recipe = { name: "translate", by: toVector("The vector of translate", vector) };
  return new Transformation("translate", undefined, (input) => TranslatedSource.over(input, recipe));
}

/** Moves all atoms so that the centre of `group`, which must be whole, is in the middle of the cell or at a point. */
export function center(group: AtomGroup, options: CenterOptions = {}): Transformation {
  checkOptions("center", options, ["point", "weights"]);
  const recipe = {
    name: "center",
    atoms: needFixedGroup("center", "group", group).members.indices,
    weights: weightsFor("center", group, options.weights),
    point: options.point === undefined ? undefined : toVector("point", options.point),
  };
  return new Transformation("center", group, (input) => CentredSource.over(input, recipe));
}
