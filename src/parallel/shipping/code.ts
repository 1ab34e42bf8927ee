// Turns a function's syntax into text that compiles alone and keeps its place in stack traces.
import { findSourceMap, type SourceMapping } from "node:module";
import { toUrl } from "./libraries.js";
import type { Code } from "./parcel.js";
import { applyEdits, type Edit } from "./syntax-tree.js";
import type { Syntax } from "./syntax.js";

export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** The position of `offset` in `text`, given that of `anchor`. */
export function positionOf(text: string, offset: number, anchor: number, { file, line, column }: Position): Position {
  const breaks = text.slice(Math.min(offset, anchor), Math.max(offset, anchor)).split("\n").length - 1;
  if (breaks === 0) return { file, line, column: Math.max(0, column + offset - anchor) };
  if (offset < anchor) return { file, line: Math.max(0, line - breaks), column: 0 };
  return { file, line: line + breaks, column: offset - text.lastIndexOf("\n", offset - 1) - 1 };
}

/** tsx puts a whole file on one line. Breaking lines before statements puts each back where its author wrote it. */
function unmapped(syntax: Syntax, at: Position): { start: Position; breaks: Edit[] } {
  const { text, root, anchor } = syntax;
  const start = positionOf(text, root.start, anchor, at);
  const map = at.file ? findSourceMap(at.file) : undefined;
  const original = ({ line, column }: Position): Partial<SourceMapping> => map?.findEntry(line, column) ?? {};
  const { originalSource: file, originalLine: line } = original(start);
  if (file === undefined || line === undefined) return { start, breaks: [] };
  const breaks: Edit[] = [];
  let added = line - start.line;
  for (const offset of syntax.statementStarts) {
    const generated = positionOf(text, offset, anchor, at);
    const missing = (original(generated).originalLine ?? 0) - generated.line - added;
    if (missing <= 0) continue;
    breaks.push({ start: offset, end: offset, text: "\n".repeat(missing) });
    added += missing;
  }
  // Under its usual spelling, Node would put the file's lines through the source map a second time.
  return { start: { file: toUrl(file).replace("file:///", "file:/"), line, column: 0 }, breaks };
}

export function codeOf(syntax: Syntax, at: Position, paths: Code["paths"], trusted: boolean): Code {
  const { start, breaks } = unmapped(syntax, at);
  const edits = [...syntax.edits, ...breaks, ...(trusted ? [] : syntax.locks)];
  return {
    opening: syntax.opening,
    source: applyEdits(syntax.text, syntax.root.start, syntax.root.end, edits) + syntax.closing,
    ...start,
    paths,
    locked: trusted ? [] : [...syntax.assigned],
    privateNames: [...syntax.privateNames],
    changes: trusted ? [] : syntax.changes,
  };
}
