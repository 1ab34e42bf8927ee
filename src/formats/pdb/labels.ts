// No label in a PDB record is wider than four bytes. Each is kept as one integer while the lines go by, and becomes text
// afterwards in one small loop, which a process that has just started compiles far sooner than a lookup in every column.
import { sharedArray } from "../../support/shared-array.js";
import { decodeText, type Lines } from "../text/lines.js";
import type { TextColumn } from "../topology-data.js";

const SPACE = 32;

/** The bytes of up to four columns, the first one lowest. */
export function packLabel({ bytes, start, end }: Lines, from: number, to: number): number {
  let packed = 0;
  for (let at = start + to - 1; at >= start + from; at--) packed = (packed << 8) | (at < end ? bytes[at] : SPACE);
  return packed;
}

function textOf(packed: number): string {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32LE(packed);
  return decodeText(bytes).replaceAll("\0", "").trim();
}

const slotOf = (label: number): number => Math.imul(label, 0x61c88647) >>> 24;

/** Fills in `codes` from `atom` on while the labels are among the recent ones, and returns the first atom whose is not. */
function copyRecent(
  labels: Int32Array,
  atom: number,
  shift: number,
  mask: number,
  recent: Int32Array,
  recentCodes: Int32Array,
  codes: Uint32Array,
): number {
  for (; atom < labels.length; atom++) {
    const label = (labels[atom] >> shift) & mask;
    const slot = slotOf(label);
    if (recent[slot] !== label || recentCodes[slot] < 0) break;
    codes[atom] = recentCodes[slot];
  }
  return atom;
}

/** The text of the `width` bytes from byte `first` of each packed label. */
export function unpackLabels(labels: Int32Array, first = 0, width = 4): TextColumn {
  const codes = sharedArray(Uint32Array, labels.length);
  const [byLabel, byText] = [new Map<number, number>(), new Map<string, number>()];
  const addLabel = (label: number): number => {
    const text = textOf(label);
    const code = byText.get(text) ?? byText.size;
    byText.set(text, code);
    byLabel.set(label, code);
    return code;
  };
  const mask = (2 ** (8 * width) - 1) | 0;
  const recent = { labels: new Int32Array(256), codes: new Int32Array(256).fill(-1) };
  for (
    let atom = 0;
    (atom = copyRecent(labels, atom, 8 * first, mask, recent.labels, recent.codes, codes)) < labels.length;
  ) {
    const label = (labels[atom] >> (8 * first)) & mask;
    recent.labels[slotOf(label)] = label;
    recent.codes[slotOf(label)] = byLabel.get(label) ?? addLabel(label);
  }
  return { values: [...byText.keys()], codes };
}
