// Amber masks as CPPTRAJ reads them. From the tightest: a term such as `^1:2@CA`, a distance, `!`, `&`, `|`.
import type { SelectionError } from "../../support/errors.js";
import { warn } from "../../support/warn.js";
import type { TextColumnName } from "../topology.js";
import { KEYWORDS } from "./keywords.js";
import { amberPattern, type Pattern } from "./pattern.js";
import { excerpt, MAX_DEPTH, syntaxError } from "./syntax-error.js";
import { isNumber } from "./tokens.js";
import { joined, type Node, node, type Quantity, type Range } from "./tree.js";

interface ListKind {
  /** Molecule, residue, atom: a list narrows the one before it if it is of a higher level. */
  readonly level: number;
  readonly column?: TextColumnName;
  readonly quantity?: Quantity;
  /** Set where the quantity counts from 0. */
  readonly fromOne?: boolean;
}

const LISTS: Readonly<Record<string, ListKind>> = {
  "^": { level: 0, quantity: "molecule", fromOne: true },
  ":": { level: 1, column: "resnames", quantity: "resindex", fromOne: true },
  ":;": { level: 1, quantity: "resid" },
  "::": { level: 1, column: "chainIDs" },
  "@": { level: 2, column: "names", quantity: "index", fromOne: true },
  "@%": { level: 2, column: "types" },
  "@/": { level: 2, column: "elements" },
};
const LIST_START = /:[:;]?|@[%/]?|\^/y;
const ITEM = /[^\s,:@^&|!<>()%/;]+/y;

class MaskParser {
  #at = 0;
  #listEnd = -1;
  #nDistances = 0;

  constructor(private readonly text: string) {}

  parse(): Node {
    const tree = this.#alternatives(0);
    if (this.#peek() === ")") throw this.#error("This bracket closes nothing.");
    return tree;
  }

  /** Reads up to a closing bracket or the end. */
  #alternatives(depth: number): Node {
    const operands = [this.#conjunction(depth)];
    while (this.#peek() !== "" && this.#peek() !== ")") {
      // A list straight after another, as in `:1:2`, is an alternative.
      const followsList = /[:@^]/.test(this.#peek()) && this.#at === this.#listEnd;
      if (!followsList && !this.#skip("|")) throw this.#error(`Expected "&", "|" or ",", but got ${this.#found()}.`);
      operands.push(this.#conjunction(depth));
    }
    return joined("or", operands);
  }

  #conjunction(depth: number): Node {
    const operands = [this.#negation(depth)];
    while (this.#skip("&")) operands.push(this.#negation(depth));
    return joined("and", operands);
  }

  #negation(depth: number): Node {
    if (depth > MAX_DEPTH) throw this.#error(`The mask nests more than ${MAX_DEPTH} deep.`);
    if (this.#skip("!")) return node({ kind: "not", of: this.#negation(depth + 1) });
    let tree = this.#term(depth);
    while (/[<>]/.test(this.#peek())) {
      // A distance nests all that came before it, so it is counted over the whole mask.
      if (++this.#nDistances > MAX_DEPTH) throw this.#error(`The mask has more than ${MAX_DEPTH} distances.`);
      tree = this.#distance(tree);
    }
    return tree;
  }

  #term(depth: number): Node {
    if (this.#skip("*")) return node({ kind: "all" });
    const opening = this.#at;
    if (this.#skip("(")) {
      const inside = this.#alternatives(depth + 1);
      if (!this.#skip(")")) throw syntaxError(this.text, opening, 1, "This bracket is never closed.");
      return inside;
    }
    const lists: Node[] = [];
    for (let level = -1; (LISTS[this.#peek()]?.level ?? -1) > level;) {
      const start = this.#match(LIST_START);
      lists.push(this.#list(start));
      level = LISTS[start].level;
    }
    this.#listEnd = this.#at;
    if (lists.length > 0) return joined("and", lists);
    const isSelection = KEYWORDS.has(/^\w*/.exec(this.text.slice(opening))?.[0] ?? "");
    const hint = isSelection
      ? " For MDAnalysis's language, use selectAtoms."
      : /[<>]/.test(this.#peek())
        ? ' A distance follows its atoms, as in ":1<:5".'
        : "";
    throw this.#error(
      `Expected ":" for residues, "@" for atoms, "^" for molecules or "*", but got ${this.#found()}.${hint}`,
    );
  }

  #list(start: string): Node {
    const { column, quantity, fromOne } = LISTS[start];
    const [patterns, ranges]: [Pattern[], Range[]] = [[], []];
    let isEverything = false;
    do {
      const item = this.#match(ITEM);
      const fault = (reason: string): SelectionError =>
        syntaxError(this.text, this.#at - item.length, item.length, reason);
      if (!item)
        throw this.#error(
          `Expected ${column ? "a name" : ""}${column && quantity ? " or " : ""}${quantity ? "a number" : ""} after "${start}", but got ${this.#found()}.`,
        );
      if (item === "*" || item === "=") isEverything = true;
      else if (column && !(quantity && /^[\d.-]+$/.test(item))) patterns.push(this.#pattern(item, column));
      else {
        const [, low, high = low] = /^(\d+)(?:-(\d+))?$/.exec(item) ?? [];
        if (!low) throw fault(`Expected a number or a range such as 1-10, but got ${excerpt(item)}.`);
        if (Number(high) < Number(low)) throw fault("This range runs backwards.");
        if (Number(low) < 1 && quantity !== "resid") throw fault("Numbers in a mask count from 1.");
        const first = fromOne ? 1 : 0;
        ranges.push({ low: Number(low) - first, high: Number(high) - first });
      }
    } while (this.#skip(","));
    if (isEverything) return node({ kind: "all" });
    return joined("or", [
      ...(column && patterns.length > 0 ? [node({ kind: "text", column, patterns })] : []),
      ...(quantity && ranges.length > 0 ? [node({ kind: "range", quantity, ranges, fromOne })] : []),
    ]);
  }

  #pattern(item: string, column: TextColumnName): Pattern {
    // CPPTRAJ spells elements in capitals.
    const pattern = amberPattern(column === "elements" ? item[0] + item.slice(1).toLowerCase() : item);
    if (pattern.ignored)
      warn(
        `In the mask ${excerpt(this.text)}, ${excerpt(pattern.ignored)} after the wildcard is ignored, as in CPPTRAJ.`,
      );
    return pattern;
  }

  #distance(of: Node): Node {
    const isBeyond = this.text[this.#at++] === ">";
    const unit = this.#match(/[@:;^]/y);
    if (!unit)
      throw this.#error(`Expected "@", ":", ";" or "^" before the distance, as in "<:5", but got ${this.#found()}.`);
    const number = this.#match(ITEM);
    if (!isNumber(number) || Number(number) < 0)
      throw syntaxError(
        this.text,
        this.#at - number.length,
        number.length,
        `Expected a distance in Å, but got ${number ? excerpt(number) : this.#found()}.`,
      );
    let near = node({ kind: unit === ";" ? "nearCentres" : "nearAtoms", cutoff: Number(number), of });
    if (unit === ":" || unit === "^")
      near = node({ kind: "sameNumber", quantity: unit === ":" ? "resindex" : "molecule", of: near });
    return isBeyond ? node({ kind: "not", of: near }) : near;
  }

  /** The next character that is not a space; empty at the end. */
  #peek(): string {
    while (/\s/.test(this.text.charAt(this.#at))) this.#at++;
    return this.text.charAt(this.#at);
  }

  #skip(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.#at++;
    return true;
  }

  #match(pattern: RegExp): string {
    this.#peek();
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.#at += found.length;
    return found;
  }

  #found(): string {
    return this.#peek() ? `"${this.#peek()}"` : "the end of the mask";
  }

  #error(reason: string): SelectionError {
    return syntaxError(this.text, this.#at, 1, reason);
  }
}

export function parseMask(text: string): Node {
  return new MaskParser(text).parse();
}
