import { type Cell, cellFault } from "../../support/cell.js";
import { FormatError } from "../../support/errors.js";
import { warn } from "../../support/warn.js";
import type { FrameHeader } from "../format.js";
import type { InputFile } from "../input-file.js";

const ZEROS = Buffer.alloc(65536);

/** Warns that what follows the whole frames is left out, or throws if there are none. */
export function reportCut(file: InputFile, nFrames: number, nAtoms?: number): void {
  if (nFrames > 0) {
    const whole = nFrames === 1 ? "the 1 whole frame" : `the ${nFrames} whole frames`;
    return warn(`${file.path}, frame ${nFrames}: the last frame is cut short; using ${whole}.`);
  }
  const frame = nAtoms === undefined ? "one frame" : `one frame of ${nAtoms} atoms`;
  throw new FormatError(file.path, `its ${file.size} bytes do not hold ${frame}. It is cut short or damaged.`);
}

/** When a machine crashes, the end of a file that never reached the disk can read as zeros. */
export function endsInZeros(file: InputFile, from: number): boolean {
  for (let at = from; at < file.size; at += ZEROS.length) {
    const bytes = file.read(at, ZEROS.length);
    if (!bytes.equals(ZEROS.subarray(0, bytes.length))) return false;
  }
  return true;
}

/**
 * Whether the header at `byte`, after the frames at `offsets`, is bad only since zeros run from within its first
 * `headerBytes` to the file's end. If they start earlier, the frame before is not whole either, and leaves `offsets`.
 */
export function dropZeroedEnd(file: InputFile, offsets: number[], byte: number, headerBytes: number): boolean {
  if (!offsets.length || byte + headerBytes >= file.size || !endsInZeros(file, byte + headerBytes)) return false;
  if (endsInZeros(file, byte - 4)) offsets.pop();
  return true;
}

function headerFault(time: number | null, cell: Cell | null): string | undefined {
  if (time !== null && !Number.isFinite(time)) return `the time is ${time}`;
  return cell ? cellFault(cell) : undefined;
}

export function checkedHeader(file: InputFile, frame: number, header: FrameHeader): FrameHeader {
  const fault = headerFault(header.time, header.cell);
  if (fault) throw new FormatError(file.path, `${fault}.`, { frame });
  return header;
}
