import { refuse } from "../../support/arguments.js";
import { ascending } from "../index-sets.js";
import type { Topology } from "../topology.js";
import type { SelectionContext } from "./context.js";
import { Evaluation, type Memory } from "./evaluate.js";
import { explainEmpty } from "./explain-empty.js";
import { parseMask } from "./parse-mask.js";
import { parseSelection } from "./parse-selection.js";
import { everyAtom } from "./quantities.js";

export type { SelectionContext };
export type Dialect = "mdanalysis" | "amber";

export interface Selection {
  readonly text: string;
  readonly dialect: Dialect;
  /** Depends on the frame or on named groups. */
  readonly dynamic: boolean;
  /**
   * The selected atoms, ascending, in a new array. `scope` is the parent group's atoms, or null for all; pass the same
   * array, unchanged, on every frame, and the parts that no frame changes are worked out once.
   */
  evaluate(context: SelectionContext, scope: Int32Array | null): Int32Array;
  /** For a selection that matched nothing: which names or numbers do exist, near matches first. */
  explainEmpty(topology: Topology): string;
}

interface Binding {
  readonly topology: Topology;
  readonly everything: Int32Array;
  readonly memory: Memory;
  scope?: { readonly given: Int32Array; readonly set: Int32Array };
}

/** Parses a selection or a mask, and throws a `SelectionError` that points at any fault in it. */
export function compileSelection(text: string, dialect: Dialect): Selection {
  if (typeof text !== "string") refuse(dialect === "amber" ? "A mask" : "A selection", "a string", text);
  const tree = dialect === "amber" ? parseMask(text) : parseSelection(text);
  let binding: Binding | undefined;
  return {
    text,
    dialect,
    dynamic: tree.dynamic,
    evaluate(context, scope) {
      const { topology } = context;
      if (binding?.topology !== topology) binding = { topology, everything: everyAtom(topology), memory: new Map() };
      const given = scope ?? binding.everything;
      if (binding.scope?.given !== given) binding.scope = { given, set: scope ? ascending(scope) : given };
      return new Evaluation(context, binding.everything, binding.memory).whole(tree, binding.scope.set).slice();
    },
    explainEmpty: (topology) => explainEmpty(tree, topology),
  };
}
