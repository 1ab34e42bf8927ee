// Makes pmda and Arquero importable, with their types, in a folder that has no node_modules.
import ts from "@tslab/typescript-for-tslab";
import { existsSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** What cells can always import. */
const PROVIDED = /^(pmda|arquero|tslab)(\/|$)/;
const PMDA_ROOT = fileURLToPath(new URL("../../..", import.meta.url));

const slashed = (path: string): string => path.replaceAll("\\", "/");

/** The folder of the package that code in `folder` gets by this name. */
function installed(name: string, folder: string): string | undefined {
  const candidate = join(folder, "node_modules", name);
  if (existsSync(join(candidate, "package.json"))) return candidate;
  return dirname(folder) === folder ? undefined : installed(name, dirname(folder));
}

/** A project's own copy of a package comes before the kernel's. */
function typedPackages(folder: string): [name: string, root: string][] {
  const from = (name: string, user: string): string => installed(name, folder) ?? installed(name, user) ?? "";
  const arquero = from("arquero", PMDA_ROOT);
  const tslab = from("tslab", PMDA_ROOT);
  return Object.entries({
    pmda: installed("pmda", folder) ?? PMDA_ROOT,
    arquero,
    "@uwdata/flechette": from("@uwdata/flechette", arquero),
    // Always tslab's: its compiler cannot read the newest.
    "@types/node": installed("@types/node", tslab) ?? "",
    "undici-types": installed("undici-types", tslab) ?? "",
  }).filter(([, root]) => root !== "");
}

const disk = { ...ts.sys };

/** Shows the compiler those packages as if they were in `folder`/node_modules, and makes `folder` its own. */
export function provideTypes(folder: string): void {
  const modules = `${slashed(join(folder, "node_modules"))}/`;
  const packages = typedPackages(folder).map(([name, root]) => [modules + name, slashed(root)]);
  const onDisk = (path: string): string => {
    const found = packages.find(([shown]) => path === shown || path.startsWith(`${shown}/`));
    if (!found) return path;
    const inside = path.slice(found[0].length);
    // Hidden, as the compiler refuses to name a type by a path through a package's own node_modules.
    return inside.startsWith("/node_modules") ? "" : found[1] + inside;
  };
  const children = (path: string): string[] =>
    packages.flatMap(([shown]) => (shown.startsWith(`${path}/`) ? shown.slice(path.length + 1).split("/", 1) : []));
  Object.assign(ts.sys, {
    getCurrentDirectory: () => folder,
    fileExists: (path) => disk.fileExists(onDisk(path)),
    readFile: (path, encoding) => disk.readFile(onDisk(path), encoding),
    directoryExists: (path) => children(path).length > 0 || disk.directoryExists(onDisk(path)),
    getDirectories: (path) => [...new Set([...children(path), ...disk.getDirectories(onDisk(path))])],
    // Types are named by these paths from one cell to the next, so they must not resolve to anything else.
    realpath: (path) => (onDisk(path) === path ? (disk.realpath?.(path) ?? path) : path),
  } satisfies Partial<ts.System>);
}

/** Makes `require`, in cells and in the files that they import, fall back on the kernel's copy of those packages. */
export function provideModules(): void {
  const loader = Module as unknown as { _resolveFilename(request: string, ...rest: unknown[]): string };
  const resolve = loader._resolveFilename;
  const own = createRequire(import.meta.url);
  let fallingBack = false;
  loader._resolveFilename = function (request, ...rest) {
    try {
      return resolve.call(this, request, ...rest);
    } catch (error) {
      if (fallingBack || !PROVIDED.test(request)) throw error;
      fallingBack = true;
      try {
        return own.resolve(request);
      } finally {
        fallingBack = false;
      }
    }
  };
}
