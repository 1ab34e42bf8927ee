// Amber's conventions for trajectories and restarts. A restart has no dimension "frame", and holds doubles.
import { sharedDimensionsOf } from "../../support/cell.js";
import { VELOCITY_SCALE } from "../amber/units.js";
import { viewOf } from "../binary/cursor.js";
import { putReals } from "../binary/put-vectors.js";
import { type Contents, type Encoder, type OutputFrame, TITLE, Unwritable, type Writer } from "../output.js";
import { type Dimension, TYPE, WIDTHS } from "./header.js";
import { bytesOf, type Definition, netcdfHead } from "./layout.js";
import { kindsOf, valuesOf } from "./replica-state.js";
import { unitFactor } from "./units.js";

const FRAME = { name: "frame", length: 0 };
const SPATIAL = { name: "spatial", length: 3 };
const CELL_SPATIAL = { name: "cell_spatial", length: 3 };
const CELL_ANGULAR = { name: "cell_angular", length: 3 };
const LABEL = { name: "label", length: 5 };
const FORCE_UNIT = "kilocalorie/mole/angstrom";
const NO_CELL = [0, 0, 0, 90, 90, 90];

interface Variable extends Definition {
  put?(view: DataView, at: number, frame: OutputFrame): void;
}

/** A variable with a few numbers a frame. */
function few(definition: Definition, valuesIn: (frame: OutputFrame) => readonly number[] | undefined): Variable {
  const { name, type, dimensions } = definition;
  const count = dimensions[0]?.length ?? 1;
  return {
    ...definition,
    put(view, at, frame) {
      const values = valuesIn(frame);
      if (values?.length !== count)
        throw new Unwritable(`the frame has no ${name} like the first frame's. Pass { state: false } to leave it out.`);
      for (let i = 0; i < count; i++) {
        if (type === TYPE.double) view.setFloat64(at + 8 * i, values[i]);
        else if (type === TYPE.float) view.setFloat32(at + 4 * i, values[i]);
        else view.setInt32(at + 4 * i, values[i]);
      }
    },
  };
}

function atomVariables({ nAtoms, velocities, forces }: Contents, type: number): Variable[] {
  const dimensions = [{ name: "atom", length: nAtoms }, SPATIAL];
  const vectors = (name: string, what: string, attributes: Definition["attributes"], unit: number): Variable => ({
    name,
    type,
    dimensions,
    attributes,
    put(view, at, frame) {
      const values = name === "velocities" || name === "forces" ? frame[name] : frame.positions;
      putReals(view, at, WIDTHS[type], what, values as Float32Array, 1 / unit);
    },
  });
  // Amber's programs take velocities to be in their own unit, whatever the scale_factor says.
  const speed = { units: "angstrom/picosecond", scale_factor: VELOCITY_SCALE };
  return [
    { name: "spatial", type: TYPE.char, dimensions: [SPATIAL], constant: "xyz" },
    vectors("coordinates", "position", { units: "angstrom" }, 1),
    ...(velocities ? [vectors("velocities", "velocity", speed, VELOCITY_SCALE)] : []),
    ...(forces ? [vectors("forces", "force", { units: FORCE_UNIT }, unitFactor(FORCE_UNIT, "energy", "length"))] : []),
  ];
}

function cellVariables(): Variable[] {
  const part = (name: string, dimension: Dimension, units: string, from: number): Variable =>
    few({ name, type: TYPE.double, dimensions: [dimension], attributes: { units } }, ({ cell }) =>
      (cell ? sharedDimensionsOf(cell) : NO_CELL).slice(from, from + 3),
    );
  return [
    { name: "cell_spatial", type: TYPE.char, dimensions: [CELL_SPATIAL], constant: "abc" },
    { name: "cell_angular", type: TYPE.char, dimensions: [CELL_ANGULAR, LABEL], constant: "alphabeta gamma" },
    part("cell_lengths", CELL_SPATIAL, "angstrom", 0),
    part("cell_angles", CELL_ANGULAR, "degree", 3),
  ];
}

function stateVariables({ state = {} }: Contents): Variable[] {
  const kinds = kindsOf(state);
  const dimensions = [{ name: "remd_dimension", length: kinds.length }];
  const variables: Variable[] = [];
  if (state.temperature !== undefined) {
    const temp0 = { name: "temp0", type: TYPE.double, dimensions: [], attributes: { units: "kelvin" } };
    variables.push(few(temp0, ({ state }) => (state?.temperature === undefined ? undefined : [state.temperature])));
  }
  if (kinds.length) variables.push({ name: "remd_dimtype", type: TYPE.int, dimensions, constant: kinds });
  if (state.indices) variables.push(few({ name: "remd_indices", type: TYPE.int, dimensions }, (f) => f.state?.indices));
  if (state.pH !== undefined)
    variables.push(few({ name: "remd_values", type: TYPE.double, dimensions }, (f) => valuesOf(f.state ?? {}, kinds)));
  return variables;
}

function encoder(contents: Contents, isRestart: boolean): Encoder {
  const type = isRestart ? TYPE.double : TYPE.float;
  const time = few({ name: "time", type, dimensions: [], attributes: { units: "picosecond" } }, ({ time }) => [time]);
  const variables = [
    ...(contents.hasTimes || isRestart ? [time] : []),
    ...atomVariables(contents, type),
    ...(contents.cell ? cellVariables() : []),
    ...stateVariables(contents),
  ].map((own) => (isRestart || own.constant ? own : { ...own, dimensions: [FRAME, ...own.dimensions] }));
  const attributes = {
    title: TITLE,
    application: "AMBER",
    program: "pmda",
    programVersion: "1",
    Conventions: isRestart ? "AMBERRESTART" : "AMBER",
    ConventionVersion: "1.0",
  };
  let frameBytes = 0;
  const parts = variables.flatMap((variable) => {
    const at = frameBytes;
    if (!variable.put) return [];
    frameBytes += bytesOf(variable);
    return [{ at, put: variable.put }];
  });
  const bytes = new Uint8Array(frameBytes);
  const view = viewOf(bytes);
  return {
    frameBytes,
    head: ({ times }) => netcdfHead(attributes, variables, isRestart ? 0 : times.length),
    encode(frame) {
      for (let i = 0; i < parts.length; i++) parts[i].put(view, parts[i].at, frame);
      return bytes;
    },
  };
}

export const NETCDF_WRITERS: readonly Writer[] = [
  {
    extensions: ["nc", "ncdf", "netcdf"],
    frames: "many",
    can: ["velocities", "forces"],
    encoder: (contents) => encoder(contents, false),
  },
  {
    extensions: ["ncrst", "ncrestrt"],
    frames: "one",
    can: ["velocities"],
    encoder: (contents) => encoder(contents, true),
  },
];
