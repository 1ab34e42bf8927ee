import type { AtomGroup } from "../../model/atom-group.js";
import { compileSelection } from "../../model/selection/selection.js";
import type { Universe } from "../../model/universe.js";

/** No selection starts as a mask does: its first word is a keyword. */
const isMask = (text: string): boolean => /^[\s(]*[:@^*!]/.test(text);

/** Whether the atoms depend on the frame. */
export const isDynamic = (text: string): boolean =>
  compileSelection(text, isMask(text) ? "amber" : "mdanalysis").dynamic;

/** The atoms of a selection or an Amber mask. */
export function select(universe: Universe, text: string, updating = false): AtomGroup {
  return isMask(text) ? universe.selectMask(text, { updating }) : universe.selectAtoms(text, { updating });
}

/** The same, but refuses none. */
export function selectSome(universe: Universe, text: string, user = "The selection"): AtomGroup {
  const group = select(universe, text);
  group.needAtoms(user);
  return group;
}
