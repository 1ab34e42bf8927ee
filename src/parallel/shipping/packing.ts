import type { Graph } from "./graph.js";
import { type FunctionFacts, Inspector } from "./inspector.js";
import { addressOf, indexDefiningModule, indexLoadedModules } from "./libraries.js";
import type { Lineage } from "./lineage.js";
import type { Address, Codec } from "./parcel.js";

export interface PackOptions {
  readonly codecs?: readonly Codec[];
  /** Members of an analysis that stay with the caller. */
  readonly callerOnly?: readonly string[];
  /** Members of an analysis that workers use. */
  readonly entryPoints?: readonly string[];
}

/** What one call of `pack` has learnt so far. */
export class Packing {
  readonly inspector = new Inspector();
  readonly analyses = new Set<unknown>();
  /** The prototypes of the analyses. */
  readonly analysisPrototypes = new Set<unknown>();
  readonly lineages = new Map<object, Lineage>();
  /** The object that each method was found on, which gives `super` its meaning. */
  readonly homes = new Map<unknown, object>();
  /** For prototypes that have lost their `constructor`, as after `F.prototype = { ... }`. */
  readonly prototypeOwners = new Map<unknown, object>();
  /** Methods of libraries' classes that were met in bound functions. */
  readonly methodAddresses = new Map<unknown, Address>();
  /** The instance that each arrow function takes as `this`. */
  readonly receivers = new Map<unknown, object>();
  /** For each variable that pmda's own closures capture: their sources, and whether any assigns to it. */
  readonly ownVariables = new Map<string, { sources: Set<string>; assigned: boolean }>();
  private readonly facts = new Map<object, FunctionFacts>();
  private knowsModules = false;

  constructor(
    readonly graph: Graph,
    readonly options: Required<PackOptions>,
  ) {}

  codecFor(value: object): Codec | undefined {
    for (const codec of this.options.codecs) if (codec.matches(value)) return codec;
    return undefined;
  }

  factsOf(fn: object): FunctionFacts {
    let facts = this.facts.get(fn);
    if (!facts) this.facts.set(fn, (facts = this.inspector.functionFacts(fn)));
    return facts;
  }

  /** Where workers can load a function from, trying the cheap ways first. */
  async locate(fn: object): Promise<Address | undefined> {
    if (this.methodAddresses.has(fn)) return this.methodAddresses.get(fn);
    if (!addressOf(fn) && !this.knowsModules) {
      this.knowsModules = true;
      indexLoadedModules();
    }
    if (!addressOf(fn)) await indexDefiningModule(this.factsOf(fn).file);
    return addressOf(fn);
  }
}
