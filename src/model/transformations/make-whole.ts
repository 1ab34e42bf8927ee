import type { AtomGroup } from "../atom-group.js";
import { compoundsOf } from "./compounds.js";
import { JoinedSource } from "./joined-source.js";
import { Transformation } from "./transformation.js";

/**
 * Joins, along their bonds, the molecules that the cell's faces have split: those with an atom in `group`, or else all.
 * A molecule's first atom stays where it is.
 */
export function makeWhole(group?: AtomGroup): Transformation {
  return new Transformation("makeWhole", group, (input) =>
    JoinedSource.over(input, {
      name: "makeWhole",
      compounds: compoundsOf(input, "molecules"),
      atoms: group?.members.indices,
    }),
  );
}
