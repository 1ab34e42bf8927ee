// A replica's state in Amber's variables: temp0, and for each dimension of the exchange a kind, an index and a value.
import type { ReplicaState } from "../format.js";

/** Amber's codes in remd_dimtype. */
export const REPLICA_KIND = { temperature: 1, hamiltonian: 3, pH: 4 };

/** The kind of each dimension. Indices that come without kinds are taken to number Hamiltonians. */
export function kindsOf({ kinds, indices, pH }: ReplicaState): readonly number[] {
  const count = indices?.length ?? (pH === undefined ? 0 : 1);
  if (kinds?.length === count) return kinds;
  return Array.from({ length: count }, (_, i) =>
    pH !== undefined && i === count - 1 ? REPLICA_KIND.pH : REPLICA_KIND.hamiltonian,
  );
}

/** Undefined if the state lacks one of them. */
export function valuesOf(state: ReplicaState, kinds: readonly number[]): number[] | undefined {
  const values = kinds.map((kind, i) => {
    if (kind === REPLICA_KIND.pH) return state.pH;
    return kind === REPLICA_KIND.temperature ? state.temperature : state.indices?.[i];
  });
  return values.every((value) => value !== undefined) ? values : undefined;
}
