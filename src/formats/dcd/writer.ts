// Writes DCD as NAMD, VMD and OpenMM do: little-endian, posing as CHARMM 24, with the cell's angles as cosines.
import { LARGEST } from "../../simd/vectors.js";
import { type Cell, dot, norm } from "../../support/cell.js";
import { warn } from "../../support/warn.js";
import { viewOf } from "../binary/cursor.js";
import { refuseUnusable } from "../binary/put-vectors.js";
import { type Clock, type Contents, type Encoder, TITLE, type Writer } from "../output.js";
import { dcdClock } from "./clock.js";
import { AKMA, CONTROL, TITLE_BYTES } from "./header.js";
import { CELL_BYTES, CONTROL_BYTES } from "./records.js";

const VERSION = 24;
const NO_TIMES = { firstStep: 0, stepsAFrame: 1, timestep: 0 };

function record(content: Buffer): Buffer {
  const marker = Buffer.alloc(4);
  marker.writeInt32LE(content.length);
  return Buffer.concat([marker, content, marker]);
}

function head({ nAtoms, cell, hasTimes }: Contents, clock: Clock): Buffer {
  const nFrames = clock.times.length;
  const even = hasTimes && nFrames ? dcdClock(clock) : NO_TIMES;
  if (!even) warn("DCD holds only times that rise in even steps, and these do not, so the file has no times.");
  const { firstStep, stepsAFrame, timestep } = even ?? NO_TIMES;
  const lastStep = firstStep + (nFrames - 1) * stepsAFrame;
  const controls = Buffer.alloc(CONTROL_BYTES);
  controls.write("CORD");
  const integers = { nFrames, firstStep, stepsAFrame, lastStep, hasCell: cell ? 1 : 0, version: VERSION };
  for (const [name, value] of Object.entries(integers))
    controls.writeInt32LE(value, 4 + 4 * CONTROL[name as keyof typeof integers]);
  controls.writeFloatLE(timestep / AKMA, 4 + 4 * CONTROL.timestep);

  const titles = Buffer.alloc(4 + TITLE_BYTES, " ");
  titles.writeInt32LE(1);
  titles.write(`REMARKS ${TITLE}`, 4);
  const count = Buffer.alloc(4);
  count.writeInt32LE(nAtoms);
  return Buffer.concat([controls, titles, count].map(record));
}

function cellValues(cell: Cell | null): number[] {
  if (!cell) return [0, 0, 0, 0, 0, 0];
  const [a, b, c] = cell.map(norm);
  const cosine = (i: number, j: number): number => dot(cell[i], cell[j]) / (norm(cell[i]) * norm(cell[j])) || 0;
  return [a, cosine(0, 1), b, cosine(0, 2), cosine(1, 2), c];
}

function putAxes(view: DataView, x: number, stride: number, positions: Float32Array): void {
  for (let i = 0; i < positions.length; i += 3, x += 4) {
    const size = Math.abs(positions[i]) + Math.abs(positions[i + 1]) + Math.abs(positions[i + 2]);
    if (!(size < LARGEST)) refuseUnusable("position", positions);
    view.setFloat32(x, positions[i], true);
    view.setFloat32(x + stride, positions[i + 1], true);
    view.setFloat32(x + 2 * stride, positions[i + 2], true);
  }
}

function encoder(contents: Contents): Encoder {
  const cellRecord = contents.cell ? record(Buffer.alloc(CELL_BYTES)) : Buffer.alloc(0);
  const axis = record(Buffer.alloc(4 * contents.nAtoms));
  const bytes = Buffer.concat([cellRecord, axis, axis, axis]);
  const view = viewOf(bytes);
  return {
    frameBytes: bytes.length,
    head: (clock) => head(contents, clock),
    encode({ cell, positions }) {
      if (contents.cell) cellValues(cell).forEach((value, i) => view.setFloat64(4 + 8 * i, value, true));
      putAxes(view, cellRecord.length + 4, axis.length, positions);
      return bytes;
    },
  };
}

export const DCD_WRITER: Writer = { frames: "many", encoder };
