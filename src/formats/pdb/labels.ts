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
  for (let atom = 0, previous = 0, code = -1; atom < labels.length; atom++) {
    const label = (labels[atom] >> (8 * first)) & mask;
    if (label !== previous || code < 0) code = byLabel.get(label) ?? addLabel(label);
    previous = label;
    codes[atom] = code;
  }
  return { values: [...byText.keys()], codes };
}
