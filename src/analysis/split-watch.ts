import type { AtomGroup } from "../model/atom-group.js";
import { isSplit, splitWarning } from "../model/whole/split.js";
import { scratch } from "../parallel/block-context.js";
import { warn } from "../support/warn.js";

/** For `singleFrame`: warns, once a run, if the reference or the group at `xyz` has a molecule split across the cell. */
export function watchForSplit(user: string, group: AtomGroup, xyz: Float32Array, isReferenceSplit = false): void {
  const watch = scratch("pmda.split", () => ({ hasWarned: false }));
  if (watch.hasWarned || !(isReferenceSplit || isSplit(group, xyz))) return;
  watch.hasWarned = true;
  warn(splitWarning(user, isReferenceSplit ? "reference" : "frames"));
}
