// Finds the values of a function's free variables, and how little of each will do.
import { types } from "node:util";
import { isNative, isObject, kindOf, sourceOf } from "./kinds.js";
import { isNamespace, isStandardGlobal } from "./libraries.js";
import { Refusal } from "./messages.js";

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

/** Follows a path for as long as the next member means the same without the object that holds it. */
function narrow(path: readonly string[], start: unknown, global: object, isOpaque: (v: object) => boolean): Capture {
  let value = start;
  let depth = 1;
  for (; depth < path.length && isObject(value); depth++) {
    const key = path[depth];
    const isCellScope = depth === 1 && path[0] === "exports";
    if (value === global || isCellScope || (!types.isProxy(value) && isNamespace(value))) {
      const member = readBinding(value === global && isStandardGlobal(key) ? globalThis : value, key);
      // A compiler's stand-in for a CommonJS module's namespace forwards methods that need the module as `this`.
      const forwarded = value !== global && !isCellScope && Reflect.get(value, "default");
      const isMethod = isObject(forwarded) && needsItsHolder(member) && Reflect.get(forwarded, key) === member;
      if (isMethod && !types.isModuleNamespaceObject(value)) return { path: path.slice(0, depth), value: forwarded };
      value = member;
      continue;
    }
    if (types.isProxy(value) || kindOf(value) !== "object" || isOpaque(value) || key.startsWith("#")) break;
    const own = Object.getOwnPropertyDescriptor(value, key);
    if (!own || !("value" in own) || needsItsHolder(own.value)) break;
    value = own.value;
  }
  return { path: path.slice(0, depth), value };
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
    if (found) captures.push(narrow(path, found.value, scopes.at(-1) ?? globalThis, isOpaque));
  }
  const kept: Capture[] = [];
  for (const capture of captures.sort((a, b) => a.path.length - b.path.length)) {
    if (!kept.some(({ path }) => path.every((key, depth) => key === capture.path[depth]))) kept.push(capture);
  }
  return kept;
}
