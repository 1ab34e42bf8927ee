// A step that is the user's own function.
import type { FrameField, FrameHeader } from "../../formats/format.js";
import { refuse } from "../../support/arguments.js";
import { type Cell, type Dimensions, dimensionsOf } from "../../support/cell.js";
import { ArgumentError } from "../../support/errors.js";
import type { Spans } from "../../support/spans.js";
import { type CellLike, toCell } from "../from-arrays.js";
import { showingFrame } from "../shown-frame.js";
import type { Topology } from "../topology.js";
import { Transformation } from "./transformation.js";
import { type Recipe, TransformedSource } from "./transformed-source.js";

/** A frame as the steps before have left it. Change its arrays in place: x y z of all atoms, by index. */
export interface EditableFrame {
  readonly frame: number;
  readonly time: number;
  get cell(): Cell | null;
  set cell(cell: Cell | CellLike);
  readonly dimensions: Dimensions | null;
  positions: Float32Array;
  /** Null if the frame has none. */
  readonly velocities: Float32Array | null;
  readonly forces: Float32Array | null;
}

/** While it runs, the groups of the Universe show the frame that it is given. */
export type FrameFunction = (frame: EditableFrame) => unknown;

interface FunctionRecipe extends Recipe {
  readonly edit: FrameFunction;
  readonly topology: Topology;
}

/** What the function made of a frame. It has only the fields that the function reached for. */
interface Edited {
  readonly frame: number;
  cell: Cell | null;
  readonly fields: Partial<Record<FrameField, Float32Array>>;
}

export class EditedSource extends TransformedSource<FunctionRecipe> {
  readonly #arrays: Partial<Record<FrameField, Float32Array>> = {};
  #last: Edited | undefined;

  override header(frame: number): FrameHeader {
    return this.headerWith(frame, () => this.#edited(frame).cell);
  }

  read(frame: number, field: FrameField, spans: Spans): Float32Array | null {
    return this.#edited(frame).fields[field] ?? this.base.read(frame, field, spans);
  }

  #edited(frame: number): Edited {
    if (this.#last?.frame === frame) return this.#last;
    // A function that throws may leave the arrays half changed.
    this.#last = undefined;
    const { edit, topology } = this.recipe;
    const { time, cell } = this.base.header(frame);
    const edited: Edited = { frame, cell: cell && toCell("The cell", cell), fields: {} };
    const editable = this.#editable(edited, time ?? frame);
    const vectors = (field: FrameField, spans: Spans): Float32Array =>
      edited.fields[field] ?? this.input(frame, field, spans);
    this.#checkResult(showingFrame({ origin: this.origin, topology, frame: editable, vectors }, () => edit(editable)));
    return (this.#last = edited);
  }

  #editable(edited: Edited, time: number): EditableFrame {
    const { frame, fields } = edited;
    const open = (field: FrameField): Float32Array => {
      if (fields[field]) return fields[field];
      const array = (this.#arrays[field] ??= new Float32Array(3 * this.nAtoms));
      this.copyInput(frame, field, [0, this.nAtoms], array);
      return (fields[field] = array);
    };
    const openIfThere = (field: FrameField): Float32Array | null => (this.base.has(frame, field) ? open(field) : null);
    return Object.freeze({
      frame,
      time,
      get cell(): Cell | null {
        return edited.cell;
      },
      set cell(cell: CellLike) {
        edited.cell = toCell("frame.cell", cell);
      },
      get dimensions() {
        return edited.cell && dimensionsOf(edited.cell);
      },
      get positions() {
        return open("positions");
      },
      set positions(values) {
        const positions = open("positions");
        if (values?.length !== positions.length)
          refuse("The length of frame.positions", `${positions.length}, three for each atom`, values?.length);
        positions.set(values);
      },
      get velocities() {
        return openIfThere("velocities");
      },
      get forces() {
        return openIfThere("forces");
      },
    });
  }

  /** Refuses the results that show that the function's work would be lost. */
  #checkResult(result: unknown): void {
    const { name } = this.recipe;
    if (typeof (result as Promise<unknown> | undefined)?.then === "function") {
      (result as Promise<unknown>).then(undefined, () => undefined);
      throw new ArgumentError(`The step ${name} returned a promise. It must be synchronous.`);
    }
    if (result instanceof Transformation)
      throw new ArgumentError(
        `The step ${name} returned a transformation. Pass that itself: transform(${result.name}(…)).`,
      );
    const isPositions = (result as ArrayLike<number> | undefined)?.length === 3 * this.nAtoms;
    if (isPositions && !Object.values(this.#arrays).includes(result as Float32Array))
      throw new ArgumentError(
        `The step ${name} returned an array, which would be ignored. Change frame.positions in place, or assign to it.`,
      );
  }
}
