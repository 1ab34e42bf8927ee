import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, relative, resolve, sep } from "node:path";
import { globSync } from "tinyglobby";
import { FileError } from "../../support/errors.js";
import { checkPath } from "../input-file.js";

const WILDCARD = /[*?]|\[.+\]|\{.*(,|\.\.).*\}/;
let collator: Intl.Collator | undefined;

/** md2.xtc before md10.xtc, and md.xtc before md.part0002.xtc. */
export function naturalOrder(a: string, b: string): number {
  collator ??= new Intl.Collator("en", { numeric: true });
  const stem = (path: string): string => path.replace(/(\.[a-z]+)?(\.gz)?$/i, "");
  return collator.compare(stem(a), stem(b)) || collator.compare(a, b) || (a < b ? -1 : 1);
}

export function expandHome(path: string): string {
  return /^~[/\\]/.test(path) ? join(homedir(), path.slice(2)) : path;
}

function expand(given: string): string[] {
  checkPath(given);
  if (existsSync(given)) return [given];
  if (expandHome(given) !== given) return expand(expandHome(given));
  // Folders that exist are taken literally, so that "run [old]/*.xtc" works.
  const path = resolve(given);
  let folder = dirname(path);
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  const pattern = relative(folder, path).split(sep).join("/");
  if (!WILDCARD.test(pattern)) return [given];
  const matches = globSync(pattern.replace(/[()|]|^!/g, "\\$&"), { cwd: folder, expandDirectories: false });
  if (!matches.length) throw new FileError(path, "no file matches this pattern.");
  return matches.sort(naturalOrder).map((match) => join(folder, match));
}

/** The files that paths and glob patterns name; a pattern's matches are in natural order. */
export function expandPaths(paths: readonly string[]): string[] {
  return paths.flatMap(expand);
}
