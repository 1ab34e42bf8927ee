import { didYouMean } from "../../support/near-match.js";
import { describe, REAL, type Token, type Tokens } from "./tokens.js";
import type { Range } from "./tree.js";

/** "1 -5" is two numbers, while "1-5", "1 - 5" and "-9 --5" are ranges. */
const THROUGH = String.raw`\s*:\s*|\s+to\s+|-\s*|\s+-(?:\s+|(?=-))`;
const form = (number: string, code = ""): RegExp =>
  new RegExp(String.raw`(${number})(${code})(?:(?:${THROUGH})(${number})(${code}))?(?![^\s()])`, "y");

const FORMS = {
  whole: { pattern: form(String.raw`[-+]?\d+`), example: "a whole number or a range, such as 5, 5:10 or 5 to 10" },
  coded: {
    pattern: form(String.raw`[-+]?\d+`, "[A-Za-z]?"),
    example: "a residue number or a range, such as 5, 5A or 5:10",
  },
  real: { pattern: form(REAL), example: "a number or a range, such as 1.5 or 1 to 2.5" },
};

/** The numbers that count as equal to `value`, by NumPy's tolerances, as in MDAnalysis. */
export function closeTo(value: number): Range {
  const tolerance = 1e-8 + 1e-5 * Math.abs(value);
  return { low: value - tolerance, high: value + tolerance };
}

function hintFor(keyword: string, value: string): string {
  if (/^[<>=!]/.test(value)) return ` To compare, write "prop ${keyword} > 5".`;
  if (value.includes(",")) return " Separate values by spaces.";
  return /^[a-z]+$/i.test(value) && value !== "to" ? didYouMean(value, ["and", "or", "to"]) : "";
}

/** Reads the numbers and ranges that follow `keyword`. */
export function parseRanges(tokens: Tokens, keyword: Token, kind: keyof typeof FORMS): Range[] {
  const { pattern, example } = FORMS[kind];
  const ranges: Range[] = [];
  let parsedTo = 0;
  for (const value of tokens.takeValues(keyword)) {
    if (value.at < parsedTo) continue;
    pattern.lastIndex = value.at;
    const match = pattern.exec(tokens.text);
    if (!match || !Number.isFinite(Number(match[1]))) {
      const hint = hintFor(keyword.text, value.text);
      throw tokens.error(value, `"${keyword.text}" takes ${example}, but got ${describe(value)}.${hint}`);
    }
    parsedTo = pattern.lastIndex;
    const [, low, lowCode, high = low, highCode = lowCode] = match;
    const isOneReal = kind === "real" && match[3] === undefined;
    ranges.push(isOneReal ? closeTo(Number(low)) : { low: Number(low), high: Number(high), lowCode, highCode });
  }
  return ranges;
}
