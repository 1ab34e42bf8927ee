// A program is a set of analyses with all that they need. The caller packs it once a run; a worker unpacks it once.
import { randomUUID } from "node:crypto";
import type { AtomGroup } from "../model/atom-group.js";
import type { Frame } from "../model/trajectory.js";
import type { Universe } from "../model/universe.js";
import { ShippingError } from "../support/errors.js";
import type { Asset, BlockJob } from "./block-job.js";
import { assetOf, modelCodecs } from "./model-codecs.js";
import { pack, type Parcel, unpack } from "./shipping/index.js";

/** The hooks of an analysis that run in workers. */
export interface BlockAnalysis {
  singleFrame(frame: Frame, groups: AtomGroup[]): unknown;
  initial(): unknown;
  reduce(partial: unknown, value: unknown): unknown;
  finishBlock(partial: unknown): unknown;
}

export interface Program {
  readonly universe: Universe;
  readonly analyses: readonly BlockAnalysis[];
  /** For each analysis. */
  readonly groups: readonly (readonly AtomGroup[])[];
}

export interface PackedProgram {
  readonly assets: Asset[];
  /** Rebuilds what a worker sent back. */
  receive(sent: unknown): unknown;
}

export type AttachedProgram = Program &
  Awaited<ReturnType<typeof unpack>> & {
    /** Every Universe whose frames are those of `universe`, transformed or not. They move together. */
    readonly followers: readonly Universe[];
  };

const ENTRY_POINTS = ["singleFrame", "initial", "reduce", "finishBlock"];
const CALLER_ONLY = ["run", "prepare", "conclude", "plot", "views", "results", "table", "timing"];

export async function packProgram({ universe, analyses, groups }: Program): Promise<PackedProgram> {
  const assets = new Map<string, Asset>();
  const unknownAsset = (): never => {
    throw new ShippingError("A worker returned a Universe of its own making. Return numbers or arrays instead.");
  };
  const put = (owner: object, data: unknown): string => {
    const asset = assetOf(owner, data);
    assets.set(asset.id, asset);
    return asset.id;
  };
  const codecs = modelCodecs({ put, get: unknownAsset, build: unknownAsset });
  const { parcel, receive } = await pack([universe, groups.map((list) => [...list]), ...analyses], {
    codecs,
    entryPoints: ENTRY_POINTS,
    callerOnly: CALLER_ONLY,
  });
  return { assets: [{ id: randomUUID(), data: parcel }, ...assets.values()], receive };
}

const KEPT = 12;
const IDLE_MS = 30_000;
const kept = new Map<string, unknown>();
let idle: NodeJS.Timeout | undefined;

/** Keeps the last few things that were built, and lets go of them and their shared memory when no job has come for a while. */
function keep<T>(key: string, make: () => T): T {
  const value = (kept.has(key) ? kept.get(key) : make()) as T;
  kept.delete(key);
  kept.set(key, value);
  for (const oldest of kept.keys()) if (kept.size > KEPT) kept.delete(oldest);
  (idle ??= setTimeout(() => kept.clear(), IDLE_MS).unref()).refresh();
  return value;
}

let lastRun: string | undefined;

async function unpackProgram({ run, assets }: BlockJob): Promise<AttachedProgram> {
  const universes: Universe[] = [];
  const get = (id: string): unknown => assets.find((asset) => asset.id === id)?.data;
  const codecs = modelCodecs({
    get,
    put: (owner, data) => assetOf(owner, data).id,
    build: (id, lifetime, make) => keep(lifetime === "run" ? `${run}/${id}` : id, () => make(get(id) as never)),
    found: (universe) => universes.push(universe),
  });
  const unpacked = await unpack(assets[0].data as Parcel, { codecs });
  const [universe, groups, ...analyses] = unpacked.value as [Universe, AtomGroup[][], ...BlockAnalysis[]];
  const followers = universes.filter((other) => other.trajectory.source.origin === universe.trajectory.source.origin);
  return { ...unpacked, universe, groups, analyses, followers };
}

export function attachProgram(job: BlockJob): Promise<AttachedProgram> {
  if (job.run !== lastRun) for (const key of kept.keys()) if (key.startsWith(`${lastRun}/`)) kept.delete(key);
  lastRun = job.run;
  return keep(`${job.run}/${job.assets[0].id}`, () => unpackProgram(job));
}
