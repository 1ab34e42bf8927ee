import type { TextColumnName, Topology } from "../topology.js";
import { keep, keepByCode } from "./atom-sets.js";
import { inRanges } from "./by-range.js";
import type { SelectionContext } from "./context.js";
import { closeTo } from "./parse-ranges.js";
import { matchNames } from "./pattern.js";
import { valuesOf } from "./quantities.js";
import { type Comparison, isCoordinate, type Quantity, type Term, type TextTerm } from "./tree.js";

export function named({ column, patterns }: TextTerm, pool: Int32Array, topology: Topology): Int32Array {
  const { values, codes } = topology.text(column);
  return keepByCode(pool, codes, matchNames(patterns, values));
}

function comparer(comparison: Comparison, limit: number): (value: number) => boolean {
  const { low, high } = closeTo(limit);
  const tests: Record<Comparison, (value: number) => boolean> = {
    "<": (value) => value < limit,
    "<=": (value) => value <= limit,
    ">": (value) => value > limit,
    ">=": (value) => value >= limit,
    "==": (value) => value >= low && value <= high,
    "!=": (value) => value !== limit,
  };
  return tests[comparison];
}

export function compared(term: Term & { kind: "compare" }, pool: Int32Array, context: SelectionContext): Int32Array {
  const values = valuesOf(term.quantity, pool, context);
  const passes = comparer(term.comparison, values.round(term.value));
  return keep(pool, (place) => passes(term.absolute ? Math.abs(values.at(place)) : values.at(place)));
}

export function sameText(column: TextColumnName, models: Int32Array, pool: Int32Array, topology: Topology): Int32Array {
  const { values, codes } = topology.text(column);
  const marks = new Uint8Array(values.length);
  for (let place = 0; place < models.length; place++) marks[codes[models[place]]] = 1;
  return keepByCode(pool, codes, marks);
}

export function sameNumber(
  quantity: Quantity,
  models: Int32Array,
  pool: Int32Array,
  context: SelectionContext,
): Int32Array {
  if (quantity === "resindex" || quantity === "fragment") {
    const codes = quantity === "resindex" ? context.topology.data.resindices : context.bonds().fragments;
    const marks = new Uint8Array(quantity === "resindex" ? context.topology.nResidues : context.bonds().nFragments);
    for (let place = 0; place < models.length; place++) marks[codes[models[place]]] = 1;
    return keepByCode(pool, new Uint32Array(codes.buffer, codes.byteOffset, codes.length), marks);
  }
  const values = valuesOf(quantity, models, context);
  const sorted = new Float64Array(models.length).map((_, place) => values.at(place)).sort();
  const distinct = sorted.filter((value, at) => value !== sorted[at - 1] && !Number.isNaN(value));
  const ranges = Array.from(distinct, (value) =>
    isCoordinate(quantity) ? closeTo(value) : { low: value, high: value },
  );
  return inRanges({ quantity, ranges }, pool, context);
}
