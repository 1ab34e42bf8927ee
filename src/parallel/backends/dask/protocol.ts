// What Node and the Python bridge say to each other, in the frames of ../pipe/frames.ts.
import type { AssetHead, ForgetHead, JobHead } from "../pipe/protocol.js";

/** How a Dask worker starts and treats its Node children. */
export interface WorkerSetup {
  /** The first that exists on a host is used. */
  readonly nodes: readonly string[];
  readonly pmda: string;
  /** Relative to `pmda`. */
  readonly childMain: string;
  readonly version: string;
  readonly encoding: number;
  readonly attempts: number;
  /** In seconds. */
  readonly stopGrace: number;
}

/** The first frame. Its other fields are the options of that way to open a cluster. */
export interface OpenRequest {
  readonly how: "connect" | "local" | "slurm";
  readonly setup: WorkerSetup;
  readonly timeout: number;
  readonly [option: string]: unknown;
}

export type ToBridge =
  | OpenRequest
  | AssetHead
  | ForgetHead
  | { readonly kind: "job"; readonly task: number; readonly run: string; readonly job: JobHead }
  | { readonly kind: "stop"; readonly run: string };

export interface Opened {
  readonly kind: "opened";
  readonly address: string;
  readonly dashboard: string | null;
  /** The threads that were asked for. */
  readonly expected: number;
  readonly jobScript: string | null;
  readonly warning: string | null;
}

/** Comes before `opened`, and whenever it changes. */
export interface ClusterState {
  readonly kind: "state";
  readonly workers: number;
  readonly threads: number;
  readonly waiting: string | null;
}

/** Its body is a block's message. */
export interface TaskMessage {
  readonly kind: "message";
  readonly task: number;
  /** When the block began, in seconds since 1970 on the caller's clock. */
  readonly started: number | null;
}

export interface TaskDone {
  readonly kind: "done";
  readonly task: number;
  readonly problem?: string;
  readonly death?: { readonly times: number; readonly how: string; readonly stderr: string };
}

/** After `failed` the bridge releases the cluster and ends. */
export type FromBridge =
  Opened | ClusterState | TaskMessage | TaskDone | { readonly kind: "failed"; readonly text: string };
