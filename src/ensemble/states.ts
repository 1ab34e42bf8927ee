// How states are compared and named.
import type { ReplicaState } from "../formats/format.js";

export type Quantity = Exclude<keyof ReplicaState, "kinds">;
export const QUANTITIES: readonly Quantity[] = ["temperature", "pH", "indices"];

/** An mdcrd file rounds to two decimals what a NetCDF file of the same ensemble holds in full. */
const TOLERANCE = 0.0051;

/** A quantity as a list of numbers, if the state has it. */
export function valuesOf(state: ReplicaState | undefined, quantity: Quantity): readonly number[] | undefined {
  const value = state?.[quantity];
  return typeof value === "number" ? [value] : value;
}

/** The first dimension counts most, as in CPPTRAJ. */
export function compareValues(one: readonly number[], other: readonly number[]): number {
  for (let i = 0; i < one.length && i < other.length; i++)
    if (!(Math.abs(one[i] - other[i]) <= TOLERANCE)) return one[i] < other[i] ? -1 : 1;
  return one.length - other.length;
}

/** The place of `values` in an ascending list, or -1. */
export function findValues(list: readonly (readonly number[])[], values: readonly number[]): number {
  for (let low = 0, high = list.length; low < high;) {
    const middle = (low + high) >> 1;
    const order = compareValues(values, list[middle]);
    if (order === 0) return middle;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return -1;
}

export function distinctValues(all: readonly (readonly number[])[]): (readonly number[])[] {
  return [...all].sort(compareValues).filter((values, i, sorted) => !i || compareValues(sorted[i - 1], values));
}

export function stateWith(quantity: Quantity, values: readonly number[]): ReplicaState {
  // Without the noise of single precision: 310.1, not 310.1000061.
  return { [quantity]: quantity === "indices" ? Object.freeze([...values]) : Number(values[0].toPrecision(7)) };
}

export function nameOfValues(quantity: Quantity, values: readonly number[]): string {
  const text = values.map((value) => Number(value.toPrecision(7))).join(", ");
  return { temperature: `${text} K`, pH: `pH ${text}`, indices: `indices (${text})` }[quantity];
}
