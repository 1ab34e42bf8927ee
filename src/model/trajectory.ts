import type { FrameField } from "../formats/format.js";
import { Viewable } from "../display/viewable.js";
import type { View } from "../display/views.js";
import { oneOf, refuse } from "../support/arguments.js";
import { type Cell, type Dimensions, perCell, sharedDimensionsOf, type Vector } from "../support/cell.js";
import { ArgumentError, MissingDataError } from "../support/errors.js";
import type { Spans } from "../support/spans.js";
import { shownIn } from "./shown-frame.js";
import type { FrameSource, Need } from "./sources/frame-source.js";
import type { Universe } from "./universe.js";

export interface Frame {
  /** From 0. */
  readonly frame: number;
  /** In ps. Where the file has no times, frames are 1 ps apart; see {@link Trajectory.hasTimes}. */
  readonly time: number;
  /** The three vectors, as the file orients them; null without a cell. */
  readonly cell: Cell | null;
  /** `[a, b, c, alpha, beta, gamma]`; null without a cell. */
  readonly dimensions: Dimensions | null;
}

/** Every analysis of a collection gets the same cell. It is a copy, since frozen arrays are slow to read. */
const frozenCopy = perCell((cell): Cell => {
  const copy = (side: number): Vector => Object.freeze(cell[side].slice()) as Vector;
  return Object.freeze([copy(0), copy(1), copy(2)] as const);
});

/** The frames of a Universe, one of which is current. Groups give the positions of that one. */
export class Trajectory extends Viewable {
  /** @internal */
  readonly universe: Universe;
  /** @internal */
  readonly source: FrameSource;
  /** @internal The number of the current frame. */
  position: number;
  /** @internal Counts the calls of `seek`. */
  seeks = 0;
  #current: Frame | undefined;
  #plainCell: Cell | null = null;
  #hasTimes: boolean | undefined;

  /** @internal */
  constructor(universe: Universe, source: FrameSource, position: number) {
    super();
    this.universe = universe;
    this.source = source;
    this.position = position;
  }

  get length(): number {
    return this.source.length;
  }

  get current(): Frame {
    return shownIn(this)?.frame ?? this.#current ?? this.seek(this.position);
  }

  /** @internal The cell of `current`, not frozen, which makes it faster to read. It must not be changed. */
  get plainCell(): Cell | null {
    const { current } = this;
    return current === this.#current ? this.#plainCell : current.cell;
  }

  /** False if the files give no times, or only zeros, and no `dt` was given. */
  get hasTimes(): boolean {
    if (this.#hasTimes === undefined) {
      const samples = Math.min(this.length, 9);
      const times = Array.from(
        { length: samples },
        (_, i) => this.source.header(Math.floor((i * (this.length - 1)) / Math.max(samples - 1, 1))).time,
      );
      this.#hasTimes = !times.includes(null) && (samples === 1 || times.some((time) => time !== 0));
    }
    return this.#hasTimes;
  }

  /** Makes a frame current; a negative number counts from the end. Positions are read when they are asked for. */
  seek(index: number): Frame {
    if (shownIn(this))
      throw new ArgumentError(
        "A transformation sees only the frame that it is given, and cannot seek. Take what it needs from other frames beforehand.",
      );
    this.seeks++;
    if (this.#current && this.#current.frame === index) return this.#current;
    this.#needFrames();
    if (!Number.isInteger(index) || index < -this.length || index >= this.length)
      refuse("The frame", `a whole number from 0 to ${this.length - 1}`, index);
    const frame = index < 0 ? index + this.length : index;
    const { time, cell } = this.source.header(frame);
    this.#current = Object.freeze({
      frame,
      time: time ?? frame,
      cell: cell && frozenCopy(cell),
      dimensions: cell && (sharedDimensionsOf(cell).slice() as readonly number[] as Dimensions),
    });
    this.#plainCell = cell;
    this.position = frame;
    return this.#current;
  }

  /** Makes each frame current in turn, and at the end the one that was current before. */
  *[Symbol.iterator](): Generator<Frame, void, undefined> {
    const before = this.position;
    try {
      for (let frame = 0; frame < this.length; frame++) yield this.seek(frame);
    } finally {
      if (this.length) this.seek(before);
    }
  }

  /** The frames that hold a field, for `run({ frames })`. A TRR file may store each field at its own interval. */
  framesWith(field: "positions" | "velocities" | "forces"): number[] {
    oneOf("The field", field, ["positions", "velocities", "forces"]);
    return Array.from({ length: this.length }, (_, frame) => frame).filter((frame) => this.source.has(frame, field));
  }

  /** @internal See {@link FrameSource.read}. */
  vectors(field: FrameField, spans: Spans, wanted?: number, need?: Need): Float32Array {
    const shown = wanted === undefined ? shownIn(this) : undefined;
    if (shown) return shown.vectors(field, spans);
    const frame = wanted ?? this.position;
    this.#needFrames();
    const values = this.source.read(frame, field, spans, need);
    if (values) return values;
    throw new MissingDataError(
      `Frame ${frame} of ${this.source.description} has no ${field}. trajectory.framesWith("${field}") lists those that do.`,
    );
  }

  /** @internal */
  get facts(): [string, string][] {
    if (!this.length) return [["frames", "none"]];
    const round = (value: number | null): number => Number(value?.toPrecision(7));
    const times = this.hasTimes
      ? `${round(this.source.header(0).time)} to ${round(this.source.header(this.length - 1).time)} ps`
      : "no times";
    const sides = this.current.dimensions?.map((value) => value.toFixed(2));
    return [
      ["trajectory", this.source.description],
      ["frames", `${this.length.toLocaleString("en-US")} (${times}); frame ${this.position} is current`],
      ["cell", sides ? `${sides.slice(0, 3).join(" × ")} Å; ${sides.slice(3).join("°, ")}°` : "none"],
    ];
  }

  /** @internal */
  views(): View[] {
    return [{ title: "Trajectory", facts: this.facts }];
  }

  #needFrames(): void {
    if (!this.length)
      throw new MissingDataError(
        "The Universe has no frames. Open it with a trajectory: Universe.open(topology, trajectory).",
      );
  }
}
