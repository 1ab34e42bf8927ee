// Finds the variables of the Amber convention, which are the same in trajectories and restarts but for "frame".
import { FormatError } from "../../support/errors.js";
import { viewOf } from "../binary/cursor.js";
import type { InputFile } from "../input-file.js";
import { countOf, isRecorded, type NetcdfHeader, TYPE, type Variable, WIDTHS } from "./header.js";
import { unitFactor } from "./units.js";

const DEFAULT_FILL = { real: 9.969209968386869e36, integer: -2147483647 };

/** Where a variable's numbers lie in each frame. */
export interface Column {
  readonly name: string;
  readonly start: number;
  /** Bytes from frame to frame; zero if all frames share the numbers. */
  readonly stride: number;
  readonly count: number;
  readonly width: number;
  readonly isReal: boolean;
  readonly unit: string;
  /** To pmda's units, with the scale_factor. NaN if the unit is unknown. */
  readonly scale: number;
  readonly fill: number;
}

type ColumnName = keyof typeof VARIABLES;
export type Columns = Partial<Record<ColumnName, Column>>;

interface Description {
  readonly names: readonly string[];
  /** Numbers a frame: exactly so many, a triple an atom, or a few. */
  readonly count: number | "atoms" | "few";
  readonly factor?: (unit?: string) => number;
}

const length = (unit = "angstrom"): number => unitFactor(unit, "length");

const VARIABLES = {
  positions: { names: ["coordinates", "unwrapped_coordinates"], count: "atoms", factor: length },
  velocities: {
    names: ["velocities"],
    count: "atoms",
    factor: (unit = "angstrom/ps") => unitFactor(unit, "length", "time"),
  },
  forces: {
    names: ["forces"],
    count: "atoms",
    factor: (unit = "kcal/angstrom") => unitFactor(unit, "energy", "length"),
  },
  time: { names: ["time"], count: 1, factor: (unit = "ps") => unitFactor(unit, "time") },
  cellLengths: { names: ["cell_lengths"], count: 3, factor: length },
  cellAngles: { names: ["cell_angles"], count: 3, factor: (unit = "degree") => (/^deg/i.test(unit) ? 1 : NaN) },
  temperature: { names: ["temp0"], count: 1 },
  replicaIndices: { names: ["remd_indices"], count: "few" },
  replicaKinds: { names: ["remd_dimtype"], count: "few" },
  replicaValues: { names: ["remd_values"], count: "few" },
} as const satisfies Record<string, Description>;

function hasFrames(variable: Variable): boolean {
  return isRecorded(variable) || variable.dimensions[0]?.name === "frame";
}

function columnOf(file: InputFile, header: NetcdfHeader, variable: Variable, expected: Description): Column {
  const { name, attributes, type, start } = variable;
  const fail = (reason: string): never => {
    throw new FormatError(file.path, `the variable "${name}" ${reason}`);
  };
  const shape = variable.dimensions.slice(hasFrames(variable) ? 1 : 0);
  if (shape[0]?.name === "ensemble") fail("holds a whole ensemble. Write a file a replica with CPPTRAJ.");
  const [count, width, isReal] = [countOf(shape), WIDTHS[type], type === TYPE.float || type === TYPE.double];
  const fits =
    expected.count === "atoms"
      ? shape.length === 2 && shape[1].length === 3 && count > 0
      : count === expected.count || (expected.count === "few" && count > 0 && count <= 64);
  if (!fits) fail(`has the shape (${shape.map(({ length }) => length).join(", ")}), unlike in the Amber convention.`);
  if (!isReal && (expected.count === "atoms" || (type !== TYPE.int && type !== TYPE.int64)))
    fail("is not stored as floats or doubles.");
  const scaleFactor = attributes.get("scale_factor") ?? 1;
  if (typeof scaleFactor !== "number" || !(Math.abs(scaleFactor) < 1e6)) fail("has an unusable scale_factor.");
  if (attributes.get("add_offset")) fail("has an add_offset, which the Amber convention does not allow.");
  const unit = String(attributes.get("units") ?? "").trim();
  return {
    name,
    start,
    stride: isRecorded(variable) ? header.recordBytes : Number(hasFrames(variable)) * count * width,
    count,
    width,
    isReal,
    unit,
    scale: Number(scaleFactor) * (expected.factor?.(unit || undefined) ?? 1),
    fill: Number(attributes.get("_FillValue")) || DEFAULT_FILL[isReal ? "real" : "integer"],
  };
}

export function findColumns(file: InputFile, header: NetcdfHeader): Columns {
  const columns: Columns = {};
  for (const [key, description] of Object.entries(VARIABLES)) {
    const variable = description.names.map((name) => header.variables.get(name)).find(Boolean);
    if (variable) columns[key as ColumnName] = columnOf(file, header, variable, description);
  }
  return columns;
}

/** Up to `count` of a frame's numbers from `first` on, as stored; undefined if any was never written. */
export function storedValues(
  file: InputFile,
  column: Column,
  frame: number,
  first = 0,
  count = column.count,
): number[] | undefined {
  const { start, stride, width } = column;
  const bytes = Buffer.allocUnsafe(count * width);
  file.readInto(bytes, start + frame * stride + first * width);
  return valuesIn(viewOf(bytes), 0, count, column);
}

export function valuesIn(view: DataView, from: number, count: number, column: Column): number[] | undefined {
  const { width, isReal, fill } = column;
  const values: number[] = [];
  for (let at = from; at < from + count * width; at += width) {
    const value = !isReal ? view.getInt32(at + width - 4) : width === 4 ? view.getFloat32(at) : view.getFloat64(at);
    if (value === fill) return undefined;
    values.push(value);
  }
  return values;
}

export function knownScale(file: InputFile, { name, unit, scale }: Column): number {
  if (Number.isNaN(scale)) throw new FormatError(file.path, `the variable "${name}" has the unknown unit "${unit}".`);
  return scale;
}
