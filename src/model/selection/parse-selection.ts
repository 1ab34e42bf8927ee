// MDAnalysis's selection language. As there, `and` and `or` bind equally and group from the left, `not` and `global`
// take one term, and every other keyword that takes a selection takes all that follows, up to a closing bracket.
import type { SelectionError } from "../../support/errors.js";
import { didYouMean } from "../../support/near-match.js";
import * as words from "./keywords.js";
import { parseRanges } from "./parse-ranges.js";
import { shellPattern } from "./pattern.js";
import { MAX_DEPTH } from "./syntax-error.js";
import { describe, isNumber, type Token, Tokens } from "./tokens.js";
import { type Comparison, joined, logic, type Node, node, type Shell, type Stage } from "./tree.js";

const MIRRORED = new Map<string, Comparison>([
  ["<", ">"],
  ["<=", ">="],
  [">", "<"],
  [">=", "<="],
  ["==", "=="],
  ["!=", "!="],
]);
const ZONE = -Infinity;

export function parseSelection(text: string): Node {
  const tokens = new Tokens(text);
  const tree = parseExpression(tokens, 0);
  if (tokens.peek().text === ")") throw tokens.error(tokens.peek(), "This bracket closes nothing.");
  return tree;
}

/** Reads up to a closing bracket or the end. */
function parseExpression(tokens: Tokens, depth: number): Node {
  const stages: (Stage & { operands: Node[] })[] = [];
  const first = parseTerm(tokens, depth);
  for (let operator = tokens.peek().text; operator !== "" && operator !== ")"; operator = tokens.peek().text) {
    if (operator !== "and" && operator !== "or") throw missingOperator(tokens);
    tokens.take();
    if (stages.at(-1)?.operator !== operator) stages.push({ operator, operands: stages.length === 0 ? [first] : [] });
    stages[stages.length - 1].operands.push(parseTerm(tokens, depth));
  }
  return stages.length > 0 ? logic(stages) : first;
}

function missingOperator(tokens: Tokens): SelectionError {
  const found = tokens.peek();
  // A misspelt operator after a list of names was read as one more name.
  for (const token of [found, tokens.previous() ?? found]) {
    const spelt = token.text.replace(/^&&?$/, "and").replace(/^\|\|?$/, "or");
    const isSlip = token === found || !/^[A-Z]/.test(spelt) || /^(and|or)$/i.test(spelt);
    const hint = isSlip && !words.KEYWORDS.has(spelt) ? didYouMean(spelt, ["and", "or"]) : "";
    if (hint) return tokens.error(token, `Expected "and" or "or", but got ${describe(token)}.${hint}`);
  }
  return tokens.error(found, `Expected "and" or "or" before ${describe(found)}.`);
}

function parseTerm(tokens: Tokens, depth: number): Node {
  const keyword = tokens.take();
  if (depth > MAX_DEPTH) throw tokens.error(keyword, `The selection nests more than ${MAX_DEPTH} deep.`);
  const rest = (): Node => parseExpression(tokens, depth + 1);
  switch (keyword.text) {
    case "(": {
      const inside = rest();
      if (!tokens.take().text) throw tokens.error(keyword, "This bracket is never closed.");
      return inside;
    }
    case "not":
    case "global":
      return node({ kind: keyword.text, of: parseTerm(tokens, depth + 1) });
    case "bonded":
      return node({ kind: "bonded", of: rest() });
    case "byres":
      return node({ kind: "sameNumber", quantity: "resindex", of: rest() });
    case "same":
      return parseSame(tokens, rest);
    case "around":
      return node({ kind: "around", shell: parseZone(tokens, "around DISTANCE SELECTION"), of: rest() });
    case "isolayer":
      return node({ kind: "around", shell: parseLayer(tokens, "isolayer INNER OUTER SELECTION"), of: rest() });
    case "sphzone":
      return node({ kind: "sphere", shell: parseZone(tokens, "sphzone RADIUS SELECTION"), of: rest() });
    case "sphlayer":
      return node({ kind: "sphere", shell: parseLayer(tokens, "sphlayer INNER OUTER SELECTION"), of: rest() });
    case "cyzone":
      return parseCylinder(tokens, "cyzone RADIUS ZMAX ZMIN SELECTION", parseZone, rest);
    case "cylayer":
      return parseCylinder(tokens, "cylayer INNER OUTER ZMAX ZMIN SELECTION", parseLayer, rest);
    case "point": {
      const usage = "point X Y Z DISTANCE";
      const centre = [tokens.takeNumber(usage), tokens.takeNumber(usage), tokens.takeNumber(usage)] as const;
      return node({ kind: "point", centre, shell: parseZone(tokens, usage) });
    }
    case "prop":
      return parseProperty(tokens);
    case "atom":
      return parseAtom(tokens);
    case "group":
      return node({ kind: "group", name: takeWord(tokens, "group NAME") });
    default:
      return parseAttribute(tokens, keyword);
  }
}

function parseAttribute(tokens: Tokens, keyword: Token): Node {
  const column = words.TEXT_KEYWORDS.get(keyword.text);
  if (column) {
    const patterns = tokens.takeValues(keyword).map(({ text }) => shellPattern(text.replace(/^\\/, "")));
    return node({ kind: "text", column, patterns });
  }
  const quantity = words.NUMBER_KEYWORDS.get(keyword.text);
  if (quantity) {
    const withCodes = keyword.text === "resid";
    const form = withCodes ? "coded" : words.WHOLE_KEYWORDS.has(keyword.text) ? "whole" : "real";
    return node({ kind: "range", quantity, ranges: parseRanges(tokens, keyword, form), withCodes });
  }
  const whole = words.CLASSES.get(keyword.text);
  if (whole) return whole;
  throw tokens.error(keyword, whyNotKeyword(keyword));
}

function whyNotKeyword(token: Token): string {
  const { text } = token;
  if (["", ")", "and", "or"].includes(text)) return `Expected a selection, but got ${describe(token)}.`;
  if (words.UNSUPPORTED.has(text)) return `pmda does not read the data that "${text}" selects by.`;
  const foreign = words.FOREIGN_WORDS.get(text);
  const isMask = /^!?[:@^]/.test(text);
  const hint = foreign
    ? ` Write, for example, "${foreign}".`
    : isMask
      ? " For an Amber mask, use selectMask."
      : didYouMean(text, words.KEYWORDS);
  return `Unknown keyword ${describe(token)}.${hint || ' A value follows its keyword, as in "name CA CB" or "resid 1:10".'}`;
}

function takeWord(tokens: Tokens, usage: string): string {
  const token = tokens.take();
  if (/^[()]?$/.test(token.text))
    throw tokens.error(token, `Expected a name, but got ${describe(token)}. The form is: ${usage}.`);
  return token.text;
}

function parseZone(tokens: Tokens, usage: string): Shell {
  return { inner: ZONE, outer: tokens.takeNumber(usage, 0) };
}

function parseLayer(tokens: Tokens, usage: string): Shell {
  return { inner: tokens.takeNumber(usage, 0), outer: tokens.takeNumber(usage, 0) };
}

function parseCylinder(tokens: Tokens, usage: string, parseShell: typeof parseZone, rest: () => Node): Node {
  const shell = parseShell(tokens, usage);
  return node({
    kind: "cylinder",
    shell,
    heights: { high: tokens.takeNumber(usage), low: tokens.takeNumber(usage) },
    of: rest(),
  });
}

function parseAtom(tokens: Tokens): Node {
  const usage = "atom SEGID RESID NAME";
  const segment = words.oneOfNames("segids", [takeWord(tokens, usage)]);
  const resid = tokens.takeNumber(usage);
  const residue = node({ kind: "range", quantity: "resid", ranges: [{ low: resid, high: resid }] });
  return joined("and", [residue, segment, words.oneOfNames("names", [takeWord(tokens, usage)])]);
}

function parseSame(tokens: Tokens, rest: () => Node): Node {
  const what = tokens.take();
  const selectionAfterAs = (): Node => {
    const as = tokens.take();
    if (as.text !== "as") throw tokens.error(as, `Expected "as", but got ${describe(as)}.`);
    return rest();
  };
  const [column, quantity] = [words.TEXT_KEYWORDS.get(what.text), words.SAME_NUMBERS.get(what.text)];
  if (column) return node({ kind: "sameText", column, of: selectionAfterAs() });
  if (quantity) return node({ kind: "sameNumber", quantity, of: selectionAfterAs() });
  const hint = didYouMean(what.text, [...words.SAME_NUMBERS.keys(), ...words.TEXT_KEYWORDS.keys()]);
  throw tokens.error(
    what,
    `"same" takes residue, segment, fragment or an attribute, but got ${describe(what)}.${hint}`,
  );
}

function parseProperty(tokens: Tokens): Node {
  const absolute = tokens.peek().text === "abs";
  if (absolute) tokens.take();
  const left = tokens.takeStart(/^[^<>=!]+/);
  const sign = tokens.takeStart(/^[<>=!]+/);
  const mirrored = MIRRORED.get(sign.text);
  if (!mirrored) throw tokens.error(sign, `Expected one of < <= > >= == !=, but got ${describe(sign)}.`);
  const isReversed = isNumber(left.text);
  const property = isReversed ? tokens.take() : left;
  const quantity = words.PROPERTIES.get(property.text);
  if (!quantity) {
    const known = [...words.PROPERTIES.keys()];
    throw tokens.error(
      property,
      `"prop" cannot compare ${describe(property)}.${didYouMean(property.text, known)} It takes: ${known.join(", ")}.`,
    );
  }
  const value = isReversed ? Number(left.text) : tokens.takeNumber("prop [abs] PROPERTY < NUMBER");
  return node({
    kind: "compare",
    quantity,
    absolute,
    comparison: isReversed ? mirrored : (sign.text as Comparison),
    value,
  });
}
