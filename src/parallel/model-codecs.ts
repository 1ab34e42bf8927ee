// How Universes and groups travel: their large, unchanging parts go beside the code as assets, which workers keep.
import { randomUUID } from "node:crypto";
import type { IndexedFile } from "../formats/open.js";
import type { TopologyData } from "../formats/topology-data.js";
import { AtomGroup } from "../model/atom-group.js";
import type { GroupQuery } from "../model/group-query.js";
import { Members } from "../model/members.js";
import { ResidueGroup } from "../model/residue-group.js";
import { FileSet } from "../model/sources/file-set.js";
import { FileSource, type FrameMap } from "../model/sources/file-source.js";
import type { FrameSource } from "../model/sources/frame-source.js";
import { MemorySource, type StoredFrames } from "../model/sources/memory-source.js";
import { Topology } from "../model/topology.js";
import { Trajectory } from "../model/trajectory.js";
import { type CompoundData, Compounds } from "../model/transformations/compounds.js";
import { SOURCE_KINDS } from "../model/transformations/kinds.js";
import { type Recipe, type SourceKind, TransformedSource } from "../model/transformations/transformed-source.js";
import { Universe } from "../model/universe.js";
import type { Asset } from "./block-job.js";
import type { Codec } from "./shipping/index.js";

/** Each side of a run gives the half that it needs. */
export interface AssetStore {
  /** Returns the id under which `data` travels. */
  put(owner: object, data: unknown): string;
  get(id: string): unknown;
  /** What `make` builds from an asset, kept for as long as `lifetime` says. */
  build<T>(id: string, lifetime: "run" | "worker", make: (data: never) => T): T;
  /** Told of each Universe that is rebuilt. */
  found?(universe: Universe): void;
}

const ids = new WeakMap<object, string>();

export function assetOf(owner: object, data: unknown): Asset {
  if (!ids.has(owner)) ids.set(owner, randomUUID());
  return { id: ids.get(owner) as string, data };
}

function codec<T extends object, Data>(
  kind: abstract new (...args: never[]) => T,
  encode: (value: T) => Data,
  decode: (data: Data) => T | Promise<T>,
): Codec {
  return { name: kind.name, matches: (value) => value instanceof kind, encode, decode } as Codec;
}

interface GroupData {
  readonly universe: Universe;
  readonly isAll: boolean;
  readonly indices?: Int32Array;
  readonly query?: GroupQuery;
}

function encodeGroup(group: AtomGroup): GroupData {
  const { universe, updating, query } = group;
  if (universe.isAllAtoms(group)) return { universe, isAll: true };
  return updating ? { universe, isAll: false, query } : { universe, isAll: false, indices: group.members.indices };
}

/** Frozen, since a field that a worker set on it would be lost. */
function decodeGroup({ universe, isAll, indices, query }: GroupData): AtomGroup {
  const group = isAll ? universe.atoms : new AtomGroup(universe, indices && new Members(indices), query);
  Object.freeze(group);
  return group;
}

const pinGroup = (group: AtomGroup): AtomGroup =>
  group.updating ? new AtomGroup(group.universe, group.members) : group;

export function modelCodecs(assets: AssetStore): Codec[] {
  return [
    { ...codec(AtomGroup, encodeGroup, decodeGroup), pin: pinGroup },
    codec(
      ResidueGroup,
      ({ universe, resindices }) => ({ universe, resindices }),
      ({ universe, resindices }) => new ResidueGroup(universe, resindices),
    ),
    codec(
      Trajectory,
      ({ universe }) => ({ universe }),
      ({ universe }) => universe.trajectory,
    ),
    codec(
      Universe,
      ({ topology, trajectory }) => ({
        topology,
        source: trajectory.source as FrameSource,
        frame: trajectory.position,
      }),
      ({ topology, source, frame }) => {
        const universe = new Universe(topology, source, frame);
        Object.freeze(universe);
        assets.found?.(universe);
        return universe;
      },
    ),
    codec(
      Topology,
      (topology) => assets.put(topology, { data: topology.data, source: topology.source }),
      (id) =>
        assets.build(
          id,
          "worker",
          ({ data, source }: { data: TopologyData; source: string }) => new Topology(data, source),
        ),
    ),
    codec(
      FileSet,
      (set) => assets.put(set, set.files),
      (id) => assets.build(id, "run", (files: IndexedFile[]) => FileSet.attach(files)),
    ),
    codec(
      FileSource,
      ({ set, map, origin }) => ({ set, map: assets.put(map, map), origin }),
      ({ set, map, origin }) => new FileSource(set, assets.get(map) as FrameMap, origin),
    ),
    codec(
      TransformedSource<Recipe>,
      (source) => ({
        kind: SOURCE_KINDS.indexOf(source.constructor as SourceKind),
        base: source.base,
        nAtoms: source.nAtoms,
        recipe: source.recipe,
      }),
      ({ kind, base, nAtoms, recipe }) => new SOURCE_KINDS[kind](base, nAtoms, recipe),
    ),
    codec(
      Compounds,
      (compounds) => assets.put(compounds, compounds.data),
      (id) => new Compounds(assets.get(id) as CompoundData),
    ),
    codec(
      MemorySource,
      ({ stored }) => assets.put(stored, stored),
      (id) => new MemorySource(assets.get(id) as StoredFrames),
    ),
  ];
}
