import { hasByteOrderMark } from "./line-stream.js";

const FULL_HEAD = 1 << 16;

/** A number as text formats write it, for use inside a pattern. */
export const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?`;

/** The first `limit` lines of a file's head that are not blank, without trailing blanks, for recognising a format. */
export function headLines(head: Buffer, limit = Infinity): string[] {
  const text = head.toString("latin1", hasByteOrderMark(head) ? 3 : 0);
  const lines: string[] = [];
  for (const { 0: line, index } of text.matchAll(/[^\r\n]+/g)) {
    const isCut = head.length >= FULL_HEAD && index + line.length === text.length;
    // No format is told by more than a line's start, and short lines keep the patterns quick.
    const start = line.slice(0, 1000).trimEnd();
    if (start && !isCut && lines.push(start) === limit) break;
  }
  return lines;
}
