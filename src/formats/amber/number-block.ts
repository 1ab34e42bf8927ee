import type { Spans } from "../../support/spans.js";
import type { Lines } from "../text/lines.js";

/** Three numbers an atom, running on over lines of a fixed count and width, as in Amber's coordinate files. */
export class NumberBlock {
  constructor(
    readonly width: number,
    readonly perLine: number,
  ) {}

  /** How long the line is that starts at number `first`. */
  lineLength(nAtoms: number, first = 0): number {
    return this.width * Math.min(this.perLine, 3 * nAtoms - first);
  }

  /** Moves over the block, checking only that each line has its length. */
  skip(lines: Lines, nAtoms: number): void {
    for (let first = 0; first < 3 * nAtoms; first += this.perLine) {
      lines.expect("the frame's last atom");
      const length = this.lineLength(nAtoms, first);
      if (lines.length === length) continue;
      const advice = lines.exhausted ? "" : `: the file is damaged, or does not hold ${nAtoms} atoms`;
      lines.fail(
        `expected ${length / this.width} numbers in ${length} columns, but found ${lines.length} columns${advice}`,
      );
    }
  }

  read(lines: Lines, spans: Spans, out: Float32Array, scale = 1): void {
    const { width, perLine } = this;
    let lineStart = -perLine;
    for (let span = 0; span < spans.length; span += 2) {
      for (let at = 3 * spans[span], end = 3 * spans[span + 1]; at < end; at++) {
        for (; at >= lineStart + perLine; lineStart += perLine) lines.expect("the frame's last atom");
        const from = (at - lineStart) * width;
        out[at] = scale * lines.decimal(from, from + width, "the number");
      }
    }
  }

  /** The current line's numbers if it could be a box: three lengths, and perhaps three angles. */
  boxOn(lines: Lines): number[] | undefined {
    const count = lines.length / this.width;
    if (count !== 3 && count !== 6) return undefined;
    const box = Array.from({ length: count }, (_, i) => lines.decimalOrNaN(i * this.width, (i + 1) * this.width));
    const isEmpty = box.slice(0, 3).every((length) => length === 0);
    return box.every((value, i) => (i < 3 || isEmpty ? value >= 0 : value > 20 && value < 160)) ? box : undefined;
  }
}
