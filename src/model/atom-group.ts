import type { View } from "../display/views.js";
import type { FrameField } from "../formats/format.js";
import { centreOf, gyrationRadiusOf } from "../geometry/moments.js";
import { flag, refuse } from "../support/arguments.js";
import { ArgumentError, MissingDataError } from "../support/errors.js";
import { AtomColumns } from "./atom-columns.js";
import { listedIndices, sliceIndices } from "./frame-range.js";
import { evaluateQuery, type GroupQuery, makeQuery, selectionOf, type SelectOptions } from "./group-query.js";
import { ascending, counting, mergeSets, sameIndices } from "./index-sets.js";
import { Members } from "./members.js";
import { ResidueGroup } from "./residue-group.js";
import { shownIn } from "./shown-frame.js";
import { atomFacts } from "./summary.js";
import type { Topology } from "./topology.js";
import type { Universe } from "./universe.js";

/** An ordered list of a Universe's atoms. Get one from `universe.atoms` or `selectAtoms`. */
export class AtomGroup extends AtomColumns {
  readonly universe: Universe;
  /** Whether the group is selected again on every frame. */
  readonly updating: boolean;
  /** @internal The selection that made the group, if one did. */
  readonly query: GroupQuery | undefined;
  #members: Members | undefined;
  #selectedAt: unknown = -1;
  #buffer = new Float32Array(0);

  /** @internal A group without `members` is updating. */
  constructor(universe: Universe, members: Members | undefined, query?: GroupQuery) {
    super();
    this.universe = universe;
    this.updating = !members;
    this.query = query;
    this.#members = members;
  }

  /** @internal */
  get members(): Members {
    const { trajectory } = this.universe;
    const position = shownIn(trajectory) ?? trajectory.position;
    if (this.#members && (!this.updating || this.#selectedAt === position)) return this.#members;
    this.#members = evaluateQuery(this.query as GroupQuery, this.universe);
    this.#selectedAt = position;
    return this.#members;
  }

  /** @internal */
  get topology(): Topology {
    return this.universe.topology;
  }

  /** The residues that the atoms are in. */
  get residues(): ResidueGroup {
    return this.members.remember("residues", () => {
      const { data, nResidues } = this.topology;
      const resindices = this.universe.isAllAtoms(this)
        ? counting(nResidues)
        : ascending(this.members.indices.map((atom) => data.resindices[atom]));
      return new ResidueGroup(this.universe, resindices);
    });
  }

  /** The bonds between atoms of the group, as flat pairs of atom indices. They are guessed if the file has none. */
  get bonds(): Int32Array {
    return this.copyOf("bonds", () => {
      const inside = new Uint8Array(this.topology.nAtoms);
      for (const atom of this.members.indices) inside[atom] = 1;
      return this.universe.bondGraph.pairs.filter((atom, i, pairs) => inside[atom] && inside[pairs[i ^ 1]]);
    });
  }

  /** A copy from the current frame: x y z by atom, in Å. */
  get positions(): Float32Array {
    return this.#gather("positions");
  }

  /** In Å/ps. */
  get velocities(): Float32Array {
    return this.#gather("velocities");
  }

  /** In kJ/(mol Å). */
  get forces(): Float32Array {
    return this.#gather("forces");
  }

  /** The positions without allocating: in `out`, or else in a buffer of the group's that its next use overwrites. */
  readPositions(out?: Float32Array): Float32Array {
    const size = 3 * this.length;
    if (out && out.length !== size)
      refuse("The length of the array for the positions", `${size}, three for each atom`, out.length);
    if (!out && this.#buffer.length !== size) this.#buffer = new Float32Array(size);
    return this.#gather("positions", out ?? this.#buffer);
  }

  /** @internal The positions, without a copy if the atoms are consecutive. They must not be changed, and hold for this frame. */
  viewPositions(): Float32Array {
    const { indices, spans, isRun } = this.members;
    if (!isRun) return this.readPositions();
    return this.universe.trajectory
      .vectors("positions", spans)
      .subarray(3 * indices[0], 3 * (indices[0] + indices.length));
  }

  centerOfGeometry(): [number, number, number] {
    this.needAtoms("centerOfGeometry");
    return centreOf(this.readPositions());
  }

  centerOfMass(): [number, number, number] {
    return centreOf(this.readPositions(), this.massWeights("centerOfMass"));
  }

  /** Weighted by mass, in Å, of the positions as they are: a molecule split across the cell must be made whole first. */
  radiusOfGyration(): number {
    return gyrationRadiusOf(this.readPositions(), this.massWeights("radiusOfGyration"));
  }

  /** The group's atoms that match a selection in MDAnalysis's language, in the order of their indices. */
  selectAtoms(selection: string, options: SelectOptions = {}): AtomGroup {
    return this.#select(makeQuery(this, selection, "mdanalysis", options), options);
  }

  /** The group's atoms that match an Amber mask, such as `:1-10@CA`. */
  selectMask(mask: string, options: SelectOptions = {}): AtomGroup {
    return this.#select(makeQuery(this, mask, "amber", options), options);
  }

  /** As Python's `group[start:stop:step]`. */
  slice(start?: number, stop?: number, step?: number): AtomGroup {
    return this.#at(sliceIndices(this.length, { start, stop, step }));
  }

  /** The atoms at these places in the group, in this order; or those with `true`. */
  pick(places: Iterable<number> | readonly boolean[]): AtomGroup {
    return this.#at(listedIndices("places", this.length, places));
  }

  /** This group's atoms and then the other's, keeping order and repeats. */
  concat(other: AtomGroup): AtomGroup {
    const indices = new Int32Array(this.length + this.needSibling("The other group", other).length);
    indices.set(this.members.indices);
    indices.set(other.members.indices, this.length);
    return this.universe.groupOf(indices);
  }

  union(other: AtomGroup): AtomGroup {
    return this.#merge(other, () => true);
  }

  intersection(other: AtomGroup): AtomGroup {
    return this.#merge(other, (here, there) => here && there);
  }

  difference(other: AtomGroup): AtomGroup {
    return this.#merge(other, (_, there) => !there);
  }

  symmetricDifference(other: AtomGroup): AtomGroup {
    return this.#merge(other, (here, there) => here !== there);
  }

  isSubsetOf(other: AtomGroup): boolean {
    return this.difference(other).length === 0;
  }

  /** The same atoms in the same order. */
  equals(other: AtomGroup): boolean {
    return other.universe === this.universe && sameIndices(this.members.indices, other.members.indices);
  }

  /** @internal Refuses an empty group, saying what its selection could have matched. */
  needAtoms(user: string): void {
    if (this.length) return;
    const why =
      this.query &&
      `: ${JSON.stringify(this.query.text)} matched nothing. ${selectionOf(this.query).explainEmpty(this.topology)}`;
    throw new ArgumentError(`${user} got an empty group${why ?? "."}`.trimEnd());
  }

  /** @internal Refuses anything but a group of the same Universe. */
  needSibling(name: string, other: AtomGroup): AtomGroup {
    if (!(other instanceof AtomGroup)) refuse(name, "an AtomGroup", other);
    if (other.universe !== this.universe) throw new ArgumentError(`${name} belongs to another Universe.`);
    return other;
  }

  /** @internal The masses, for `user` to weight by. They must not be changed. */
  massWeights(user: string): Float64Array {
    return this.members.remember("weights", () => {
      this.needAtoms(user);
      const masses = this.topology.massesOf(this.members.indices);
      if (!masses.some((mass) => mass > 0))
        throw new MissingDataError(`${user} weights by mass, and all atoms of the group are massless.`);
      return masses;
    });
  }

  /** @internal */
  views(): View[] {
    const selection: [string, string][] = this.query
      ? [["selection", this.query.text + (this.updating ? " (updating)" : "")]]
      : [];
    return [{ title: "AtomGroup", facts: [...selection, ...atomFacts(this)] }];
  }

  #gather(field: FrameField, out: Float32Array = new Float32Array(3 * this.length)): Float32Array {
    const { members } = this;
    const own = out instanceof Float32Array && out.length && members.isAscending ? out : undefined;
    const all = this.universe.trajectory.vectors(field, members.spans, undefined, { atoms: members.indices, own });
    return all === out ? out : members.gather(all, out);
  }

  #select(query: GroupQuery, { updating = false }: SelectOptions): AtomGroup {
    // Evaluated now either way, so that a bad selection fails where it is written.
    const members = evaluateQuery(query, this.universe);
    return new AtomGroup(this.universe, flag("updating", updating) ? undefined : members, query);
  }

  #at(places: Int32Array): AtomGroup {
    const { indices } = this.members;
    return this.universe.groupOf(places.map((place) => indices[place]));
  }

  #merge(other: AtomGroup, keep: (here: boolean, there: boolean) => boolean): AtomGroup {
    return this.universe.groupOf(
      mergeSets(this.members.indices, this.needSibling("The other group", other).members.indices, keep),
    );
  }
}
