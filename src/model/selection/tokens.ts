import type { SelectionError } from "../../support/errors.js";
import { KEYWORDS, UNSUPPORTED } from "./keywords.js";
import { excerpt, syntaxError } from "./syntax-error.js";

/** The end of the selection is a token without text. */
export interface Token {
  readonly text: string;
  readonly at: number;
}

export const REAL = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;
const ONLY_REAL = new RegExp(`^${REAL}$`);
const PUNCTUATION = new Set(["and", "or", "(", ")", ""]);

export function isNumber(text: string): boolean {
  return ONLY_REAL.test(text) && Number.isFinite(Number(text));
}

export function describe({ text }: Token): string {
  return text ? excerpt(text) : "the end of the selection";
}

/** The words and brackets of a selection in MDAnalysis's language. */
export class Tokens {
  readonly #tokens: Token[];
  #next = 0;

  constructor(readonly text: string) {
    this.#tokens = Array.from(text.matchAll(/[()]|[^\s()]+/g), (match) => ({ text: match[0], at: match.index }));
    this.#tokens.push({ text: "", at: text.trimEnd().length });
  }

  peek(): Token {
    return this.#tokens[this.#next];
  }

  previous(): Token | undefined {
    return this.#tokens[this.#next - 1];
  }

  take(): Token {
    const token = this.peek();
    if (token.text) this.#next++;
    return token;
  }

  /** Takes the start of the next token, such as the `z` of `z<5`, or all of it if `start` does not match. */
  takeStart(start: RegExp): Token {
    const { text, at } = this.peek();
    const length = start.exec(text)?.[0].length ?? text.length;
    if (length === text.length) return this.take();
    this.#tokens[this.#next] = { text: text.slice(length), at: at + length };
    return { text: text.slice(0, length), at };
  }

  /** The words up to the next keyword or bracket; at least one. */
  takeValues(keyword: Token): Token[] {
    const values: Token[] = [];
    const isReserved = ({ text }: Token): boolean => KEYWORDS.has(text) || UNSUPPORTED.has(text);
    while (!PUNCTUATION.has(this.peek().text) && !isReserved(this.peek())) values.push(this.take());
    if (values.length > 0) return values;
    const found = this.peek();
    const hint = isReserved(found) ? ` To use this keyword as a value, write \\${found.text}.` : "";
    throw this.error(found, `"${keyword.text}" needs a value, but got ${describe(found)}.${hint}`);
  }

  /** `usage` shows the whole form, as in `around DISTANCE SELECTION`. */
  takeNumber(usage: string, least = -Infinity): number {
    const token = this.take();
    if (!isNumber(token.text))
      throw this.error(token, `Expected a number, but got ${describe(token)}. The form is: ${usage}.`);
    if (Number(token.text) < least) throw this.error(token, `A distance cannot be negative. The form is: ${usage}.`);
    return Number(token.text);
  }

  error({ text, at }: Token, reason: string): SelectionError {
    return syntaxError(this.text, at, text.length, reason);
  }
}
