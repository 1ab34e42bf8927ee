// What travels between a run and its workers. All of it is plain data, fit for structuredClone and v8.serialize.

/** Something large that many jobs need. Equal ids mean equal data, so a backend may send it to a worker once. */
export interface Asset {
  readonly id: string;
  readonly data: unknown;
}

/** One block of frames, for `runBlock`. */
export interface BlockJob {
  /** Names the run. */
  readonly run: string;
  /** The job's place in the run, from 0. */
  readonly block: number;
  readonly frames: Int32Array;
  readonly nThreads: number;
  /** The analyses and their code come first, then topologies and frame indices. */
  readonly assets: readonly Asset[];
}

/** An error as data, since errors lose their class and fields between threads. */
export interface Failure {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  /** Its own plain fields, such as `code` or `path`. */
  readonly fields: Record<string, unknown>;
  /** An empty object of its class, if that is one of the user's. */
  readonly specimen?: unknown;
  readonly cause?: Failure;
}

/** The block has begun. If it had begun before, on a worker that was lost, that attempt is forgotten. */
export interface Started {
  readonly kind: "started";
  readonly block: number;
  readonly worker: string;
}

export interface Advanced {
  readonly kind: "advanced";
  readonly block: number;
  readonly done: number;
}

export interface Printed {
  readonly kind: "printed";
  readonly stream: "stdout" | "stderr" | "warning";
  readonly text: string;
}

/** So many printed lines were left out. */
export interface Dropped {
  readonly kind: "dropped";
  readonly lines: number;
}

export interface Finished {
  readonly kind: "finished";
  readonly block: number;
  readonly host: string;
  readonly worker: string;
  /** Seconds on the monotonic clock (`process.hrtime`). A backend whose workers are on other hosts converts it to the caller's. */
  readonly startedAt: number;
  readonly universe: number;
  readonly write: number;
  /** By frame. */
  readonly times: Float64Array;
  readonly io: Float64Array;
  readonly compute: Float64Array;
  /** An entry an analysis. */
  readonly partials: unknown;
}

export interface Failed {
  readonly kind: "failed";
  readonly block: number;
  readonly host: string;
  readonly frame?: number;
  readonly failure: Failure;
}

/** From a backend itself: what the run is waiting for, and where to watch it. */
export interface Status {
  readonly kind: "status";
  readonly text?: string;
  readonly link?: string;
}

export type BlockMessage = Started | Advanced | Printed | Dropped | Finished | Failed | Status;

/** Where a block's messages go, and what stops it. */
export interface BlockChannel {
  emit(message: BlockMessage): void;
  readonly signal?: AbortSignal;
}
