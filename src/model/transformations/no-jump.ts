import type { Spans } from "../../support/spans.js";
import { warn } from "../../support/warn.js";
import type { AtomGroup } from "../atom-group.js";
import { ascending } from "../index-sets.js";
import { Members } from "../members.js";
import { basisOf } from "./imaging.js";
import { Transformation } from "./transformation.js";
import { MovedSource, type Recipe } from "./transformed-source.js";

/** So that going back to an earlier frame need not start from the first. */
const MOST_CHECKPOINTS = 16;
/** In cell vectors. Where some steps are this long, others are likely over a half, and are followed the wrong way. */
const DOUBTFUL_STEP = 0.45;

/** Where the atoms are after a frame, in cell vectors and without jumps. */
interface Trail {
  frame: number;
  readonly fractions: Float64Array;
}

/** Each frame follows from all before it, so whoever asks for a later one first replays those between. */
export class UnjumpedSource extends MovedSource<Recipe & { readonly atoms: Int32Array }> {
  readonly #group = new Members(this.recipe.atoms);
  readonly #interval = Math.ceil(this.length / MOST_CHECKPOINTS);
  readonly #checkpoints: Trail[] = [];
  #trail: Trail | undefined;
  #hasWarned = false;

  protected move(frame: number, spans: Spans, out: Float32Array): void {
    const { fractions } = this.#trailTo(frame);
    const { atoms } = this.recipe;
    this.copyInput(frame, "positions", spans, out);
    const { rows, sides } = basisOf(this.inputCell(frame));
    for (let n = 0; n < atoms.length; n++) {
      const at = 3 * atoms[n];
      const x = out[at];
      const y = out[at + 1];
      const z = out[at + 2];
      const i = Math.round(fractions[3 * n] - (rows[0] * x + rows[1] * y + rows[2] * z));
      const j = Math.round(fractions[3 * n + 1] - (rows[3] * x + rows[4] * y + rows[5] * z));
      const k = Math.round(fractions[3 * n + 2] - (rows[6] * x + rows[7] * y + rows[8] * z));
      out[at] = x + i * sides[0] + j * sides[3] + k * sides[6];
      out[at + 1] = y + i * sides[1] + j * sides[4] + k * sides[7];
      out[at + 2] = z + i * sides[2] + j * sides[5] + k * sides[8];
    }
  }

  #trailTo(frame: number): Trail {
    const saved = this.#checkpoints.filter((checkpoint) => checkpoint.frame <= frame).at(-1);
    if (!this.#trail || this.#trail.frame > frame || (saved && saved.frame > this.#trail.frame))
      this.#trail = {
        frame: saved?.frame ?? -1,
        fractions: saved?.fractions.slice() ?? new Float64Array(3 * this.recipe.atoms.length).fill(NaN),
      };
    const trail = this.#trail;
    while (trail.frame < frame) {
      if (this.base.has(trail.frame + 1, "positions")) this.#follow(trail.frame + 1, trail.fractions);
      if (++trail.frame === (this.#checkpoints.length + 1) * this.#interval)
        this.#checkpoints.push({ frame: trail.frame, fractions: trail.fractions.slice() });
    }
    return trail;
  }

  #follow(frame: number, fractions: Float64Array): void {
    const { atoms } = this.recipe;
    const cell = this.inputCell(frame);
    const xyz = this.input(frame, "positions", this.#group.spans);
    const { rows } = basisOf(cell);
    let isDoubtful = false;
    for (let n = 0, to = 0; n < atoms.length; n++) {
      const at = 3 * atoms[n];
      for (let row = 0; row < 9; row += 3, to++) {
        const fraction = rows[row] * xyz[at] + rows[row + 1] * xyz[at + 1] + rows[row + 2] * xyz[at + 2];
        // NaN before the first frame, which stays as it is.
        const followed = fraction + (Math.round(fractions[to] - fraction) || 0);
        isDoubtful ||= Math.abs(followed - fractions[to]) > DOUBTFUL_STEP;
        fractions[to] = followed;
      }
    }
    if (!isDoubtful || this.#hasWarned) return;
    this.#hasWarned = true;
    warn(
      "noJump: atoms move almost half the cell from one frame to the next, so jumps cannot be told from motion. The frames are too far apart, or not of one continuous simulation.",
    );
  }
}

/**
 * Undoes the jumps of `group`, or else of all atoms, across the cell's faces since the first frame. No atom may move
 * half a cell between two frames. Each block reads all frames before its own, so the result is the same for any split.
 */
export function noJump(group?: AtomGroup): Transformation {
  return new Transformation("noJump", group, (input) =>
    UnjumpedSource.over(input, { name: "noJump", atoms: ascending((group ?? input.atoms).members.indices) }),
  );
}
