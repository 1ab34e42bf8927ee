// What a child and its parent say to each other. The parent is a Node process, or a Dask worker (dask/python/).
import type { BlockJob, BlockMessage } from "../../block-job.js";
import { encode } from "./encoding.js";
import type { Body } from "./frames.js";

/** Its body is the asset's data, which the child keeps until it is told to forget it. */
export interface AssetHead {
  readonly kind: "asset";
  readonly id: string;
}

export interface ForgetHead {
  readonly kind: "forget";
  readonly id: string;
}

/** Its body is the job without its assets. */
export interface JobHead {
  readonly kind: "job";
  readonly assets: readonly string[];
  /** The caller's working directory. */
  readonly cwd: string | undefined;
}

/** One job at a time. After `stop` it ends early. */
export type ToChild = AssetHead | ForgetHead | JobHead | { readonly kind: "stop" };

/** `ready` comes once. Each job is answered by its messages, and then by `done`. */
export type FromChild =
  | { readonly kind: "ready"; readonly encoding: number }
  | { readonly kind: "message"; readonly about: BlockMessage["kind"] }
  | { readonly kind: "done" };

function workingDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined; // It has been deleted.
  }
}

export function jobFrame({ assets, ...job }: BlockJob): [JobHead, Body] {
  return [{ kind: "job", assets: assets.map(({ id }) => id), cwd: workingDirectory() }, encode(job)];
}
