import { basename } from "node:path";
import { Viewable } from "../display/viewable.js";
import type { View } from "../display/views.js";
import type { ReplicaState } from "../formats/format.js";
import { checkOpenOptions, isPaths, listPaths, type OpenOptions, openSystem } from "../model/open-files.js";
import type { FileSource } from "../model/sources/file-source.js";
import { Universe } from "../model/universe.js";
import type { RunOptions } from "../parallel/run-options.js";
import { oneOf, refuse } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { makeTable, type Table } from "../support/table.js";
import { sortByHeader, warnIfSortable } from "./by-header.js";
import { checkStateTable, sortByTable, type StateTable } from "./by-table.js";
import { findReplicas, type ReplicaPaths } from "./discover.js";
import type { EnsembleResult } from "./ensemble-result.js";
import { Replicas } from "./replicas.js";
import { type MemberAnalysis, type MemberFactory, runMembers } from "./run-members.js";
import { sortedSources } from "./sorting.js";
import { QUANTITIES } from "./states.js";

export interface EnsembleOptions extends OpenOptions {
  /** What a member is: a state that the frames record, a state by a table, or with `"none"`, the default, a replica. */
  readonly sort?: "temperature" | "indices" | "pH" | "none" | StateTable;
}

/** Simulations of one system that are analysed side by side, such as the replicas of an exchange. */
export class Ensemble extends Viewable {
  /** By ascending state. Member k's frame i comes from whichever file held state k then. */
  readonly members: readonly Universe[];
  readonly #replicas: Replicas;
  readonly #states: readonly ReplicaState[];
  readonly #labels: readonly string[];
  readonly #sortedBy: string | undefined;

  private constructor(replicas: Replicas, members: readonly Universe[], sortedBy?: string, labels?: readonly string[]) {
    super();
    if (!(replicas instanceof Replicas))
      throw new ArgumentError("Make an Ensemble with `await Ensemble.open(topology, replicas)`, not with `new`.");
    this.members = Object.freeze(members);
    this.#replicas = replicas;
    this.#states = members.map(({ trajectory }) => Object.freeze((trajectory.source as FileSource).map.state ?? {}));
    this.#labels = labels ?? members.map((_, member) => String(member));
    this.#sortedBy = sortedBy;
  }

  /** Opens a topology and the trajectories of its replicas. The ensemble is as long as the shortest of them. */
  static async open(topology: string | URL, replicas: ReplicaPaths, options: EnsembleOptions = {}): Promise<Ensemble> {
    if (!isPaths(replicas)) refuse("The replicas", "the lowest-numbered file, or a list of files", replicas);
    checkOpenOptions("Ensemble.open", options, ["sort"]);
    const { sort = "none" } = options;
    if (typeof sort === "object") checkStateTable(sort);
    else if (typeof sort === "string" && sort.endsWith(".xvg")) refuse("sort", `{ table: "${sort}" } for a file`, sort);
    else oneOf("sort", sort, [...QUANTITIES, "none"]);

    const chains = findReplicas(replicas);
    const system = await openSystem(listPaths("The topology", topology), chains.flat(), options);
    const unsorted = new Replicas(
      system.set,
      chains.map(({ length }) => length),
      options,
    );
    const universes = (sources: readonly FileSource[]): Universe[] =>
      sources.map((source) => new Universe(system.topology, source));
    if (options.sort === undefined) warnIfSortable(unsorted);
    if (sort === "none") return new Ensemble(unsorted, universes(unsorted.sources));
    const sorting = await (typeof sort === "string" ? sortByHeader(unsorted, sort) : sortByTable(unsorted, sort));
    const members = universes(sortedSources(unsorted, sorting));
    const labels = members.map((_, member) => sorting.nameOf(member));
    return new Ensemble(unsorted, members, typeof sort === "string" ? sort : "a table", labels);
  }

  /** `member`, then those of `temperature`, `pH` and `indices` that stay the same in each; unsorted, its first `file`. */
  get states(): Table {
    const states = this.#states;
    const known = QUANTITIES.filter((quantity) => quantity in states[0]);
    return makeTable({
      member: [...states.keys()],
      ...Object.fromEntries(known.map((quantity) => [quantity, states.map((state) => state[quantity])])),
      ...(!this.#sortedBy && { file: states.map((_, replica) => this.#replicas.pathAt(replica, 0)) }),
    });
  }

  /**
   * Runs the analysis, or the collection, that `make` returns for each member. The blocks of all members share one
   * pool; `nBlocks` and the choice of frames apply to each member.
   */
  run<Analysis extends MemberAnalysis>(
    make: MemberFactory<Analysis>,
    options: RunOptions = {},
  ): Promise<EnsembleResult<Analysis>> {
    const members = this.members.map((universe, k) => ({ universe, state: this.#states[k], label: this.#labels[k] }));
    return runMembers(members, make, options);
  }

  /** @internal */
  views(): View[] {
    const [{ topology }] = this.members;
    const facts: [string, string][] = [
      ["topology", `${basename(topology.source)} (${topology.nAtoms.toLocaleString("en-US")} atoms)`],
      ["replicas", this.#replicas.description],
      ["members", `${this.members.length}, ${this.#sortedBy ? `sorted by ${this.#sortedBy}` : "not sorted"}`],
      ["frames", `${this.#replicas.nFrames.toLocaleString("en-US")} each`],
    ];
    return [{ title: "Ensemble", facts }, this.states];
  }
}
