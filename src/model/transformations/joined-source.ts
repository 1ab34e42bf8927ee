import type { Cell } from "../../support/cell.js";
import { type Spans, spansCover, spansUnion } from "../../support/spans.js";
import type { Compounds } from "./compounds.js";
import { joinCompounds } from "./imaging.js";
import { MovedSource, type Recipe } from "./transformed-source.js";

export interface JoinRecipe extends Recipe {
  readonly compounds: Compounds;
  /** The step is for the compounds that have one of these atoms. Default: all. */
  readonly atoms?: Int32Array;
}

/** Makes compounds whole. Steps that then move them build on it. */
export class JoinedSource<Own extends JoinRecipe = JoinRecipe> extends MovedSource<Own> {
  #marks: Uint8Array | undefined;
  #plan: { wanted: Spans; list: Int32Array; input: Spans } | undefined;

  protected move(frame: number, spans: Spans, out: Float32Array): void {
    this.join(frame, spans, out);
  }

  /** Copies the atoms in `spans`, and makes whole the step's compounds that reach into them, which it lists. */
  protected join(frame: number, spans: Spans, out: Float32Array): { list: Int32Array; cell: Cell } {
    const { compounds, atoms } = this.recipe;
    if (!this.#plan || !spansCover(this.#plan.wanted, spans) || !spansCover(spans, this.#plan.wanted)) {
      const met = compounds.within(spans, (this.#marks ??= atoms && compounds.marked(atoms)));
      this.#plan = { wanted: spans, list: met.list, input: spansUnion(spans, met.spans) };
    }
    const { list, input } = this.#plan;
    const cell = this.inputCell(frame);
    this.copyInput(frame, "positions", input, out);
    joinCompounds(out, compounds.data, list, cell);
    return { list, cell };
  }
}
