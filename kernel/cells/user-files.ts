import ts from "@tslab/typescript-for-tslab";
import { statSync } from "node:fs";

const NO_WATCHER = { close(): void {} };

function fingerprint(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.mtimeMs} ${stats?.size}`;
}

/**
 * Notes the user's files as the compiler reads them, and returns a test of whether one has changed since. This stands
 * in for the compiler's watchers: an event from a folder's leaves tslab unable to compile again, and a notebook's
 * folder may hold a million files.
 */
export function trackUserFiles(): () => boolean {
  const seen = new Map<string, string>();
  ts.sys.watchDirectory = () => NO_WATCHER;
  ts.sys.watchFile = (path) => {
    if (!path.includes("/node_modules/")) seen.set(path, fingerprint(path));
    return NO_WATCHER;
  };
  return () => [...seen].some(([path, then]) => fingerprint(path) !== then);
}
