import type { NumberArray } from "../../support/shared-array.js";
import type { Topology } from "../topology.js";
import type { SelectionContext } from "./context.js";
import { isCoordinate, type Quantity } from "./tree.js";

export type FixedContext = Pick<SelectionContext, "topology" | "bonds">;

const COUNTS = new WeakMap<Topology, Int32Array>();
const SEGMENTS = new WeakMap<Topology, Int32Array>();

/** 0, 1, … nAtoms. */
function counting(topology: Topology): Int32Array {
  let numbers = COUNTS.get(topology);
  if (!numbers) {
    COUNTS.set(topology, (numbers = new Int32Array(topology.nAtoms + 1)));
    for (let atom = 0; atom < numbers.length; atom++) numbers[atom] = atom;
  }
  return numbers;
}

export function everyAtom(topology: Topology): Int32Array {
  return counting(topology).subarray(0, topology.nAtoms);
}

/** A segment is a run of atoms with one segid: a PDB file's chain A and its waters, listed later, are two. */
function segindices(topology: Topology): Int32Array {
  let indices = SEGMENTS.get(topology);
  if (!indices) {
    const { codes } = topology.text("segids");
    indices = new Int32Array(codes.length);
    for (let atom = 1; atom < codes.length; atom++)
      indices[atom] = indices[atom - 1] + Number(codes[atom] !== codes[atom - 1]);
    SEGMENTS.set(topology, indices);
  }
  return indices;
}

/** The quantity for every atom, or undefined for those that are found only for the atoms that need them. */
export function columnOf(quantity: Quantity, context: FixedContext): NumberArray | undefined {
  const { topology } = context;
  switch (quantity) {
    case "index":
      return everyAtom(topology);
    case "bynum":
      return counting(topology).subarray(1);
    case "id":
      return topology.numbers("ids");
    case "resid":
      return topology.data.resids;
    case "resindex":
      return topology.data.resindices;
    case "segindex":
      return segindices(topology);
    case "molnum":
      return topology.numbers("molnums");
    case "fragment":
      return context.bonds().fragments;
    case "molecule":
      return topology.data.molnums ?? context.bonds().fragments;
    case "charge":
      return topology.numbers("charges");
    case "radius":
      return topology.numbers("radii");
    case "occupancy":
      return topology.numbers("occupancies");
    case "tempfactor":
      return topology.numbers("tempfactors");
    case "mass":
      return topology.data.masses;
    default:
      return undefined;
  }
}

/** A quantity of some atoms. */
export interface Values {
  /** By place among those atoms. */
  at(place: number): number;
  /** Rounds a number as the values were rounded, so that an occupancy of 0.3 is not above 0.3. */
  round(value: number): number;
}

export function valuesOf(quantity: Quantity, atoms: Int32Array, context: SelectionContext): Values {
  if (isCoordinate(quantity)) {
    const [positions, axis] = [context.vectors("positions", atoms), "xyz".indexOf(quantity)];
    return { at: (place) => positions[3 * place + axis], round: Math.fround };
  }
  const column = columnOf(quantity, context);
  if (column)
    return { at: (place) => column[atoms[place]], round: column instanceof Float32Array ? Math.fround : Number };
  const masses = context.topology.massesOf(atoms);
  return { at: (place) => masses[place], round: Number };
}
