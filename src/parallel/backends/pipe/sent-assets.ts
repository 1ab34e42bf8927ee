import type { Asset } from "../../block-job.js";
import { encode } from "./encoding.js";
import { type Body, sizeOf } from "./frames.js";
import type { AssetHead, ForgetHead } from "./protocol.js";

export interface AssetLimits {
  readonly count: number;
  readonly bytes: number;
  /** Assets over the limits outlast their last job by this long, for the next run to find. */
  readonly idleMs: number;
}

const ASSET_LIMITS: AssetLimits = { count: 256, bytes: 2 ** 29, idleMs: 30_000 };

/** Knows which assets the far end of a pipe has: sends each once, and has those that were used longest ago forgotten. */
export class SentAssets {
  /** In order of last use. */
  private readonly held = new Map<string, { readonly bytes: number; jobs: number }>();
  private bytes = 0;
  private idle: NodeJS.Timeout | undefined;

  constructor(
    private readonly pipe: { send(head: AssetHead | ForgetHead, body?: Body): void },
    private readonly limits = ASSET_LIMITS,
  ) {}

  /** Sends what is missing. The assets stay at least until the returned function is called. */
  provide(assets: readonly Asset[]): () => void {
    const missing = new Map(assets.filter(({ id }) => !this.held.has(id)).map(({ id, data }) => [id, encode(data)]));
    const entries = assets.map(({ id }) => {
      const entry = this.held.get(id) ?? { bytes: sizeOf(missing.get(id) as Body), jobs: 0 };
      if (!this.held.delete(id)) this.bytes += entry.bytes;
      this.held.set(id, entry);
      entry.jobs++;
      return entry;
    });
    this.trim();
    for (const [id, body] of missing) this.pipe.send({ kind: "asset", id }, body);
    return () => {
      for (const entry of entries) entry.jobs--;
      (this.idle ??= setTimeout(() => this.trim(), this.limits.idleMs).unref()).refresh();
    };
  }

  private trim(): void {
    for (const [id, { bytes, jobs }] of this.held) {
      if (this.held.size <= this.limits.count && this.bytes <= this.limits.bytes) return;
      if (jobs) continue;
      this.held.delete(id);
      this.bytes -= bytes;
      this.pipe.send({ kind: "forget", id });
    }
  }
}
