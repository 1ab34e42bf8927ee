// Finds the values of a function's free variables, and how little of each will do.
import { types } from "node:util";
import { isMainThread, threadId } from "node:worker_threads";
import { isNative, isObject, kindOf, sourceOf } from "./kinds.js";
import { addressOf, isBuiltIn, isNamespace, isStandardGlobal } from "./libraries.js";
import { Refusal } from "./messages.js";
import type { Address } from "./parcel.js";

type Path = readonly string[];

interface Surroundings {
  /** All that the function reads. */
  readonly paths: readonly Path[];
  readonly global: object;
  isOpaque(value: object): boolean;
}

/** Stands for a primitive that each worker looks up for itself. */
export class WorkersOwn {
  constructor(readonly address: Address) {}
}

export interface Capture {
  readonly path: readonly string[];
  readonly value: unknown;
}

/** The variable's value; nothing if workers have their own, or if it does not exist. */
function lookUp(path: readonly string[], scopes: readonly object[]): { value: unknown } | undefined {
  const [name, member] = path;
  const global = scopes.at(-1) ?? globalThis;
  const scope = scopes.find((variables) => variables !== global && Object.hasOwn(variables, name));
  const value: unknown = scope || !isStandardGlobal(name) ? Reflect.get(scope ?? global, name) : undefined;
  if (member === "argv" && (scope ? value === process : name === "process")) {
    throw new Refusal("it reads `process.argv`, which is different in a worker", "Read it into a constant first.");
  }
  if (scope) return { value };
  if (name === "globalThis" || name === "global") return { value: global };
  return name in global && !isStandardGlobal(name) ? { value } : undefined;
}

function readBinding(module: object, name: string): unknown {
  try {
    return Reflect.get(module, name);
  } catch (error) {
    throw new Refusal(`it uses \`${name}\`, which cannot be read`, (error as Error).message);
  }
}

function needsItsHolder(member: unknown): boolean {
  return typeof member === "function" && (isNative(member) || /\b(this|super)\b/.test(sourceOf(member)));
}

/**
 * The namespace of a CommonJS module forwards to its `default`. That stands in for it where a method needs its
 * siblings, and for Node's modules, whose values (`process.pid`) must be the worker's own.
 */
function moduleBehind(namespace: object, key: string, keysUsed: readonly string[]): object | undefined {
  const module: unknown = Reflect.get(namespace, "default");
  if (!isObject(module) || !(isNodes(module) || needsItsHolder(readBinding(namespace, key)))) return undefined;
  const isForwarded = (used: string): boolean => Reflect.get(module, used) === readBinding(namespace, used);
  return keysUsed.every(isForwarded) ? module : undefined;
}

function isNodes(value: object): boolean {
  const address = addressOf(value);
  return address !== undefined && isBuiltIn(address);
}

/** Follows a path for as long as the next member means the same without the object that holds it. */
function narrow(path: Path, start: unknown, { paths, global, isOpaque }: Surroundings): Capture {
  let value = start;
  let depth = 1;
  for (; depth < path.length && isObject(value); depth++) {
    const key = path[depth];
    if (value === global) value = readBinding(isStandardGlobal(key) ? globalThis : value, key);
    else if (depth === 1 && path[0] === "exports") value = readBinding(value, key);
    else if (types.isProxy(value) || isNodes(value)) break;
    else if (isNamespace(value)) {
      const prefix = path.slice(0, depth);
      const keysUsed = paths.filter((other) => startsWith(other, prefix)).map((other) => other[depth] ?? "default");
      const module = moduleBehind(value, key, keysUsed);
      if (module) return { path: prefix, value: module };
      value = readBinding(value, key);
    } else {
      const own = kindOf(value) === "object" && !isOpaque(value) && Object.getOwnPropertyDescriptor(value, key);
      if (!own || !("value" in own) || needsItsHolder(own.value)) break;
      value = own.value;
    }
  }
  // An import of one of these looks like any constant, but it is meant to tell the thread that reads it.
  const name = path[depth - 1];
  if ((name === "threadId" && value === threadId) || (name === "isMainThread" && value === isMainThread)) {
    value = new WorkersOwn({ loader: "require", module: "node:worker_threads", path: [name] });
  }
  return { path: path.slice(0, depth), value };
}

function startsWith(path: Path, prefix: Path): boolean {
  return prefix.every((key, depth) => key === path[depth]);
}

/**
 * @param isOpaque tells objects that must be sent whole
 * @param given values that are not in any scope, such as an arrow function's `this`
 */
export function resolveCaptures(
  paths: readonly (readonly string[])[],
  scopes: readonly object[],
  isOpaque: (value: object) => boolean,
  given: (name: string) => { value: unknown } | undefined,
): Capture[] {
  const captures: Capture[] = [];
  for (const path of paths) {
    const found = given(path[0]) ?? lookUp(path, scopes);
    if (found) captures.push(narrow(path, found.value, { paths, global: scopes.at(-1) ?? globalThis, isOpaque }));
  }
  const kept: Capture[] = [];
  for (const capture of captures.sort((a, b) => a.path.length - b.path.length)) {
    if (!kept.some(({ path }) => startsWith(capture.path, path))) kept.push(capture);
  }
  return kept;
}
