import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import { checkOptions, flag, oneOf, positiveNumber, refuse } from "../support/arguments.js";
import { makeTable, type Table } from "../support/table.js";
import { type ContactReference, measure, type NativeContacts, nativeContacts } from "./contact-references.js";
import { needFixedGroup } from "../model/fit-reference.js";
import { take } from "./group-rows.js";
import { ParallelAnalysisBase } from "./parallel-analysis-base.js";
import { joinColumns, repeated } from "./rows-by-frame.js";

/** q from the contacts' distances in a frame and in the reference, in Å. It must not keep `r` or change `r0`. */
export type ContactFunction = (r: Float64Array, r0: Float64Array) => number;

export interface ContactsOptions {
  /** Default: "hard". */
  readonly method?: "hard" | "soft" | "radius" | ContactFunction;
  /** In Å: the pairs this near in the reference are its contacts. Default: 4.5. */
  readonly radius?: number;
  /** In 1/Å, of "soft". Default: 5. */
  readonly beta?: number;
  /** Of "soft". Default: 1.8. */
  readonly lambda?: number;
  /** One reference or several. Default: the frame at construction. */
  readonly references?: ContactReference | readonly ContactReference[];
  /** Measure between nearest images. Default: true. */
  readonly periodic?: boolean;
}

/** A frame's q; with several references, `{ q1, q2, … }`. */
export type ContactFractions = number | Record<string, number>;

/**
 * The fraction of native contacts between two groups, as the series `frame, time, q`, or with several references
 * `frame, time, q1, q2, …`. Over the N pairs with r⁰ ≤ radius in the reference:
 *
 *     hard:    q = 1/N Σ [r ≤ r⁰]
 *     radius:  q = 1/N Σ [r ≤ radius]
 *     soft:    q = 1/N Σ 1 / (1 + exp(β (r - λ r⁰)))
 *
 * As in MDAnalysis, pairs are ordered, and an atom that is in both groups is in contact with itself.
 */
export class Contacts<Partial = ContactFractions[]> extends ParallelAnalysisBase<ContactFractions, Partial> {
  /** @internal */
  override readonly quantity = { column: "q", title: "Fraction of native contacts, q" };
  private readonly method: "hard" | "soft" | "radius" | ContactFunction;
  private readonly radius: number;
  private readonly beta: number;
  private readonly lambda: number;
  private readonly periodic: boolean;
  private readonly natives: readonly NativeContacts[];

  constructor(a: AtomGroup, b: AtomGroup, options: ContactsOptions = {}) {
    super([a, b]);
    checkOptions("Contacts", options, ["method", "radius", "beta", "lambda", "references", "periodic"]);
    needFixedGroup("Contacts", "first group", a);
    a.needSibling("Contacts' second group", needFixedGroup("Contacts", "second group", b));
    const { method = "hard", references = [a, b] as const } = options;
    this.method = typeof method === "function" ? method : oneOf("method", method, ["hard", "soft", "radius"] as const);
    this.radius = positiveNumber("radius", options.radius ?? 4.5);
    this.beta = positiveNumber("beta", options.beta ?? 5);
    this.lambda = positiveNumber("lambda", options.lambda ?? 1.8);
    this.periodic = flag("periodic", options.periodic ?? true);
    this.natives = nativeContacts([a, b], references, this.radius, this.periodic);
  }

  /** The native contacts, as `reference, a, b, r0`: the reference's place from 0, two atom indices, and Å. */
  get pairs(): Table {
    const [a, b] = this.atomGroups.map(({ members }) => members.indices);
    const columns = this.natives.map(({ first, second, r0 }) => ({
      a: take(a, first),
      b: take(b, second),
      r0: r0.slice(),
    }));
    const counts = columns.map(({ r0 }) => r0.length);
    return makeTable({ reference: repeated(Int32Array.from(counts.keys()), counts), ...joinColumns(columns) });
  }

  singleFrame({ cell }: Frame, [a, b]: AtomGroup[]): ContactFractions {
    const [xyzA, xyzB] = [a.readPositions(), b.readPositions()];
    const buffers = this.scratch("pmda.distances", () => this.natives.map(({ r0 }) => new Float64Array(r0.length)));
    const fractions = this.natives.map((native, i) =>
      this.fraction(measure(native, xyzA, xyzB, this.periodic ? cell : null, buffers[i]), native.r0),
    );
    return fractions.length === 1 ? fractions[0] : Object.fromEntries(fractions.map((q, i) => [`q${i + 1}`, q]));
  }

  private fraction(r: Float64Array, r0: Float64Array): number {
    const { method, radius, beta, lambda } = this;
    if (typeof method === "function") {
      const q = method(r, r0);
      return typeof q === "number" ? q : refuse("The result of Contacts' method", "a number", q);
    }
    let sum = 0;
    if (method === "hard") for (let pair = 0; pair < r.length; pair++) sum += r[pair] <= r0[pair] ? 1 : 0;
    else if (method === "radius") for (let pair = 0; pair < r.length; pair++) sum += r[pair] <= radius ? 1 : 0;
    else for (let pair = 0; pair < r.length; pair++) sum += 1 / (1 + Math.exp(beta * (r[pair] - lambda * r0[pair])));
    return sum / r.length;
  }
}
