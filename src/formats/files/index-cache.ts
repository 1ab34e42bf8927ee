// Frame indices that took long to make, kept in the cache folder: a checksum, then the index and its warnings.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { deserialize, serialize } from "node:v8";
import { type NumberArray, shared } from "../../support/shared-array.js";
import { withWarningsTo } from "../../support/warn.js";
import type { FrameIndex } from "../format.js";
import type { InputFile } from "../input-file.js";
import { cacheLimit, DraftEntry, entryPath, markUsed } from "./cache.js";

/** Raise it when a format's index changes between releases. */
const LAYOUT_VERSION = 1;
const SMALLEST_FILE = 16 * 2 ** 20;
const SLOW_MS = 250;
const CHECKSUM_BYTES = 32;

export interface Indexing {
  readonly index: FrameIndex;
  readonly warnings: readonly string[];
}

function checksum(bytes: Buffer): Buffer {
  return createHash("sha256").update(bytes).digest();
}

function inSharedMemory(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return shared(value as NumberArray);
  if (typeof value !== "object" || value === null) return value;
  const fields = value as Record<string, unknown>;
  for (const key of Object.keys(fields)) fields[key] = inSharedMemory(fields[key]);
  return fields;
}

function load(path: string): Indexing | undefined {
  try {
    const bytes = readFileSync(path);
    const body = bytes.subarray(CHECKSUM_BYTES);
    if (!checksum(body).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
    markUsed(path);
    return inSharedMemory(deserialize(body)) as Indexing;
  } catch {
    return undefined;
  }
}

function store(path: string, indexing: Indexing): void {
  const body = serialize(indexing);
  if (CHECKSUM_BYTES + body.length > cacheLimit()) return;
  const draft = new DraftEntry(path);
  try {
    draft.write(Buffer.concat([checksum(body), body]));
    draft.commit();
  } catch {
    // Without the entry, the file is merely indexed again next time.
    draft.discard();
  }
}

/** Runs `makeIndex`, holding back its warnings. */
function indexQuietly(makeIndex: () => FrameIndex): Indexing {
  const warnings: string[] = [];
  return { index: withWarningsTo((message) => warnings.push(message), makeIndex), warnings };
}

/** As `indexQuietly`, through the cache. `settings` are all that the index depends on besides the file. */
export function cachedIndex(file: InputFile, settings: unknown, makeIndex: () => FrameIndex): Indexing {
  if (file.size < SMALLEST_FILE) return indexQuietly(makeIndex);
  const { version } = createRequire(import.meta.url)("pmda/package.json") as { version: string };
  const { size, modified, start, digest } = file.reference.source;
  const path = entryPath("index", [LAYOUT_VERSION, version, file.path, size, modified, start, digest, settings]);
  const cached = load(path);
  if (cached) return cached;
  const began = performance.now();
  const indexing = indexQuietly(makeIndex);
  if (performance.now() - began >= SLOW_MS) store(path, indexing);
  return indexing;
}
