// The user's cache folder. Any entry may vanish at any time, and several processes may share the folder.
import { createHash, randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { positiveNumber } from "../../support/arguments.js";

const DEFAULT_GIGABYTES = 50;
/** Nothing else is ever deleted: the folder may be one that the user keeps other files in. */
const OWN_NAME = /^pmda-[0-9a-f]{40}\.(unpacked|index)(\.[0-9a-f]{12}\.partial)?$/;
const ABANDONED_AFTER_MS = 3600_000;

export function cacheFolder(): string {
  const { PMDA_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (PMDA_CACHE_DIR) return resolve(PMDA_CACHE_DIR);
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, "pmda");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "pmda", "Cache");
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache", "pmda");
}

/** In bytes. */
export function cacheLimit(): number {
  const given = process.env.PMDA_CACHE_GB;
  return 1e9 * (given ? positiveNumber("PMDA_CACHE_GB", Number(given) || given) : DEFAULT_GIGABYTES);
}

/** Where the entry lies whose content depends on just the values in `key`. */
export function entryPath(kind: "unpacked" | "index", key: readonly unknown[]): string {
  const hash = createHash("sha256").update(JSON.stringify(key)).digest("hex");
  return join(cacheFolder(), `pmda-${hash.slice(0, 40)}.${kind}`);
}

/** For housekeeping, which another process or a read-only folder may thwart. */
function attempt(chore: () => void): void {
  try {
    chore();
  } catch {
    // The entry stays as it is.
  }
}

export function markUsed(path: string): void {
  attempt(() => fs.utimesSync(path, new Date(), new Date()));
}

/** Deletes abandoned drafts, then the entries unused for longest, until `bytes` more fit. */
function makeRoom(folder: string, bytes: number): void {
  const entries: { path: string; stats: fs.Stats }[] = [];
  for (const name of fs.readdirSync(folder)) {
    if (!OWN_NAME.test(name)) continue;
    const path = join(folder, name);
    attempt(() => {
      const stats = fs.statSync(path);
      if (!name.endsWith(".partial")) entries.push({ path, stats });
      else if (Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) fs.rmSync(path);
    });
  }
  let room = cacheLimit() - bytes;
  for (const { path, stats } of entries.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
    room -= stats.size;
    if (room < 0) attempt(() => fs.rmSync(path));
  }
}

/** An entry that is being written. It appears under its name only when whole. */
export class DraftEntry {
  private readonly folder: string;
  private readonly draft: string;
  private descriptor: number | undefined;
  private size = 0;

  constructor(private readonly path: string) {
    this.folder = dirname(path);
    this.draft = `${path}.${randomBytes(6).toString("hex")}.partial`;
  }

  write(bytes: Uint8Array): void {
    if (this.descriptor === undefined) {
      fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      this.descriptor = fs.openSync(this.draft, "wx", 0o600);
    }
    fs.writeFileSync(this.descriptor, bytes);
    this.size += bytes.length;
  }

  commit(): void {
    if (this.descriptor !== undefined) fs.fsyncSync(this.descriptor);
    this.close();
    makeRoom(this.folder, this.size);
    fs.renameSync(this.draft, this.path);
  }

  /** Does nothing after `commit`. */
  discard(): void {
    attempt(() => this.close());
    attempt(() => fs.rmSync(this.draft));
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
