import { MissingDataError } from "../../support/errors.js";
import { nearMatch } from "../../support/near-match.js";
import type { Topology } from "../topology.js";
import { named } from "./by-attribute.js";
import { inRanges } from "./by-range.js";
import type { SelectionContext } from "./context.js";
import { TEXT_KEYWORDS } from "./keywords.js";
import { everyAtom, valuesOf } from "./quantities.js";
import { excerpt } from "./syntax-error.js";
import { childrenOf, type Node, type Quantity, type RangeTerm, type TextTerm } from "./tree.js";

const MASK_NUMBERS: Partial<Record<Quantity, string>> = { index: "atom", resindex: "residue", molecule: "molecule" };
const MOST_VALUES = 20;
const MOST_REASONS = 3;
/** Enough to find a reason, without taking long over a selection of thousands of terms. */
const MOST_TERMS = 100;

function listed(values: readonly string[]): string {
  const more = values.length > MOST_VALUES ? ` and ${values.length - MOST_VALUES} more` : "";
  return (
    values
      .slice(0, MOST_VALUES)
      .map((value) => value || '""')
      .join(", ") + more
  );
}

function whyNoText(term: TextTerm, pool: Int32Array, topology: Topology, among: string): string {
  const { values, codes } = topology.text(term.column);
  const isPresent = new Uint8Array(values.length);
  for (let place = 0; place < pool.length; place++) isPresent[codes[pool[place]]] = 1;
  const present = values.filter((_, code) => isPresent[code]);
  const asked = term.keyword ? [] : term.patterns.slice(0, 5).map(({ text }) => text);
  const stems = asked.map((text) => text.replace(/[*?=]/g, "").toUpperCase());
  const remoteness = (value: string): number => {
    const upper = value.toUpperCase();
    if (stems.includes(upper)) return 0;
    if (upper && stems.some((stem) => upper.startsWith(stem) || stem.startsWith(upper))) return 1;
    return nearMatch(value, stems) === undefined ? 3 : 2;
  };
  const ranked = present.map((value) => ({ value, rank: remoteness(value) })).sort((a, b) => a.rank - b.rank);
  const [keyword] = [...TEXT_KEYWORDS].find(([, column]) => column === term.column) ?? [];
  const wanted = term.keyword
    ? `a ${keyword} that "${term.keyword}" selects`
    : `${keyword} ${asked.map(excerpt).join(" or ")}${term.patterns.length > asked.length ? " or the others" : ""}`;
  return `No atom${among} has ${wanted}; ${among ? "their" : "the"} ${keyword}s are ${listed(ranked.map(({ value }) => value))}.`;
}

function whyNoNumber(
  { quantity, fromOne }: RangeTerm,
  pool: Int32Array,
  context: SelectionContext,
  among: string,
): string {
  const values = valuesOf(quantity, pool, context);
  let [least, most] = [Infinity, -Infinity];
  for (let place = 0; place < pool.length; place++) {
    least = Math.min(least, values.at(place));
    most = Math.max(most, values.at(place));
  }
  const shown = (value: number): number =>
    Number.isInteger(value) ? value + (fromOne ? 1 : 0) : Number(value.toPrecision(6));
  const label = fromOne ? `${MASK_NUMBERS[quantity]} number` : quantity;
  return `No atom${among} has that ${label}; the values run from ${shown(least)} to ${shown(most)}.`;
}

/** The parts that must all hold. */
function conjuncts(tree: Node): Node[] {
  const isAnd = tree.kind === "logic" && tree.stages.length === 1 && tree.stages[0].operator === "and";
  return isAnd ? childrenOf(tree).flatMap(conjuncts) : [tree];
}

/** Says which terms of a selection match nothing, and what they could have matched. */
export function explainEmpty(tree: Node, topology: Topology): string {
  const unavailable = (): never => {
    throw new MissingDataError("Only the topology is at hand.");
  };
  const context: SelectionContext = {
    topology,
    cell: null,
    vectors: unavailable,
    bonds: unavailable,
    group: unavailable,
  };
  const everything = everyAtom(topology);
  const matching = (term: TextTerm | RangeTerm, pool: Int32Array): Int32Array =>
    term.kind === "text" ? named(term, pool, topology) : inRanges(term, pool, context);
  const why = (term: TextTerm | RangeTerm, pool: Int32Array): string => {
    const among = pool.length === everything.length ? "" : " that the other terms select";
    return term.kind === "text" ? whyNoText(term, pool, topology, among) : whyNoNumber(term, pool, context, among);
  };

  const reasons = new Set<string>();
  const pending = [tree];
  for (let next = 0, nTerms = 0; next < pending.length && reasons.size < MOST_REASONS && nTerms < MOST_TERMS; next++) {
    let pool = everything;
    for (const term of conjuncts(pending[next])) {
      if (term.kind !== "text" && term.kind !== "range") {
        if (term.kind !== "not") pending.push(...childrenOf(term).slice(0, MOST_TERMS));
      } else if (pool.length > 0 && nTerms++ < MOST_TERMS) {
        try {
          const left = matching(term, pool);
          if (left.length === 0) reasons.add(why(term, pool));
          pool = left;
        } catch (error) {
          // A term that needs bonds, or data that the file lacks, has no values to list.
          if (!(error instanceof MissingDataError)) throw error;
        }
      }
    }
  }
  if (reasons.size > 0) return [...reasons].join(" ");
  return `No atom meets all of its terms at once${tree.dynamic ? " in this frame" : ""}.`;
}
