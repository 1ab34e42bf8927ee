// Checks the arrays of Universe.fromArrays and turns them into a topology and stored frames.
import type { TextColumn, TopologyData } from "../formats/topology-data.js";
import { checkOptions, finiteNumber, positiveNumber, refuse, wholeNumber } from "../support/arguments.js";
import { type Cell, cellFault, cellFromDimensions, cellFromVectors } from "../support/cell.js";
import { ArgumentError } from "../support/errors.js";
import { type StoredFrames, storeFrames } from "./sources/memory-source.js";

/** Three vectors, or `[a, b, c, alpha, beta, gamma]`. */
export type CellLike = readonly ArrayLike<number>[] | ArrayLike<number> | null;

export interface UniverseArrays {
  /** A flat x y z array for each frame, in Å. They are copied. */
  readonly positions: readonly ArrayLike<number>[];
  readonly velocities?: readonly ArrayLike<number>[];
  readonly forces?: readonly ArrayLike<number>[];
  /** The cell of all frames; or `cells`, one for each. */
  readonly cell?: CellLike;
  readonly cells?: readonly CellLike[];
  /** The frames' times in ps; or `dt`, the time between them. */
  readonly times?: ArrayLike<number>;
  readonly dt?: number;
  readonly names?: readonly string[];
  readonly resnames?: readonly string[];
  readonly segids?: readonly string[];
  readonly types?: readonly string[];
  readonly elements?: readonly string[];
  /** A new residue starts where the resid, resname or segid changes. */
  readonly resids?: ArrayLike<number>;
  readonly masses?: ArrayLike<number>;
  readonly charges?: ArrayLike<number>;
  /** Flat pairs of atom indices. */
  readonly bonds?: ArrayLike<number>;
}

const TEXT = ["names", "resnames", "segids", "types", "elements"] as const;
const BY_ATOM = [...TEXT, "resids", "masses", "charges"] as const;
const FIELDS = ["positions", "velocities", "forces"] as const;

export function toCell(name: string, given: CellLike | undefined): Cell | null {
  if (given === null || given === undefined) return null;
  const numbers = Array.from(given as ArrayLike<number | ArrayLike<number>>).flatMap((part) =>
    typeof part === "number" ? part : Array.from(part),
  );
  if (numbers.length !== 9 && numbers.length !== 6)
    refuse(name, "three vectors, or [a, b, c, alpha, beta, gamma]", given);
  const cell = numbers.length === 9 ? cellFromVectors(numbers) : cellFromDimensions(numbers);
  const fault = cell && cellFault(cell);
  if (fault) throw new ArgumentError(`${name}: ${fault}.`);
  return cell;
}

function needLength(name: string, list: ArrayLike<unknown> | undefined, length: number, unit: string): void {
  if (list !== undefined && list?.length !== length)
    refuse(`The length of ${name}`, `${length}, ${unit}`, list?.length);
}

function textColumn(name: string, texts: readonly string[]): TextColumn {
  const values = [...new Set(texts)];
  for (const value of values) if (typeof value !== "string") refuse(`Each of ${name}`, "text", value);
  const places = new Map(values.map((value, code) => [value, code]));
  return { values, codes: Uint32Array.from(texts, (text) => places.get(text) as number) };
}

function topologyOf(arrays: UniverseArrays, nAtoms: number): TopologyData {
  for (const name of BY_ATOM) needLength(name, arrays[name], nAtoms, "one for each atom");
  const resids = arrays.resids
    ? Int32Array.from(arrays.resids, (resid) => wholeNumber("Each of resids", resid, -(2 ** 31), 2 ** 31 - 1))
    : new Int32Array(nAtoms).fill(1);
  const keys = [resids, arrays.resnames, arrays.segids];
  let residue = 0;
  const resindices = resids.map((_, atom) =>
    atom > 0 && keys.some((key) => key?.[atom] !== key?.[atom - 1]) ? ++residue : residue,
  );
  if (arrays.bonds && arrays.bonds.length % 2) refuse("bonds", "flat pairs of atom indices", arrays.bonds);
  const numbers = (name: "masses" | "charges"): Float64Array | undefined =>
    arrays[name] && Float64Array.from(arrays[name], (value) => finiteNumber(`Each of ${name}`, value));
  return {
    ...Object.fromEntries(TEXT.flatMap((name) => (arrays[name] ? [[name, textColumn(name, arrays[name])]] : []))),
    nAtoms,
    resids,
    resindices,
    masses: numbers("masses"),
    charges: numbers("charges"),
    bonds: arrays.bonds && Int32Array.from(arrays.bonds, (atom) => wholeNumber("Each of bonds", atom, 0, nAtoms - 1)),
  };
}

export function readArrays(arrays: UniverseArrays): { data: TopologyData; stored: StoredFrames } {
  checkOptions("Universe.fromArrays", arrays, [...FIELDS, "cell", "cells", "times", "dt", ...BY_ATOM, "bonds"]);
  const { positions, cell, cells, times, dt } = arrays;
  const size = Array.isArray(positions) ? positions[0]?.length : 0;
  if (!size || size % 3 || typeof positions[0][0] !== "number")
    refuse("positions", "a list of frames, each a flat array of x y z by atom", positions);
  if (cell && cells) throw new ArgumentError("Give either cell or cells, not both.");
  if (times && dt !== undefined) throw new ArgumentError("Give either times or dt, not both.");
  for (const name of ["velocities", "forces", "cells", "times"] as const)
    needLength(name, arrays[name], positions.length, "one for each frame");
  const common = toCell("cell", cell);
  const stored = storeFrames(size / 3, positions.length, {
    header: (frame) => ({
      time: times
        ? finiteNumber(`times[${frame}]`, times[frame])
        : dt === undefined
          ? null
          : frame * positiveNumber("dt", dt),
      cell: cells ? toCell(`cells[${frame}]`, cells[frame]) : common,
    }),
    values: (frame, field) => {
      needLength(`${field}[${frame}]`, arrays[field]?.[frame], size, "as in the first frame");
      return arrays[field]?.[frame] ?? null;
    },
  });
  return { data: topologyOf(arrays, size / 3), stored };
}
