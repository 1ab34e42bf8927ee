// Values that every worker has its own copy of, and so travel as an address: JavaScript's, Node's, pmda's and npm's.
import { realpathSync } from "node:fs";
import { builtinModules, createRequire } from "node:module";
import { isAbsolute } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { types } from "node:util";
import { ShippingError } from "../../support/errors.js";
import { functionName, isNative, isObject, kindOf, ownValue, unusualPrototype } from "./kinds.js";
import type { Address } from "./parcel.js";

const require = createRequire(import.meta.url);
const PMDA_ROOT = new URL("../../", import.meta.url).href;
/** For a CommonJS script, tsx compiles pmda to CommonJS too. Importing it would then load a second copy. */
const IS_COMMONJS = fileURLToPath(import.meta.url) in require.cache;
const IN_PACKAGE = /[\\/]node_modules[\\/]/;
/** Users' globals are enumerable; of Node's, only these are. */
const ENUMERABLE_GLOBALS =
  /^(global|(set|clear)(Immediate|Interval|Timeout)|queueMicrotask|structuredClone|atob|btoa|performance|fetch|crypto|navigator|(local|session)Storage)$/;
/** Loading these warns, or changes the process. */
const UNTOUCHED_MODULES = /^(_.*|constants|domain|punycode|repl|sys|trace_events|wasi)$/;

const addresses = new WeakMap<object, Address>();
const indexed = new Map<string, unknown>([["", globalThis]]);
let nodeModulesSeen = 0;
let ownExports: Promise<void> | undefined;

export function isStandardGlobal(name: string): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  return descriptor !== undefined && (!descriptor.enumerable || ENUMERABLE_GLOBALS.test(name));
}

/** A namespace, or what a compiler makes of one: its getters do nothing but give a binding's value. */
export function isNamespace(value: object): boolean {
  return types.isModuleNamespaceObject(value) || Object.hasOwn(value, "__esModule");
}

function objectMembers(holder: object): [string, object][] {
  if (types.isProxy(holder) || Array.isArray(holder) || ArrayBuffer.isView(holder)) return [];
  const live = isNamespace(holder);
  return Object.getOwnPropertyNames(holder).flatMap((key): [string, object][] => {
    try {
      const member = live ? Reflect.get(holder, key) : ownValue(holder, key);
      return isObject(member) && key !== "prototype" ? [[key, member]] : [];
    } catch {
      return []; // A binding that has no value yet.
    }
  });
}

/** Data is better sent by value, since the caller may have changed it. */
function isMoreThanData(value: object): boolean {
  const kind = kindOf(value);
  if (kind !== "object") return kind === undefined;
  return !!unusualPrototype(value, kind) || objectMembers(value).some(([, member]) => typeof member === "function");
}

function index(value: object, { loader, module, path }: Address, depth: number): void {
  if (value === process.env || !isMoreThanData(value)) return;
  if (!addresses.has(value)) addresses.set(value, { loader, module, path });
  if (depth === 0) return;
  const members = objectMembers(value);
  // Direct exports come first, so that each value gets its shortest address.
  for (const below of new Set([0, depth - 1])) {
    for (const [key, member] of members) index(member, { loader, module, path: [...path, key] }, below);
  }
}

function indexModule(loader: Address["loader"], module: string, exported: unknown, depth = 2): void {
  indexed.set(module, exported);
  if (isObject(exported)) index(exported, { loader, module, path: [] }, depth);
}

async function indexOwnExports(): Promise<void> {
  for (const name of Object.getOwnPropertyNames(globalThis).filter(isStandardGlobal)) {
    const value = name === "process" ? process : ownValue(globalThis, name);
    if (!isObject(value) || value === globalThis) continue;
    index(value, { loader: "global", module: "", path: [name] }, name === "process" ? 0 : 1);
    const prototype = isNative(value) && ownValue(value, "prototype");
    if (!isObject(prototype)) continue;
    for (const [key, method] of objectMembers(prototype)) {
      if (key !== "constructor") index(method, { loader: "global", module: "", path: [name, "prototype", key] }, 0);
    }
  }
  indexModule("pmda", "index.js", await loadModule("pmda", "index.js"));
}

/** Learns JavaScript's built-ins and pmda's public exports, which is all that a built-in analysis needs. */
export function indexBasics(): Promise<void> {
  return (ownExports ??= indexOwnExports());
}

/** Learns the exports of Node's modules and of the CommonJS packages that have been loaded since the last call. */
export function indexLoadedModules(): void {
  const loaded = (process as unknown as { moduleLoadList: string[] }).moduleLoadList;
  for (const entry of loaded.slice(nodeModulesSeen)) {
    const name = entry.replace(/^NativeModule (internal\/(?=fs\/promises))?/, "");
    if (!builtinModules.includes(name) || UNTOUCHED_MODULES.test(name) || name.startsWith("node:")) continue;
    indexModule("require", `node:${name}`, require(`node:${name}`), 1);
  }
  if (nodeModulesSeen === 0) indexModule("require", "node:process", process, 1);
  nodeModulesSeen = loaded.length;
  for (const file of Object.keys(require.cache)) {
    const module = require.cache[file];
    if (indexed.has(file) || !module?.loaded) continue;
    if (originOf(file) === "package") indexModule("require", file, module.exports);
    else indexed.set(file, undefined);
  }
}

export function addressOf(value: object): Address | undefined {
  const known = addresses.get(value);
  if (known || !isNative(value)) return known;
  // Another vm context's built-in stands for ours.
  const name = functionName(value);
  if (isStandardGlobal(name)) return { loader: "global", module: "", path: [name] };
  return undefined;
}

export async function isOwnExport(value: object): Promise<boolean> {
  await indexBasics();
  const address = addresses.get(value);
  return address?.loader === "pmda" && address.module === "index.js";
}

export function isBuiltIn(address: Address): boolean {
  return address.loader === "global" || address.module.startsWith("node:");
}

export function toUrl(file: string): string {
  return isAbsolute(file) ? pathToFileURL(file).href : file;
}

function isMainScript(url: string): boolean {
  try {
    return realpathSync(process.argv[1]) === fileURLToPath(url);
  } catch {
    return false; // There is no main script, as in the REPL.
  }
}

/** Whose code a script is. */
export function originOf(file: string): "node" | "pmda" | "package" | "user" {
  const url = toUrl(file);
  if (url.startsWith("node:")) return "node";
  if (url.startsWith(PMDA_ROOT)) return "pmda";
  return url.startsWith("file:") && IN_PACKAGE.test(url) ? "package" : "user";
}

/** Learns the exports of the module of pmda or of a package that defines some function. It is loaded already. */
export async function indexDefiningModule(file: string): Promise<void> {
  const url = toUrl(file);
  const origin = originOf(url);
  if (origin === "user" || origin === "node") return;
  const [loader, module] =
    origin === "pmda" ? ["pmda" as const, url.slice(PMDA_ROOT.length)] : ["import" as const, url];
  if (indexed.has(module) || isMainScript(url)) return;
  if (loader === "import" && require.cache[fileURLToPath(url)]) return;
  indexModule(loader, module, await loadModule(loader, module));
}

function loadModule(loader: Address["loader"], module: string): unknown {
  if (loader === "global") return globalThis;
  if (loader === "require") return require(module);
  if (loader === "import") return import(module);
  return IS_COMMONJS ? require(fileURLToPath(PMDA_ROOT + module)) : import(PMDA_ROOT + module);
}

function follow(start: unknown, path: readonly string[]): unknown {
  return path.reduce((value, key) => (isObject(value) ? Reflect.get(value, key) : undefined), start);
}

/** The value at an address in a module whose exports have been learnt. */
export function loadedValueAt({ module, path }: Address): unknown {
  return follow(indexed.get(module), path);
}

export async function loadAddress({ loader, module, path }: Address): Promise<{ value: unknown }> {
  const what = `${path.length > 0 ? `\`${path.join(".")}\` of ` : ""}${module || "globalThis"}`;
  let value: unknown;
  try {
    const loading = loadModule(loader, module);
    value = loader === "pmda" || loader === "import" ? await loading : loading;
  } catch (cause) {
    throw new ShippingError(`A worker cannot load ${what}. Workers must see the same files as the caller.`, { cause });
  }
  value = follow(value, path);
  if (value !== undefined) return { value };
  throw new ShippingError(`A worker cannot find ${what}. If your code put it there, keep it in a variable instead.`);
}
