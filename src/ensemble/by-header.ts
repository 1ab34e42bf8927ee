// Sorts by the states that the frames themselves record.
import type { FrameHeader, ReplicaState } from "../formats/format.js";
import { warn } from "../support/warn.js";
import type { Replicas } from "./replicas.js";
import { scanHeaders, type Sorting } from "./sorting.js";
import {
  compareValues,
  distinctValues,
  findValues,
  nameOfValues,
  QUANTITIES,
  type Quantity,
  stateWith,
  valuesOf,
} from "./states.js";

/** The first quantity in which all replicas differ at the start. */
function sortableBy(replicas: Replicas): Quantity | undefined {
  const states = replicas.sources.map((source) => source.header(0).state);
  return QUANTITIES.find((quantity) => {
    const all = states.map((state) => valuesOf(state, quantity));
    return all.every((values) => values !== undefined) && distinctValues(all).length === all.length;
  });
}

function adviceFor(replicas: Replicas): string {
  const quantity = sortableBy(replicas);
  return quantity ? `Try { sort: "${quantity}" }.` : 'Sort by a table of states, or pass { sort: "none" }.';
}

export function warnIfSortable(replicas: Replicas): void {
  const quantity = replicas.count > 1 && sortableBy(replicas);
  if (quantity)
    warn(
      `The replicas record their ${quantity}, but are not sorted: a member is a file, whatever states it passed through. Pass { sort: "${quantity}" }, or { sort: "none" } if that is meant.`,
    );
}

function recordedIn(state: ReplicaState | undefined, quantities: Quantity[]): [Quantity, readonly number[]][] {
  return quantities.flatMap((quantity) => {
    const values = valuesOf(state, quantity);
    return values ? [[quantity, values]] : [];
  });
}

export async function sortByHeader(replicas: Replicas, quantity: Quantity): Promise<Sorting> {
  const { nFrames, count } = replicas;
  const valuesAt = (
    replica: number,
    frame: number,
    { state }: FrameHeader = replicas.header(replica, frame),
  ): readonly number[] => {
    const values = valuesOf(state, quantity);
    if (values?.every(Number.isFinite)) return values;
    throw replicas.faultAt(replica, frame, `it records no ${quantity} to sort by. ${adviceFor(replicas)}`);
  };
  const members = distinctValues(replicas.sources.map((_, replica) => valuesAt(replica, 0)));

  // What else the frames record belongs to a member's state if it never changes, as a temperature in 2D exchange.
  const others = QUANTITIES.filter((other) => other !== quantity);
  const steady = new Array<Map<Quantity, readonly number[]>>(members.length);
  const memberOf = new Int32Array(count * nFrames);
  const times = await scanHeaders(replicas, (header, replica, frame) => {
    const member = (memberOf[frame * count + replica] = findValues(members, valuesAt(replica, frame, header)));
    if (member < 0) return;
    const own = (steady[member] ??= new Map(recordedIn(header.state, others)));
    if (!own.size) return;
    for (const [other, before] of own) {
      const values = valuesOf(header.state, other);
      if (!values || compareValues(before, values)) own.delete(other);
    }
  });
  const stateOf = (values: readonly number[], member: number): ReplicaState =>
    Object.assign(
      stateWith(quantity, values),
      ...Array.from(steady[member], ([other, its]) => steady.every((all) => all.has(other)) && stateWith(other, its)),
    );
  return {
    states: members.map(stateOf),
    times,
    memberAt: (replica, frame) => memberOf[frame * count + replica],
    nameOf: (member) => nameOfValues(quantity, members[member]),
    heldAt: (replica, frame) => nameOfValues(quantity, valuesAt(replica, frame)),
    advice: adviceFor(replicas),
  };
}
