import type { Mark } from "../text/line-stream.js";
import type { Lines } from "../text/lines.js";

const [SPACE, DOUBLE_QUOTE, HASH, QUOTE, POINT, SEMICOLON, QUESTION_MARK, UNDERSCORE] = [
  32, 34, 35, 39, 46, 59, 63, 95,
];

/** A cursor over the words of a CIF file. The current one spans the columns `from` to `to` of `lines`. */
export class Tokens {
  from = 0;
  to = 0;
  private isQuoted = false;
  private rest = Infinity;

  constructor(readonly lines: Lines) {}

  next(): boolean {
    const { lines } = this;
    let at = this.rest;
    while (at < lines.length && lines.byte(at) <= SPACE) at++;
    while (at >= lines.length || lines.byte(at) === HASH) {
      if (!lines.nextFilled()) return false;
      if (lines.byte(0) === SEMICOLON) return this.skipTextField();
      for (at = 0; lines.byte(at) <= SPACE;) at++;
    }
    const first = lines.byte(at);
    this.isQuoted = first === QUOTE || first === DOUBLE_QUOTE;
    if (this.isQuoted) {
      // A quote closes only before a blank, so O5' needs no escape.
      this.from = ++at;
      while (at < lines.length && (lines.byte(at) !== first || lines.byte(at + 1) > SPACE)) at++;
    } else {
      this.from = at;
      while (lines.byte(at) > SPACE) at++;
    }
    this.to = at;
    this.rest = at + 1;
    return true;
  }

  get text(): string {
    return this.lines.text(this.from, this.to);
  }

  /** Whether the word is . or ?, which stand for no value. */
  get isAbsent(): boolean {
    const first = this.lines.byte(this.from);
    return !this.isQuoted && this.to === this.from + 1 && (first === POINT || first === QUESTION_MARK);
  }

  get endsLine(): boolean {
    return this.rest >= this.lines.length || this.lines.text(this.rest).startsWith("#");
  }

  get isTag(): boolean {
    return !this.isQuoted && this.lines.byte(this.from) === UNDERSCORE;
  }

  /** Whether the word ends a loop's values. */
  get isKeyword(): boolean {
    if (this.isTag) return true;
    return (
      !this.isQuoted && this.lines.byte(this.from + 4) === UNDERSCORE && /^(loop|data|save|stop)_/i.test(this.text)
    );
  }

  /** The place of the current word, which must start its line. */
  mark(): Mark {
    const { lines } = this;
    if (!lines.isBlank(0, this.from - Number(this.isQuoted))) lines.fail("a row of atom_site starts inside a line");
    return lines.mark();
  }

  /** Makes the marked word the next one. */
  seek(mark: Mark): void {
    this.lines.seek(mark);
    this.rest = Infinity;
  }

  /** Text over several lines counts as one empty word: nothing that pmda reads is written so. */
  private skipTextField(): boolean {
    do this.lines.expect("the ; that closes a text field");
    while (this.lines.byte(0) !== SEMICOLON);
    this.from = this.to = this.rest = 1;
    return (this.isQuoted = true);
  }
}
