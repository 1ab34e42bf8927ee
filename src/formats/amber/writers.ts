// Amber's text trajectory and text restart, laid out as mdcrd.ts and restart.ts describe.
import { type Cell, dimensionsOf } from "../../support/cell.js";
import { type Contents, type Encoder, type OutputFrame, TITLE, Unwritable, type Writer } from "../output.js";
import { Slots, Template } from "../text/template.js";
import { VELOCITY_SCALE } from "./units.js";

const MDCRD_COLUMN = { width: 8, decimals: 3 };
const RESTART_COLUMN = { width: 12, decimals: 7 };
const COUNTER_WRAP = 1e8;

const boxOf = (cell: Cell | null): readonly number[] => (cell ? dimensionsOf(cell) : [0, 0, 0, 90, 90, 90]);
const isBrick = (box: readonly number[]): boolean => box.slice(3).every((angle) => Math.abs(angle - 90) < 5e-4);

function temperatureOf({ state }: OutputFrame): number {
  if (state?.temperature !== undefined) return state.temperature;
  throw new Unwritable("the frame has no temperature, unlike the first frame. Pass { state: false } to leave it out.");
}

/** As in CPPTRAJ, a box with right angles is three numbers, and any other six. */
function mdcrdEncoder({ nAtoms, cell, state }: Contents): Encoder {
  const counters = new Slots("step", { width: 8, decimals: 0 });
  const [temperature, positions, box] = ["temperature", "position", "cell"].map(
    (what) => new Slots(what, MDCRD_COLUMN),
  );
  const hasHeader = state?.temperature !== undefined;
  const boxLength = !cell ? 0 : isBrick(boxOf(cell)) ? 3 : 6;
  const template = new Template();
  if (hasHeader) template.text("REMD ").numbers(counters, 3, " ").numbers(temperature, 1, " ").text("\n");
  const bytes = template
    .lines(positions, 3 * nAtoms, 10)
    .lines(box, boxLength, 10)
    .finish();
  return {
    frameBytes: bytes.length,
    head: () => Buffer.from(`${TITLE.padEnd(80)}\n`),
    encode(frame) {
      const dimensions = boxOf(frame.cell);
      if (boxLength === 3 && !isBrick(dimensions))
        throw new Unwritable(
          "the cell's angles are not right angles, as the first frame's are. mdcrd cannot mix them.",
        );
      counters.fill(bytes, [0, (frame.frame + 1) % COUNTER_WRAP, frame.step % COUNTER_WRAP]);
      if (hasHeader) temperature.fill(bytes, [temperatureOf(frame)]);
      positions.fillVectors(bytes, frame.positions);
      box.fill(bytes, dimensions);
      return bytes;
    },
  };
}

/** Fortran's E15.7. */
function scientific(value: number): string {
  const [digits, exponent] = value.toExponential(7).split("e");
  return `${digits}E${exponent[0]}${exponent.slice(1).padStart(2, "0")}`.padStart(15);
}

function restartEncoder(contents: Contents): Encoder {
  const { nAtoms, cell, hasTimes, state } = contents;
  const [positions, velocities, box] = ["position", "velocity", "cell"].map((what) => new Slots(what, RESTART_COLUMN));
  const hasTemperature = state?.temperature !== undefined;
  const nScalars = hasTemperature ? 2 : Number(hasTimes);
  const heading = `${TITLE.padEnd(80)}\n${String(nAtoms).padStart(5)}`;
  const bytes = new Template()
    .text(`${heading}${" ".repeat(15 * nScalars)}\n`)
    .lines(positions, 3 * nAtoms, 6)
    .lines(velocities, contents.velocities ? 3 * nAtoms : 0, 6)
    .lines(box, cell ? 6 : 0, 6)
    .finish();
  return {
    frameBytes: bytes.length,
    encode(frame) {
      const scalars = [frame.time, hasTemperature ? temperatureOf(frame) : 0];
      bytes.write(scalars.slice(0, nScalars).map(scientific).join(""), heading.length);
      positions.fillVectors(bytes, frame.positions);
      if (frame.velocities) velocities.fillVectors(bytes, frame.velocities, 1 / VELOCITY_SCALE);
      box.fill(bytes, boxOf(frame.cell));
      return bytes;
    },
  };
}

export const MDCRD_WRITER: Writer = { frames: "many", encoder: mdcrdEncoder };

export const RST7_WRITER: Writer = {
  extensions: ["rst7", "inpcrd", "restrt", "rst"],
  frames: "one",
  can: ["velocities"],
  encoder: restartEncoder,
};
