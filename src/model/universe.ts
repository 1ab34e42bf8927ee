import { basename } from "node:path";
import { Viewable } from "../display/viewable.js";
import type { View } from "../display/views.js";
import { checkOptions, refuse } from "../support/arguments.js";
import { ArgumentError } from "../support/errors.js";
import { AtomGroup } from "./atom-group.js";
import type { BondGraph } from "./bond-graph.js";
import { FRAME_RANGE_OPTIONS, type FrameRange, resolveFrames } from "./frame-range.js";
import { readArrays, type UniverseArrays } from "./from-arrays.js";
import type { SelectOptions } from "./group-query.js";
import { Members } from "./members.js";
import { checkOpenOptions, isPaths, listPaths, type OpenOptions, openSystem, type Paths } from "./open-files.js";
import type { ResidueGroup } from "./residue-group.js";
import { chainFrames } from "./sources/chain.js";
import { FileSource } from "./sources/file-source.js";
import type { FrameSource } from "./sources/frame-source.js";
import { MemorySource, storeFrames } from "./sources/memory-source.js";
import { atomFacts } from "./summary.js";
import { Topology } from "./topology.js";
import { Trajectory } from "./trajectory.js";
import { EditedSource, type FrameFunction } from "./transformations/own-function.js";
import { Transformation } from "./transformations/transformation.js";
import { stagesOf } from "./transformations/transformed-source.js";

/** A simulated system: its atoms and its frames. */
export class Universe extends Viewable {
  readonly trajectory: Trajectory;
  /** @internal */
  readonly topology: Topology;
  #atoms: AtomGroup | undefined;

  /** @internal */
  constructor(topology: Topology, source: FrameSource, frame = 0) {
    super();
    if (!(topology instanceof Topology))
      throw new ArgumentError("Make a Universe with `await Universe.open(topology, trajectory)`, not with `new`.");
    this.topology = topology;
    this.trajectory = new Trajectory(this, source, frame);
  }

  /**
   * Opens a topology and its trajectory files, which are read as one chain. One file that has both, such as a PDB,
   * opens alone; so does a trajectory, whose atoms then have no names.
   */
  static open(topology: Paths, trajectories?: Paths, options?: OpenOptions): Promise<Universe>;
  static open(files: Paths, options: OpenOptions): Promise<Universe>;
  static async open(first: Paths, second?: Paths | OpenOptions, third?: OpenOptions): Promise<Universe> {
    const [trajectories, options = {}] = isPaths(second) ? [second, third] : [undefined, second ?? third];
    if (isPaths(options))
      throw new ArgumentError(
        "Universe.open takes several trajectories as one list: Universe.open(topology, [first, second]).",
      );
    checkOpenOptions("Universe.open", options);
    const { topology, set } = await openSystem(
      listPaths("The topology", first),
      trajectories === undefined ? undefined : listPaths("The trajectory", trajectories),
      options,
    );
    return new Universe(topology, new FileSource(set, chainFrames(set, [...set.files.keys()], options)));
  }

  /** A Universe of frames given as arrays. They are kept in shared memory, which threads read without a copy. */
  static fromArrays(arrays: UniverseArrays): Universe {
    const { data, stored } = readArrays(arrays);
    return new Universe(new Topology(data, "Universe.fromArrays()"), new MemorySource(stored));
  }

  get atoms(): AtomGroup {
    return (this.#atoms ??= new AtomGroup(this, Members.all(this.topology.nAtoms)));
  }

  get residues(): ResidueGroup {
    return this.atoms.residues;
  }

  /** The atoms that match a selection in MDAnalysis's language. */
  selectAtoms(selection: string, options?: SelectOptions): AtomGroup {
    return this.atoms.selectAtoms(selection, options);
  }

  /** The atoms that match an Amber mask, such as `:1-10@CA`. */
  selectMask(mask: string, options?: SelectOptions): AtomGroup {
    return this.atoms.selectMask(mask, options);
  }

  /**
   * A new Universe whose frames pass through the steps, in workers too. Each step sees a frame as the steps before it
   * left it, whichever Universe of this system its groups were selected from.
   */
  transform(...steps: (Transformation | FrameFunction)[]): Universe {
    const { topology, trajectory } = this;
    const over = (source: FrameSource): Universe => new Universe(topology, source, trajectory.position);
    return steps.reduce((input, step, i) => {
      if (step instanceof Transformation) return over(step.sourceOver(input));
      if (typeof step !== "function")
        refuse(`Step ${i + 1} of transform`, "a transformation, such as wrap(group), or a function of a frame", step);
      return over(EditedSource.over(input, { name: step.name || "function", edit: step, topology }));
    }, over(trajectory.source));
  }

  /** A new Universe whose frames, or those in `range`, are read once into shared memory. */
  inMemory(range: FrameRange = {}): Universe {
    checkOptions("inMemory", range, FRAME_RANGE_OPTIONS);
    const { source } = this.trajectory;
    const { nAtoms } = this.topology;
    const frames = resolveFrames(source.length, range);
    const stored = storeFrames(nAtoms, frames.length, {
      header: (i) => source.header(frames[i]),
      values: (i, field) => (source.has(frames[i], field) ? source.read(frames[i], field, [0, nAtoms]) : null),
    });
    return new Universe(this.topology, new MemorySource({ ...stored, paths: source.paths }));
  }

  /** @internal Keeps `indices`, unchecked. */
  groupOf(indices: Int32Array): AtomGroup {
    return new AtomGroup(this, new Members(indices));
  }

  /** @internal Whether `group` is `this.atoms`, without making that. */
  isAllAtoms(group: AtomGroup): boolean {
    return group === this.#atoms;
  }

  /** @internal */
  get bondGraph(): BondGraph {
    return this.topology.bondGraph(() => {
      // Before any step: one may need the bonds itself, and all Universes of the topology share them.
      const asRead = new Trajectory(this, stagesOf(this.trajectory.source)[0], 0);
      return {
        positions: asRead.vectors("positions", [0, this.topology.nAtoms], 0).slice(),
        cell: asRead.source.header(0).cell,
      };
    });
  }

  /** @internal */
  views(): View[] {
    const { source, guessed, data } = this.topology;
    const guesses: [string, string][] =
      data.names && guessed.length ? [["guessed when needed", guessed.join(", ")]] : [];
    return [
      {
        title: "Universe",
        facts: [["topology", basename(source)], ...atomFacts(this.atoms), ...this.trajectory.facts, ...guesses],
      },
    ];
  }
}
