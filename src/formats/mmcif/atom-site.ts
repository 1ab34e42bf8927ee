import type { Cell } from "../../support/cell.js";
import { crystalCell } from "../text/frames.js";
import type { Mark } from "../text/line-stream.js";
import type { Tokens } from "./tokens.js";

const PREFIX = "_atom_site.";
const CELL_TAGS = ["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"].map(
  (name) => `_cell.${name}`,
);

/** Reads words up to the first row of atoms, or else to the end. Gives the atoms' columns and any cell on the way. */
export function readUpToAtoms(tokens: Tokens): { columns: string[]; cell: Cell | null } {
  const { lines } = tokens;
  const dimensions = [0, 0, 0, 90, 90, 90];
  const columns: string[] = [];
  let [inLoopHeading, cellEntry] = [false, -1];
  while (tokens.next()) {
    if (tokens.isKeyword) {
      const word = tokens.text.toLowerCase();
      inLoopHeading ||= word === "loop_";
      cellEntry = inLoopHeading ? -1 : CELL_TAGS.indexOf(word);
      if (!word.startsWith(PREFIX)) continue;
      if (!inLoopHeading) lines.fail("atom_site is not a loop: a file of one atom is not supported");
      columns.push(word.slice(PREFIX.length));
    } else if (columns.length) {
      tokens.seek(tokens.mark());
      break;
    } else {
      // A measured value may carry its uncertainty, as in 63.150(2).
      if (cellEntry >= 0 && !tokens.isAbsent)
        dimensions[cellEntry] = lines.decimal(tokens.from, tokens.from + tokens.text.split("(")[0].length, "the cell");
      [inLoopHeading, cellEntry] = [false, -1];
    }
  }
  return { columns, cell: crystalCell(lines, dimensions) };
}

/** The rows of the atom_site loop. A row may run over several lines. */
export class AtomSite {
  /** The model number of the last row read. */
  model = 0;
  private readonly readers: ((() => void) | undefined)[];
  private hasEnded = false;

  constructor(
    private readonly tokens: Tokens,
    private readonly columns: readonly string[],
  ) {
    if (!["cartn_x", "cartn_y", "cartn_z"].every((column) => columns.includes(column)))
      tokens.lines.fail("the file has no atom_site loop with Cartn_x, Cartn_y and Cartn_z");
    this.readers = columns.map(() => undefined);
    this.on(["pdbx_pdb_model_num"], () => {
      this.model = tokens.isAbsent ? 0 : tokens.lines.integer(tokens.from, tokens.to, "the model number");
    });
  }

  /** Has `read` called on each value of the first of the columns that the file has; false if it has none. */
  on(columns: readonly string[], read: () => void): boolean {
    const column = columns.map((name) => this.columns.indexOf(name)).find((at) => at >= 0);
    if (column !== undefined) this.readers[column] = read;
    return column !== undefined;
  }

  /** Moves to the first word of the next row; false where the loop ends. */
  startRow(): boolean {
    this.hasEnded ||= !this.tokens.next() || this.tokens.isKeyword;
    return !this.hasEnded;
  }

  /** Reads the row that `startRow` found. */
  readRow(): void {
    const { tokens, readers } = this;
    const line = tokens.lines.number;
    for (let column = 0; column < readers.length; column++) {
      if (column > 0 && (!tokens.next() || tokens.isKeyword))
        tokens.lines.fail(`the atom's row from line ${line} has ${column} of its ${readers.length} values`);
      readers[column]?.();
    }
    if (!tokens.endsLine) tokens.lines.fail(`the atom's row from line ${line} does not have ${readers.length} values`);
  }

  expectRow(): void {
    if (!this.startRow()) this.tokens.lines.fail("the model's atoms end early");
    this.readRow();
  }

  /** Moves over a model, or over its first `limit` atoms. Null where the loop ends. */
  skipModel(limit = Infinity): { start: Mark; nAtoms: number } | null {
    if (!this.startRow()) return null;
    const start = this.tokens.mark();
    this.readRow();
    const { model } = this;
    let nAtoms = 1;
    for (; nAtoms < limit && this.startRow(); nAtoms++) {
      const row = this.tokens.mark();
      this.readRow();
      if (this.model === model) continue;
      this.tokens.seek(row);
      this.model = model;
      break;
    }
    return { start, nAtoms };
  }
}
