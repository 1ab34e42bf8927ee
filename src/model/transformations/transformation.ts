import { Viewable } from "../../display/viewable.js";
import type { View } from "../../display/views.js";
import { ArgumentError } from "../../support/errors.js";
import type { AtomGroup } from "../atom-group.js";
import { needFixedGroup } from "../fit-reference.js";
import { sameIndices } from "../index-sets.js";
import type { Topology } from "../topology.js";
import type { Universe } from "../universe.js";
import type { TransformedSource } from "./transformed-source.js";

/** A step for {@link Universe.transform}, as `center`, `wrap`, `autoimage`, `fit` and the like make it. */
export class Transformation extends Viewable {
  /** The function that made it. */
  readonly name: string;
  readonly #group: AtomGroup | undefined;
  readonly #over: (input: Universe) => TransformedSource;

  /** @internal */
  constructor(name: string, group: AtomGroup | undefined, over: (input: Universe) => TransformedSource) {
    super();
    this.name = name;
    this.#group = group === undefined ? group : needFixedGroup(name, "group", group);
    this.#over = over;
  }

  /** @internal The frames of `input` after this step. */
  sourceOver(input: Universe): TransformedSource {
    const own = this.#group?.topology;
    const difference = own && differenceOf(own, input.topology);
    if (difference)
      throw new ArgumentError(
        `The group of ${this.name} belongs to another system than the Universe to transform: ${own.source} and ${input.topology.source} ${difference}.`,
      );
    return this.#over(input);
  }

  /** @internal */
  views(): View[] {
    const atoms: [string, string][] = this.#group ? [["atoms", String(this.#group.length)]] : [];
    return [{ title: "Transformation", facts: [["step", this.name], ...atoms] }];
  }
}

/** Names are not compared, as the formats of one system spell them differently. */
function differenceOf(one: Topology, other: Topology): string | undefined {
  if (one.nAtoms !== other.nAtoms) return `have ${one.nAtoms} and ${other.nAtoms} atoms`;
  if (!one.data.resnames || !other.data.resnames) return undefined;
  return sameIndices(one.data.resindices, other.data.resindices) ? undefined : "divide the atoms into other residues";
}
