import { warn } from "../../support/warn.js";
import type { Lines } from "./lines.js";

const TAIL_BYTES = 4096;
/** Digits beyond these change nothing in a float32. */
const USEFUL_DIGITS = 9;

/** What follows the point, with each digit as 0. It is the same for all numbers of a fixed format. */
function shapeOf(word: string): string {
  return word
    .replace(/^[-+]?\d*/, "")
    .replace(/\d/g, "0")
    .replace(/-/g, "+");
}

function significantDigits(word: string): number {
  return word
    .replace(/[eEdD].*/, "")
    .replace(/\D/g, "")
    .replace(/^0+/, "").length;
}

/** Whether the last word is written as fully as those in its place on the lines above. */
function looksWhole(rows: string[][]): boolean {
  const lastRow = rows[rows.length - 1];
  const isNumber = (word = ""): boolean => /^[-+]?\.?\d/.test(word);
  const above = rows.slice(0, -1).filter((row) => row.length === lastRow.length);
  const last = lastRow[lastRow.length - 1];
  const peers = (above.length ? above.map((row) => row[row.length - 1]) : lastRow.slice(-2, -1)).filter(isNumber);
  if (!peers.length) return true;
  if (!/[\d.]$/.test(last)) return false;
  if (peers.every((peer) => shapeOf(peer) === shapeOf(peers[0])))
    return shapeOf(last).length >= shapeOf(peers[0]).length;
  return significantDigits(last) >= Math.min(USEFUL_DIGITS, Math.max(...peers.map(significantDigits)));
}

/**
 * In a free format, a file that stops inside a number looks much like one that only lacks its last line end. Call this
 * on a frame's last line: a doubtful frame fails as cut short, unless it is the only one.
 */
export function checkLastNumber(lines: Lines, isOnlyFrame: boolean): void {
  if (!lines.exhausted) return;
  const end = lines.mark().offset + lines.length;
  const from = Math.max(0, end - TAIL_BYTES);
  const tail = lines.file.read(from, end - from).toString("latin1");
  const rows = tail.split(/[\r\n]+/).map((line) => line.trim().split(/\s+/));
  if (looksWhole(rows)) return;
  const doubt = "the last number has fewer digits than those above it and no line end (add one if the file is whole)";
  if (!isOnlyFrame) lines.fail(doubt);
  warn(`${lines.file.path}, line ${lines.number}: ${doubt}. Using it as it stands.`);
}
