import type { FrameField, FrameHeader } from "../../formats/format.js";
import type { Cell } from "../../support/cell.js";
import { MissingDataError } from "../../support/errors.js";
import type { Spans } from "../../support/spans.js";
import { FieldBuffer } from "../sources/field-buffer.js";
import type { FrameSource } from "../sources/frame-source.js";
import type { Universe } from "../universe.js";

/** What a step needs in a worker: plain data, but for a user's function and the system's molecules. */
export interface Recipe {
  /** The public function that made the step. */
  readonly name: string;
}

export type SourceKind<Own extends Recipe = Recipe> = new (
  base: FrameSource,
  nAtoms: number,
  recipe: Own,
) => TransformedSource<Own>;

/** The frames of `base` after one step. It works in buffers of its own, and only on the atoms that are asked for. */
export abstract class TransformedSource<Own extends Recipe = Recipe> implements FrameSource {
  readonly #buffers: Partial<Record<FrameField, FieldBuffer>> = {};

  constructor(
    readonly base: FrameSource,
    readonly nAtoms: number,
    readonly recipe: Own,
  ) {}

  /** The frames of `input` after a step of this kind. */
  static over<Own extends Recipe>(this: SourceKind<Own>, input: Universe, recipe: Own): TransformedSource {
    return new this(input.trajectory.source, input.topology.nAtoms, recipe);
  }

  get length(): number {
    return this.base.length;
  }

  get origin(): string {
    return this.base.origin;
  }

  get paths(): readonly string[] {
    return this.base.paths;
  }

  get description(): string {
    return `${this.base.description} → ${this.recipe.name}`;
  }

  header(frame: number): FrameHeader {
    return this.base.header(frame);
  }

  has(frame: number, field: FrameField): boolean {
    return this.base.has(frame, field);
  }

  abstract read(frame: number, field: FrameField, spans: Spans): Float32Array | null;

  /** Has `fill` work out the atoms in `wanted`, unless that was done for this frame. */
  protected buffered(
    frame: number,
    field: FrameField,
    spans: Spans,
    fill: (wanted: Spans, out: Float32Array) => void,
  ): Float32Array | null {
    return (this.#buffers[field] ??= new FieldBuffer(new Float32Array(3 * this.nAtoms))).read(
      frame,
      spans,
      (wanted, out) => {
        if (!this.base.has(frame, field)) return false;
        fill(wanted, out);
        return true;
      },
    );
  }

  /** The base's own array, which must not be changed. */
  protected input(frame: number, field: FrameField, spans: Spans): Float32Array {
    const values = this.base.read(frame, field, spans);
    if (values) return values;
    throw this.#lacks(frame, field);
  }

  protected copyInput(frame: number, field: FrameField, spans: Spans, out: Float32Array): void {
    const values = this.input(frame, field, spans);
    for (let i = 0; i < spans.length; i += 2) out.set(values.subarray(3 * spans[i], 3 * spans[i + 1]), 3 * spans[i]);
  }

  protected inputCell(frame: number, wayOut = ""): Cell {
    const { cell } = this.base.header(frame);
    if (cell) return cell;
    throw this.#lacks(frame, "cell", wayOut);
  }

  /** For a step that changes the cell. Whoever wants only the time or the state does not pay for that. */
  protected headerWith(frame: number, cellOf: () => Cell | null): FrameHeader {
    const { time, step, state } = this.base.header(frame);
    return {
      time,
      step,
      state,
      get cell() {
        return cellOf();
      },
    };
  }

  #lacks(frame: number, what: string, wayOut = ""): MissingDataError {
    return new MissingDataError(
      `Frame ${frame} of ${this.base.description} has no ${what}, which ${this.recipe.name} needs.${wayOut}`,
    );
  }
}

/** A step that moves atoms, and leaves the cell, the velocities and the forces as they are. */
export abstract class MovedSource<Own extends Recipe> extends TransformedSource<Own> {
  read(frame: number, field: FrameField, spans: Spans): Float32Array | null {
    if (field !== "positions") return this.base.read(frame, field, spans);
    return this.buffered(frame, field, spans, (wanted, out) => this.move(frame, wanted, out));
  }

  /** Writes the new positions of the atoms in `spans`. What it writes for others does not count. */
  protected abstract move(frame: number, spans: Spans, out: Float32Array): void;
}

/** The frames before any step, and then after each. */
export function stagesOf(source: FrameSource): FrameSource[] {
  return source instanceof TransformedSource ? [...stagesOf(source.base), source] : [source];
}
