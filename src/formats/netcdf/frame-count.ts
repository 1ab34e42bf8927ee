import { warn } from "../../support/warn.js";
import { reportCut } from "../binary/damage.js";
import type { InputFile } from "../input-file.js";
import { type Column, type Columns, storedValues } from "./columns.js";
import { isRecorded, type NetcdfHeader } from "./header.js";

function framesBySize(file: InputFile, { start, stride, count, width }: Column): number {
  const spare = file.size - start - count * width;
  if (spare < 0) return 0;
  return stride ? 1 + Math.floor(spare / stride) : Infinity;
}

/** A frame that was only set aside holds fill values, or zeros if its writer turned filling off. */
function isWritten(file: InputFile, columns: readonly Column[], frame: number, isCounted: boolean): boolean {
  return columns.every((column) => {
    const last = storedValues(file, column, frame, column.count - 3, 3);
    return last !== undefined && (isCounted || last.some((value) => value !== 0));
  });
}

/** The header's count lags behind a running simulation and outruns a cut file, so the content decides. */
export function countFrames(file: InputFile, header: NetcdfHeader, columns: Columns, atoms: Column): number {
  const variable = header.variables.get(atoms.name);
  const grows = variable !== undefined && isRecorded(variable);
  const fixedCount = atoms.stride ? (variable?.dimensions[0].length ?? 0) : 1;
  const claimed = grows ? header.nRecords : fixedCount;
  const bySize = Object.values(columns).map((column) => framesBySize(file, column));
  let nFrames = Math.min(grows ? Infinity : fixedCount, ...bySize);
  const isCounted = (frame: number): boolean => frame < (claimed ?? Infinity);
  const witnesses = (frame: number): Column[] =>
    columns.cellLengths && !isCounted(frame) ? [atoms, columns.cellLengths] : [atoms];
  while (nFrames > 0 && !isWritten(file, witnesses(nFrames - 1), nFrames - 1, isCounted(nFrames - 1))) nFrames--;

  const recordsStart = Math.min(...[...header.variables.values()].filter(isRecorded).map(({ start }) => start));
  const leftOver = grows && file.size > recordsStart + nFrames * header.recordBytes;
  if (nFrames === 0 || leftOver || nFrames < (claimed ?? 0)) reportCut(file, nFrames, atoms.count / 3);
  else if (claimed !== null && nFrames > claimed)
    warn(`${file.path}: the header counts ${claimed} frames, but the file holds ${nFrames}; using all of them.`);
  return nFrames;
}
