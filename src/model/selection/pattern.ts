/** A character, a test of one, or `STAR`. */
type Piece = string | ((character: string) => boolean) | typeof STAR;

/** A name to match. Without `pieces`, `text` is the name itself. */
export interface Pattern {
  readonly text: string;
  readonly pieces?: readonly Piece[];
}

const STAR = Symbol("any run of characters");
const anyCharacter = (): boolean => true;

function characterClass(body: string): Piece {
  const negated = body.startsWith("!");
  const spans = Array.from(body.slice(negated ? 1 : 0).matchAll(/(.)(?:-(.))?/gs), ([, from, to]) => [
    from,
    to ?? from,
  ]);
  return (character) => spans.some(([from, to]) => from <= character && character <= to) !== negated;
}

function fromPieces(text: string, pieces: readonly Piece[]): Pattern {
  return pieces.every((piece) => typeof piece === "string") ? { text: pieces.join("") } : { text, pieces };
}

/** As in a shell: `*`, `?`, `[abc]`, `[a-c]` and `[!abc]`. */
export function shellPattern(text: string): Pattern {
  const pieces: Piece[] = [];
  const lastBracket = text.lastIndexOf("]");
  for (let at = 0; at < text.length; at++) {
    // A bracket right after the opening one is a member.
    const firstEnd = at + (text[at + 1] === "!" ? 3 : 2);
    if (text[at] === "[" && firstEnd <= lastBracket) {
      const end = text.indexOf("]", firstEnd);
      pieces.push(characterClass(text.slice(at + 1, end)));
      at = end;
    } else if (text[at] !== "*") pieces.push(text[at] === "?" ? anyCharacter : text[at]);
    else if (pieces.at(-1) !== STAR) pieces.push(STAR);
  }
  return fromPieces(text, pieces);
}

/** As in CPPTRAJ: `?`, a backslash before a literal character, and `*` or `=` for the whole rest of the name. */
export function amberPattern(text: string): Pattern & { readonly ignored: string } {
  const pieces: Piece[] = [];
  let at = 0;
  for (; at < text.length && pieces.at(-1) !== STAR; at++) {
    if (text[at] === "\\" && at + 1 < text.length) pieces.push(text[++at]);
    else if (text[at] === "*" || text[at] === "=") pieces.push(STAR);
    else pieces.push(text[at] === "?" ? anyCharacter : text[at]);
  }
  return { ...fromPieces(text, pieces), ignored: text.slice(at) };
}

/** Goes back only to the last star, so that no pattern takes longer than its length times the name's. */
function piecesMatch(pieces: readonly Piece[], name: string): boolean {
  let [next, afterStar, starEnd] = [0, -1, 0];
  for (let at = 0; at < name.length;) {
    const piece: Piece | undefined = pieces[next];
    if (piece === STAR) [afterStar, starEnd] = [++next, at];
    else if (typeof piece === "function" ? piece(name[at]) : piece === name[at]) [next, at] = [next + 1, at + 1];
    else if (afterStar >= 0) [next, at] = [afterStar, ++starEnd];
    else return false;
  }
  return next + (pieces[next] === STAR ? 1 : 0) === pieces.length;
}

/** 1 for each of `names` that one of the patterns matches. */
export function matchNames(patterns: readonly Pattern[], names: readonly string[]): Uint8Array {
  const literals = new Set(patterns.flatMap(({ text, pieces }) => (pieces ? [] : [text])));
  const wild = patterns.flatMap(({ pieces }) => (pieces ? [pieces] : []));
  return Uint8Array.from(names, (name) =>
    Number(literals.has(name) || wild.some((pieces) => piecesMatch(pieces, name))),
  );
}
