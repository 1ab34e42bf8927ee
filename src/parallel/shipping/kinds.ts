// Sorts values without instanceof, since they may come from another vm context.
import { inspect, isDeepStrictEqual, types } from "node:util";

export type Kind = "object" | "array" | "map" | "set" | "date" | "regexp" | "error" | "view" | "buffer" | "url";

/** Up to this length, listing an array's keys is the quickest way to find those that are not indices. */
const SHORT = 256;
/** The same for a typed array, which can instead be compared with a bare view of its memory. */
const FEW = 8;
const NO_KEYS: readonly string[] = [];
const builtinNames = new WeakMap<object, string | undefined>();

export function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

export function sourceOf(fn: object): string {
  return Function.prototype.toString.call(fn);
}

export function isNative(fn: unknown): boolean {
  return typeof fn === "function" && sourceOf(fn).endsWith("{ [native code] }");
}

/** An own property's value, without running a getter. */
export function ownValue(holder: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(holder, key)?.value;
}

export function functionName(fn: object): string {
  const name = ownValue(fn, "name");
  return typeof name === "string" ? name : "";
}

/** The class or function whose `prototype` this is. */
export function ownerOf(prototype: object): object | undefined {
  const owner = ownValue(prototype, "constructor");
  return typeof owner === "function" && ownValue(owner, "prototype") === prototype ? owner : undefined;
}

export function prototypesOf(value: object): object[] {
  const chain: object[] = [];
  for (let link = Object.getPrototypeOf(value); link; link = Object.getPrototypeOf(link)) chain.push(link);
  return chain;
}

/** "Object", "Map", "Promise" and so on for the engine's own prototypes. */
export function builtinName(prototype: object): string | undefined {
  if (!builtinNames.has(prototype)) {
    const owner = ownerOf(prototype);
    const iterator = isNative(ownValue(prototype, "next")) ? "Iterator" : undefined;
    builtinNames.set(prototype, owner && isNative(owner) ? functionName(owner) : iterator);
  }
  return builtinNames.get(prototype);
}

/** Undefined for what has state that cannot be read, such as a function, a promise or a WeakMap. */
export function kindOf(value: object): Kind | undefined {
  if (typeof value === "function") return undefined;
  if (Array.isArray(value)) return "array";
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return "object";
  if (ArrayBuffer.isView(value)) return "view";
  if (prototype === URL.prototype) return "url";
  let base: string | undefined;
  for (let link = prototype; link && base === undefined; link = Object.getPrototypeOf(link)) base = builtinName(link);
  if (base === undefined || base === "Object") return "object";
  if (types.isMap(value)) return "map";
  if (types.isSet(value)) return "set";
  if (types.isDate(value)) return "date";
  if (types.isRegExp(value)) return "regexp";
  if (types.isAnyArrayBuffer(value)) return "buffer";
  return base.endsWith("Error") ? "error" : undefined;
}

/** A value's prototype, or undefined where a new value of its kind has the right one already. */
export function unusualPrototype(value: object, kind: Kind): object | null | undefined {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === Array.prototype) return undefined;
  if (prototype === null || kind === "error") return prototype;
  return prototype === Buffer.prototype || kind === "url" || builtinName(prototype) ? undefined : prototype;
}

/** The keys of an array or typed array that are not indices, found without listing a million that are. */
export function extraKeys(list: ArrayLike<unknown>): readonly string[] {
  const { length } = list;
  if (
    length > FEW &&
    ArrayBuffer.isView(list) &&
    isDeepStrictEqual(list, makeView(viewType(list), list.buffer, list.byteOffset, length))
  )
    return NO_KEYS;
  if (length > SHORT) {
    const text = inspect(list, { maxArrayLength: 0, depth: 0, customInspect: false, colors: false, showHidden: false });
    if (/more items\s+\]$/.test(text)) return NO_KEYS;
  }
  const keys = Object.keys(list);
  if (keys.length === length && (length === 0 || keys[length - 1] === String(length - 1))) return NO_KEYS;
  return keys.filter((key) => !/^(0|[1-9]\d*)$/.test(key));
}

export function isNumberList(list: readonly unknown[]): list is number[] {
  for (let i = 0; i < list.length; i++) if (typeof list[i] !== "number") return false;
  return true;
}

export function hasHoles(list: readonly unknown[]): boolean {
  for (let i = 0; i < list.length; i++) if (list[i] === undefined && !(i in list)) return true;
  return false;
}

export function viewType(view: ArrayBufferView): string {
  return Buffer.isBuffer(view) ? "Buffer" : (view as Uint8Array)[Symbol.toStringTag];
}

/** Elements, or bytes for a DataView. */
export function viewLength(view: ArrayBufferView): number {
  return types.isDataView(view) ? view.byteLength : (view as Uint8Array).length;
}

export function makeView(type: string, buffer: ArrayBufferLike, byteOffset: number, length?: number): ArrayBufferView {
  if (type === "Buffer") return Buffer.from(buffer, byteOffset, length);
  return new (Reflect.get(globalThis, type) as Uint8ArrayConstructor)(buffer, byteOffset, length);
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** The private members that a class declares, judged from its text so that no parser need be loaded. */
export function privateNamesIn(classSource: string): string[] {
  if (!classSource.startsWith("class")) return [];
  return [...new Set(classSource.match(/(?<=[\w$)\]?]\.)#[\p{ID_Start}$_][\p{ID_Continue}$]*/gu))];
}

/** "a Promise", "an EventEmitter". */
export function describe(value: object): string {
  if (types.isProxy(value)) return "a Proxy";
  if (typeof value === "function") return "a function";
  const [name] = prototypesOf(value).flatMap((link) => {
    const owner = ownerOf(link);
    return (owner && functionName(owner)) || builtinName(link) || [];
  });
  return `${/^[AEIO]/.test(name ?? "O") ? "an" : "a"} ${name ?? "Object"}`;
}

export function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
