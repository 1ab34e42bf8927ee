// The few numbers that a frame has besides its atoms'. Sorting an ensemble reads them for every frame of every file.
import type { InputFile } from "../input-file.js";
import { type Column, knownScale, valuesIn } from "./columns.js";

/** They lie together at the end of a frame, just before the time of the next, so one read mostly gets them all. */
const BYTES_BEFORE = 128;
const BYTES_AFTER = 512;

/** The part of the file that was read last. */
class Window {
  readonly bytes = new Uint8Array(BYTES_BEFORE + BYTES_AFTER);
  readonly view = new DataView(this.bytes.buffer);
  start = 0;
  end = 0;
}

export class HeaderValues {
  readonly #ofFrames = new Window();
  readonly #ofConstants = new Window();

  constructor(private readonly file: InputFile) {}

  /** A small variable's numbers in a frame, in pmda's units; undefined if the frame lacks them. */
  at(column: Column, frame: number): number[] | undefined {
    const window = column.stride ? this.#ofFrames : this.#ofConstants;
    const position = column.start + frame * column.stride;
    const needed = position + column.count * column.width;
    if (position < window.start || needed > window.end) this.#move(window, position, needed);
    const values = valuesIn(window.view, position - window.start, column.count, column);
    return values && column.scale !== 1 ? values.map((value) => value * knownScale(this.file, column)) : values;
  }

  #move(window: Window, position: number, needed: number): void {
    const start = Math.max(0, position - BYTES_BEFORE);
    const end = Math.max(needed, Math.min(this.file.size, start + window.bytes.length));
    window.end = 0;
    this.file.readInto(window.bytes, start, 0, end - start);
    window.start = start;
    window.end = end;
  }
}
