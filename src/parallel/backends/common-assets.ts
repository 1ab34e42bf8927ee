// What all members of an ensemble need, such as the indices of hundreds of files, goes to a thread once a run. The pool
// does not say which thread will take a job, so the job leaves these assets out and a thread that lacks them asks.
import type { MessagePort } from "node:worker_threads";
import type { Asset, BlockJob } from "../block-job.js";

export const ASSETS_WANTED = "assets";
const IDLE_MS = 5000;

/** The assets that every job has, if the jobs are of several programs. */
export function commonAssets(jobs: readonly BlockJob[]): readonly Asset[] {
  const programs = [...new Set(jobs.map(({ assets }) => assets))];
  if (programs.length < 2) return [];
  return programs[0].filter(({ id }) => programs.every((assets) => assets.some((asset) => asset.id === id)));
}

export function withoutAssets(job: BlockJob, common: readonly Asset[]): BlockJob {
  return { ...job, assets: job.assets.filter(({ id }) => !common.some((asset) => asset.id === id)) };
}

let held: { run: string; assets: readonly Asset[] } | undefined;
let idle: NodeJS.Timeout | undefined;

/** In a thread: the job as it was. The caller answers `ASSETS_WANTED` with the list, unless it stops the job. */
export async function withAssets(job: BlockJob, port: MessagePort): Promise<BlockJob | undefined> {
  if (held?.run !== job.run) {
    port.postMessage(ASSETS_WANTED);
    const answer = await new Promise((resolve) => port.once("message", resolve));
    if (!Array.isArray(answer)) return undefined;
    held = { run: job.run, assets: answer };
  }
  (idle ??= setTimeout(() => (held = undefined), IDLE_MS).unref()).refresh();
  return { ...job, assets: [...job.assets, ...held.assets] };
}
