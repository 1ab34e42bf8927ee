// Binds a selection to a Universe: what it was asked of, and how it is evaluated on the current frame.
import { checkOptions, flag, refuse } from "../support/arguments.js";
import { spansOf } from "../support/spans.js";
import type { AtomGroup } from "./atom-group.js";
import { ascending } from "./index-sets.js";
import { Members } from "./members.js";
import { compileSelection, type Selection } from "./selection/selection.js";
import type { Universe } from "./universe.js";

export interface SelectOptions {
  /** Select again on every frame, in workers too. */
  readonly updating?: boolean;
  /** Whether distances go across the cell's faces. Default: true. */
  readonly periodic?: boolean;
  /** The groups that `group NAME` refers to. */
  readonly groups?: Readonly<Record<string, AtomGroup>>;
}

export interface GroupQuery {
  readonly text: string;
  readonly dialect: Selection["dialect"];
  readonly periodic: boolean;
  /** Null for all atoms. */
  readonly parent: AtomGroup | null;
  readonly groups: Readonly<Record<string, AtomGroup>>;
}

export function makeQuery(
  parent: AtomGroup,
  text: string,
  dialect: GroupQuery["dialect"],
  options: SelectOptions,
): GroupQuery {
  checkOptions(dialect === "amber" ? "selectMask" : "selectAtoms", options, ["updating", "periodic", "groups"]);
  if (typeof text !== "string") refuse("A selection", "text", text);
  const groups = { ...options.groups };
  for (const [name, group] of Object.entries(groups)) parent.needSibling(`groups.${name}`, group);
  return {
    text,
    dialect,
    groups,
    periodic: flag("periodic", options.periodic ?? true),
    parent: parent === parent.universe.atoms ? null : parent,
  };
}

const compiled = new WeakMap<GroupQuery, Selection>();

export function selectionOf(query: GroupQuery): Selection {
  const selection = compiled.get(query) ?? compileSelection(query.text, query.dialect);
  compiled.set(query, selection);
  return selection;
}

export function evaluateQuery(query: GroupQuery, universe: Universe): Members {
  const { trajectory } = universe;
  const indices = selectionOf(query).evaluate(
    {
      topology: universe.topology,
      cell: query.periodic && trajectory.length ? trajectory.current.cell : null,
      vectors: (field, atoms) =>
        new Members(atoms).gather(trajectory.vectors(field, spansOf(atoms)), new Float32Array(3 * atoms.length)),
      bonds: () => universe.bondGraph,
      group: (name) => (Object.hasOwn(query.groups, name) ? ascending(query.groups[name].members.indices) : undefined),
    },
    query.parent &&
      query.parent.members.remember("ascending", () => ascending((query.parent as AtomGroup).members.indices)),
  );
  return new Members(indices);
}
