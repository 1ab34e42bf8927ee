import { Kernel } from "./kernel.js";

/** See assembly/pairs.ts and the modules that it exports from. Arguments that are arrays there are addresses here. */
export interface PairExports {
  setBrick(at: number): void;
  wrap(
    source: number,
    count: number,
    first: number,
    tags: number,
    wrapped: number,
    exact: number,
    bounds: number,
  ): number;
  setGrid(bounds: number, nx: number, ny: number, nz: number, padded: number, part: number, parts: number): void;
  sortAtoms(wrapped: number, count: number, columns: number, apart: number, table: number, isGrid: boolean): number;
  setLimit(limit: number): void;
  setBins(at: number, nBins: number, low: number, width: number): void;
  setPairList(
    exactQueries: number,
    exactGrid: number,
    queryOut: number,
    gridOut: number,
    distanceOut: number,
    places: number,
    cutoff: number,
    batch: number,
    sameGroup: boolean,
  ): void;
  countPairs(
    wrapped: number,
    count: number,
    sorted: number,
    end: number,
    apart: number,
    within: boolean,
    tagged: boolean,
  ): void;
  listPairs(wrapped: number, count: number, sorted: number, end: number, apart: number, within: boolean): void;
  listNearestImages(wrapped: number, count: number): void;
}

export type PairKernel = Kernel<PairExports>;

interface Slot {
  readonly kernel: PairKernel;
  readonly listener: { deliver?: (count: number) => void };
}

const idle: Slot[] = [];

function newSlot(): Slot {
  const listener: Slot["listener"] = {};
  return {
    listener,
    kernel: new Kernel("pairs", { "pair-list": { deliver: (count: number) => listener.deliver?.(count) } }),
  };
}

/** Lends an empty kernel. A search that starts inside another's callback gets a second one. */
export function withPairKernel<T>(work: (kernel: PairKernel, listener: Slot["listener"]) => T): T {
  const slot = idle.pop() ?? newSlot();
  try {
    slot.kernel.reset();
    return work(slot.kernel, slot.listener);
  } finally {
    slot.listener.deliver = undefined;
    idle.push(slot);
  }
}
