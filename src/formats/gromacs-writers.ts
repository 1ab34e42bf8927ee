// XTC and TRR, laid out as xtc.ts and trr.ts describe. Both store a step's lowest 32 bits, as GROMACS does.
import { encodeXtc, XTC_LARGEST } from "../simd/xtc-encoder.js";
import type { Cell } from "../support/cell.js";
import { viewOf } from "./binary/cursor.js";
import { putReals } from "./binary/put-vectors.js";
import { ANGSTROM_PER_NM, MOST_UNPACKED_ATOMS, XTC_COMMON_HEADER, XTC_MAGIC } from "./gromacs-layout.js";
import { TRR_AT, TRR_FIELDS, TRR_INTEGERS_END, TRR_MAGIC, TRR_SCALES } from "./gromacs-layout.js";
import { type Contents, type Encoder, type OutputFrame, unwritableValue, type Writer } from "./output.js";

const BOX_BYTES = 36;
const TRR_VERSION = "GMX_trn_file";
const SINGULAR = { positions: "position", velocities: "velocity", forces: "force" };

function putBox(view: DataView, at: number, cell: Cell | null): void {
  for (let i = 0; i < 9; i++) view.setFloat32(at + 4 * i, cell ? cell[Math.floor(i / 3)][i % 3] / ANGSTROM_PER_NM : 0);
}

function withXtcHeader(bytes: Uint8Array, { positions, step, time, cell }: OutputFrame): Uint8Array {
  const view = viewOf(bytes);
  view.setInt32(0, XTC_MAGIC);
  view.setInt32(4, positions.length / 3);
  view.setInt32(8, step);
  view.setFloat32(12, time);
  putBox(view, 16, cell);
  view.setInt32(16 + BOX_BYTES, positions.length / 3);
  return bytes;
}

function plainXtc(nAtoms: number): Encoder {
  const bytes = new Uint8Array(XTC_COMMON_HEADER + 12 * nAtoms);
  return {
    frameBytes: bytes.length,
    encode(frame) {
      putReals(viewOf(bytes), XTC_COMMON_HEADER, 4, "position", frame.positions, 1 / ANGSTROM_PER_NM);
      return withXtcHeader(bytes, frame);
    },
  };
}

function packedXtc(precision: number): Encoder {
  return {
    encode(frame) {
      const packed = encodeXtc(frame.positions, precision, XTC_COMMON_HEADER);
      if (typeof packed !== "number") return withXtcHeader(packed, frame);
      const reach = Number(((XTC_LARGEST * ANGSTROM_PER_NM) / precision).toPrecision(3));
      const why = `is beyond the ±${reach} Å that XTC holds at a precision of ${precision}`;
      throw unwritableValue("position", frame.positions, packed, why);
    },
  };
}

export const XTC_WRITER: Writer = {
  frames: "many",
  can: ["vectors", "precision"],
  encoder: ({ nAtoms, precision }) => (nAtoms <= MOST_UNPACKED_ATOMS ? plainXtc(nAtoms) : packedXtc(precision)),
};

/** A box of zeros stands for no cell, since GROMACS's tools expect a box. */
function trrEncoder(contents: Contents): Encoder {
  const { nAtoms } = contents;
  const fields = TRR_FIELDS.filter((field) => field === "positions" || contents[field]);
  const boxStart = TRR_INTEGERS_END + 8;
  const bytes = Buffer.alloc(boxStart + BOX_BYTES + 12 * nAtoms * fields.length);
  const view = viewOf(bytes);
  [TRR_MAGIC, TRR_VERSION.length + 1, TRR_VERSION.length].forEach((value, i) => view.setInt32(4 * i, value));
  bytes.write(TRR_VERSION, 12);
  view.setInt32(TRR_AT.box, BOX_BYTES);
  for (const field of fields) view.setInt32(TRR_AT[field], 12 * nAtoms);
  view.setInt32(TRR_AT.nAtoms, nAtoms);
  return {
    frameBytes: bytes.length,
    encode(frame) {
      view.setInt32(TRR_AT.step, frame.step);
      view.setFloat32(TRR_INTEGERS_END, frame.time);
      putBox(view, boxStart, frame.cell);
      let at = boxStart + BOX_BYTES;
      for (const field of fields)
        at = putReals(view, at, 4, SINGULAR[field], frame[field] as Float32Array, 1 / TRR_SCALES[field]);
      return bytes;
    },
  };
}

export const TRR_WRITER: Writer = { frames: "many", can: ["vectors", "velocities", "forces"], encoder: trrEncoder };
