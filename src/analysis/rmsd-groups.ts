// The groups that an RMSD measures after fitting on another.
import type { FitTarget } from "../geometry/superposition.js";
import { AtomGroup } from "../model/atom-group.js";
import { sameIndices } from "../model/index-sets.js";
import { isSplitReference } from "../model/whole/split.js";
import { checkOptions, quoted, refuse } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { referenceFor, type Weights } from "../model/fit-reference.js";
import { isRecord } from "./series.js";

type Reference = AtomGroup | ArrayLike<number>;

/** A group; a selection, which is made in the reference's Universe too; or a group with its own reference or weights. */
export type MeasuredGroup =
  | AtomGroup
  | string
  | { readonly group: AtomGroup | string; readonly reference?: Reference; readonly weights?: Weights | null };

export interface MeasuredColumn {
  readonly name: string;
  readonly group: AtomGroup;
  readonly target: FitTarget;
  readonly isReferenceSplit: boolean;
}

/** The same atoms in the structure that the fit's reference is part of, where there is no doubt which those are. */
function counterpart(user: string, given: AtomGroup | string, mobile: AtomGroup, reference: Reference): AtomGroup {
  if (reference instanceof AtomGroup) {
    const { universe, topology, members } = reference;
    if (typeof given === "string") return universe.selectAtoms(given);
    if (topology.nAtoms === mobile.topology.nAtoms && sameIndices(members.indices, mobile.members.indices))
      return universe.groupOf(given.members.indices);
  }
  throw new ArgumentError(
    `${user} needs its own reference, since the fit's does not show which atoms match it. Give { group, reference }.`,
  );
}

export function measuredColumns(
  mobile: AtomGroup,
  fitReference: Reference,
  groups: Readonly<Record<string, MeasuredGroup>>,
  fitWeights: Weights | null | undefined,
): MeasuredColumn[] {
  if (!isRecord(groups) || groups instanceof AtomGroup)
    refuse("groups", "an object with a group for each column, such as { lid: group }", groups);
  return Object.entries(groups).map(([name, given]) => {
    const user = `RMSD of ${quoted(name)}`;
    if (["frame", "time", "rmsd"].includes(name))
      throw new ArgumentError(`RMSD's table has a column ${quoted(name)} already. Give the group another key.`);
    const entry = given instanceof AtomGroup || !isRecord(given) ? { group: given as AtomGroup | string } : given;
    checkOptions<Record<string, unknown>>(user, entry, ["group", "reference", "weights"]);
    const group =
      typeof entry.group === "string"
        ? mobile.universe.selectAtoms(entry.group)
        : mobile.needSibling(`The group of ${user}`, entry.group);
    const { reference = counterpart(user, entry.group, mobile, fitReference) } = entry as { reference?: Reference };
    const { weights = fitWeights === "mass" ? fitWeights : null } = entry as { weights?: Weights | null };
    const target = referenceFor(user, group, reference, weights);
    return { name, group, target, isReferenceSplit: isSplitReference(group, reference) };
  });
}
