// What both dialects parse to.
import type { Vector } from "../../support/cell.js";
import type { TextColumnName } from "../topology.js";
import type { Pattern } from "./pattern.js";

export type Quantity =
  | "index"
  | "bynum"
  | "id"
  | "resid"
  | "resindex"
  | "segindex"
  | "molnum"
  | "fragment"
  | "molecule"
  | "mass"
  | "charge"
  | "radius"
  | "occupancy"
  | "tempfactor"
  | "x"
  | "y"
  | "z";
export type Comparison = "<" | "<=" | ">" | ">=" | "==" | "!=";

/** Both ends are included. Insertion codes are for residue numbers. */
export interface Range {
  readonly low: number;
  readonly high: number;
  readonly lowCode?: string;
  readonly highCode?: string;
}

export interface TextTerm {
  readonly kind: "text";
  readonly column: TextColumnName;
  readonly patterns: readonly Pattern[];
  /** The keyword, such as `protein`, that the patterns stand for. */
  readonly keyword?: string;
}

export interface RangeTerm {
  readonly kind: "range";
  readonly quantity: Quantity;
  readonly ranges: readonly Range[];
  /** Whether 52 differs from 52A. */
  readonly withCodes?: boolean;
  /** Set where the user's numbers count from 1 and the ranges from 0. */
  readonly fromOne?: boolean;
}

/** Points whose distance from a centre, or from an axis along z, is above `inner` and up to `outer`. */
export interface Shell {
  readonly inner: number;
  readonly outer: number;
}

/** A stage joins its operands with the result of the stages before it, so no run of `and` and `or` nests. */
export interface Stage {
  readonly operator: "and" | "or";
  readonly operands: readonly Node[];
}

export type Term =
  | TextTerm
  | RangeTerm
  | { readonly kind: "all" }
  | {
      readonly kind: "compare";
      readonly quantity: Quantity;
      readonly absolute: boolean;
      readonly comparison: Comparison;
      readonly value: number;
    }
  | { readonly kind: "group"; readonly name: string }
  | { readonly kind: "point"; readonly centre: Vector; readonly shell: Shell }
  | { readonly kind: "logic"; readonly stages: readonly Stage[] }
  | { readonly kind: "not" | "global" | "bonded"; readonly of: Node }
  | { readonly kind: "sameText"; readonly column: TextColumnName; readonly of: Node }
  | { readonly kind: "sameNumber"; readonly quantity: Quantity; readonly of: Node }
  | { readonly kind: "around" | "sphere"; readonly shell: Shell; readonly of: Node }
  | { readonly kind: "cylinder"; readonly shell: Shell; readonly heights: Range; readonly of: Node }
  | { readonly kind: "nearAtoms" | "nearCentres"; readonly cutoff: number; readonly of: Node };

export type Node = Term & {
  /** Depends on the frame or on named groups. */
  readonly dynamic: boolean;
  /** May yield atoms outside the parent group. */
  readonly escapes: boolean;
};

const SEARCHED = new Set<Quantity>(["index", "bynum", "id", "resid", "resindex", "molnum", "molecule"]);
const GEOMETRIC = new Set<Term["kind"]>(["point", "around", "sphere", "cylinder", "nearAtoms", "nearCentres"]);

export function isCoordinate(quantity: Quantity): quantity is "x" | "y" | "z" {
  return quantity === "x" || quantity === "y" || quantity === "z";
}

export function childrenOf(term: Term): readonly Node[] {
  if (term.kind === "logic") return term.stages.flatMap((stage) => stage.operands);
  return "of" in term ? [term.of] : [];
}

export function node(term: Term): Node {
  const children = childrenOf(term);
  const readsFrame = GEOMETRIC.has(term.kind) || ("quantity" in term && isCoordinate(term.quantity));
  return {
    ...term,
    dynamic: readsFrame || term.kind === "group" || children.some((child) => child.dynamic),
    escapes:
      term.kind === "global" ||
      term.kind === "bonded" ||
      (term.kind === "logic" && children.some((child) => child.escapes)),
  };
}

/** Makes one term of `resid 1 or resid 2 or …`, so that the atoms are read once. */
function mergeAlternatives(operands: readonly Node[]): Node[] {
  const texts = new Map<string, TextTerm[]>();
  const ranges = new Map<string, RangeTerm[]>();
  const file = <T>(map: Map<string, T[]>, key: string, term: T): unknown =>
    map.get(key)?.push(term) ?? map.set(key, [term]);
  const others: Node[] = [];
  for (const operand of operands) {
    if (operand.kind === "text" && !operand.keyword) file(texts, operand.column, operand);
    else if (operand.kind === "range") file(ranges, `${operand.quantity} ${operand.withCodes}`, operand);
    else others.push(operand);
  }
  return [
    ...Array.from(texts.values(), (terms) => node({ ...terms[0], patterns: terms.flatMap((term) => term.patterns) })),
    ...Array.from(ranges.values(), (terms) => node({ ...terms[0], ranges: terms.flatMap((term) => term.ranges) })),
    ...others,
  ];
}

/** Residues and indices are found by searching, and leave few atoms for the other terms to read. */
function rangesFirst(operands: readonly Node[]): Node[] {
  const rank = (operand: Node): number => (operand.kind === "range" && SEARCHED.has(operand.quantity) ? 0 : 1);
  return operands.toSorted((a, b) => rank(a) - rank(b));
}

/** Gathers what does not change from frame to frame into a first operand, to be worked out once. */
function arrange({ operator, operands: given }: Stage): Stage {
  const operands = operator === "or" ? mergeAlternatives(given) : rangesFirst(given);
  const changing = operands.filter((operand) => operand.dynamic);
  const fixed = operands.filter((operand) => !operand.dynamic);
  if (changing.length === 0 || fixed.length === 0) return { operator, operands };
  return { operator, operands: [joined(operator, fixed), ...changing] };
}

export function logic(stages: readonly Stage[]): Node {
  const arranged = stages.map(arrange);
  const [{ operands }] = arranged;
  return arranged.length === 1 && operands.length === 1 ? operands[0] : node({ kind: "logic", stages: arranged });
}

export function joined(operator: Stage["operator"], operands: readonly Node[]): Node {
  return logic([{ operator, operands }]);
}
