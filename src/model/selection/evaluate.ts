import { SelectionError } from "../../support/errors.js";
import { ascending } from "../index-sets.js";
import { difference, intersection, keep, NO_ATOMS, Union } from "./atom-sets.js";
import { compared, named, sameNumber, sameText } from "./by-attribute.js";
import { inCylinder } from "./by-cylinder.js";
import { around, centreOf, inSphere, residuesCentredWithin, within } from "./by-distance.js";
import { inRanges } from "./by-range.js";
import type { SelectionContext } from "./context.js";
import { excerpt } from "./syntax-error.js";
import type { Node, Stage } from "./tree.js";

/** The atoms of the parts of a selection that no frame changes, with the parent group that they were found in. */
export type Memory = Map<Node, { readonly scope: Int32Array; readonly atoms: Int32Array }>;

/** CPPTRAJ's distances exclude the cutoff itself. */
const JUST_UNDER = 1 - Number.EPSILON;

/**
 * One evaluation. `scope` is the parent group, which gives a term its meaning; `pool` is the atoms still in question,
 * so each operand of an `and` looks only at what the earlier ones left.
 */
export class Evaluation {
  constructor(
    private readonly context: SelectionContext,
    private readonly everything: Int32Array,
    private readonly memory: Memory,
  ) {}

  /** Every atom that the tree selects. */
  whole(tree: Node, scope: Int32Array): Int32Array {
    return this.#select(tree, scope, tree.escapes ? this.everything : scope);
  }

  /** Every atom that a part of `parent` selects. */
  #wholePart(parent: Node, part: Node, scope: Int32Array): Int32Array {
    if (part.dynamic || !parent.dynamic) return this.whole(part, scope);
    let known = this.memory.get(part);
    if (known?.scope !== scope) this.memory.set(part, (known = { scope, atoms: this.whole(part, scope) }));
    return known.atoms;
  }

  /** The atoms of `pool` that a part of `parent` selects. */
  #part(parent: Node, part: Node, scope: Int32Array, pool: Int32Array): Int32Array {
    if (parent.dynamic && !part.dynamic) return intersection(this.#wholePart(parent, part, scope), pool);
    return this.#select(part, scope, parent.escapes && !part.escapes ? intersection(pool, scope) : pool);
  }

  #select(tree: Node, scope: Int32Array, pool: Int32Array): Int32Array {
    const { context } = this;
    switch (tree.kind) {
      case "all":
        return pool;
      case "text":
        return named(tree, pool, context.topology);
      case "range":
        return inRanges(tree, pool, context);
      case "compare":
        return compared(tree, pool, context);
      case "group":
        return intersection(pool, this.#group(tree.name));
      case "point":
        return inSphere(tree.centre, tree.shell, pool, context);
      case "logic":
        return this.#logic(tree, tree.stages, scope, pool);
      case "not":
        return difference(pool, this.#part(tree, tree.of, scope, pool));
      case "global":
        return this.#part(tree, tree.of, this.everything, pool);
    }
    const given = this.#wholePart(tree, tree.of, scope);
    switch (tree.kind) {
      case "bonded":
        return this.#bonded(given, scope, pool);
      case "sameText":
        return sameText(tree.column, given, pool, context.topology);
      case "sameNumber":
        return sameNumber(tree.quantity, given, pool, context);
      case "around":
        return around(tree.shell, given, pool, context);
      case "sphere":
        return given.length ? inSphere(centreOf(given, context), tree.shell, pool, context) : NO_ATOMS;
      case "cylinder":
        return given.length ? inCylinder(centreOf(given, context), tree.shell, tree.heights, pool, context) : NO_ATOMS;
      case "nearAtoms":
        return within(tree.cutoff * JUST_UNDER - Number.MIN_VALUE, given, pool, context);
      case "nearCentres":
        return residuesCentredWithin(tree.cutoff * JUST_UNDER - Number.MIN_VALUE, given, scope, pool, context);
    }
  }

  #logic(tree: Node, stages: readonly Stage[], scope: Int32Array, pool: Int32Array): Int32Array {
    let atoms = stages[0].operator === "and" ? pool : NO_ATOMS;
    for (const { operator, operands } of stages) {
      if (operator === "and") for (const operand of operands) atoms = this.#part(tree, operand, scope, atoms);
      else {
        const union = new Union(pool, atoms);
        for (const operand of operands) union.add(this.#part(tree, operand, scope, pool));
        atoms = union.atoms();
      }
    }
    return atoms;
  }

  /** As in MDAnalysis, a bond counts if either of its atoms is in the parent group. */
  #bonded(given: Int32Array, scope: Int32Array, pool: Int32Array): Int32Array {
    const { starts, neighbours, nAtoms } = this.context.bonds();
    const marks = new Uint8Array(nAtoms);
    const markNeighbours = (atoms: Int32Array, mark: number): void => {
      for (const atom of atoms) for (let at = starts[atom]; at < starts[atom + 1]; at++) marks[neighbours[at]] = mark;
    };
    markNeighbours(given, 1);
    markNeighbours(intersection(given, scope), 2);
    for (const atom of scope) marks[atom] *= 2;
    return keep(pool, (place) => marks[pool[place]] >= 2);
  }

  #group(name: string): Int32Array {
    const atoms = this.context.group(name);
    if (atoms) return ascending(atoms);
    throw new SelectionError(
      `The selection uses the group ${excerpt(name)}, which was not given. Pass it in the "groups" option.`,
    );
  }
}
