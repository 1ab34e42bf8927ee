// Copies data by way of a flat tape: a tag for each value, with its numbers and other parts in lists of their own.
// Objects are numbered as they are met and filled in that order, so depth costs no stack and cycles need no care.
import { types } from "node:util";
import {
  bytesOf,
  extraKeys,
  hasHoles,
  isNumberList,
  isObject,
  type Kind,
  kindOf,
  makeView,
  sameItems,
  unusualPrototype,
  viewType,
} from "./kinds.js";

export interface Tape {
  readonly tags: ArrayLike<number>;
  readonly numbers: ArrayLike<number>;
  readonly parts: readonly unknown[];
  readonly shapes: readonly Shape[];
}

/** What objects of one layout have in common. */
interface Shape {
  readonly kind: Kind;
  readonly prototype: unknown;
  readonly keys: readonly PropertyKey[];
}

/** How to write what is not plain data. Its tokens come back to the reader's `resolve`. */
export interface Tokens {
  /** A token if the value must not be copied. `kind` is undefined if it cannot be. */
  forValue(value: object | symbol, kind: Kind | undefined): unknown;
  forPrototype(prototype: object): unknown;
}

const enum Tag {
  Number,
  Primitive,
  Seen,
  Token,
  Object,
}

const ERROR_KEYS = ["stack", "message", "cause", "errors"];

function keysOf(value: object, kind: Kind, isInstance: boolean): readonly PropertyKey[] {
  if (kind === "array") return hasHoles(value as unknown[]) ? Object.keys(value) : extraKeys(value as unknown[]);
  if (kind === "view") return types.isDataView(value) ? [] : extraKeys(value as Uint8Array);
  if (kind === "url") return [];
  return isInstance && kind !== "regexp" ? Reflect.ownKeys(value) : Object.keys(value);
}

/** All that is needed to make an object of a kind that has no children. */
function leafOf(value: object, kind: Kind): unknown {
  if (kind === "view") return [viewType(value as Uint8Array), bytesOf(value as Uint8Array).slice()];
  if (kind === "buffer") return new Uint8Array(value as ArrayBuffer).slice();
  if (kind === "regexp") return [(value as RegExp).source, (value as RegExp).flags];
  return kind === "date" ? (value as Date).getTime() : (value as URL).href;
}

export function writeTape(root: unknown, tokens: Tokens): Tape {
  const tags: number[] = [];
  const numbers: number[] = [];
  const parts: unknown[] = [];
  const shapes: Shape[] = [];
  const prototypes: unknown[] = [];
  const ids = new Map<unknown, number>();
  const objects: unknown[] = [];
  const layouts: number[] = [];

  /** Results repeat a few layouts, so the latest ones are enough to search. */
  const shapeOf = (value: object, kind: Kind): number => {
    const prototype = unusualPrototype(value, kind);
    const keys = keysOf(value, kind, !!prototype);
    for (let i = shapes.length - 1; i >= 0 && i >= shapes.length - 16; i--) {
      if (shapes[i].kind === kind && prototypes[i] === prototype && sameItems(shapes[i].keys, keys)) return i;
    }
    prototypes.push(prototype);
    return shapes.push({ kind, prototype: prototype && tokens.forPrototype(prototype), keys }) - 1;
  };

  const write = (value: unknown): void => {
    if (typeof value === "number") return void (tags.push(Tag.Number), numbers.push(value));
    if (!isObject(value) && typeof value !== "symbol") return void (tags.push(Tag.Primitive), parts.push(value));
    const id = ids.get(value);
    if (id !== undefined) return void (tags.push(Tag.Seen), numbers.push(id));
    ids.set(value, objects.push(value) - 1);
    const kind = typeof value === "symbol" ? undefined : kindOf(value);
    const token = tokens.forValue(value, kind);
    if (token !== undefined || kind === undefined)
      return void (tags.push(Tag.Token), parts.push(token), layouts.push(-1));
    const layout = shapeOf(value as object, kind);
    tags.push(Tag.Object);
    numbers.push(layout);
    layouts.push(layout);
    if (!(kind in CONTAINERS)) parts.push(leafOf(value as object, kind));
  };

  write(root);
  for (let id = 0; id < objects.length; id++) {
    if (layouts[id] < 0) continue;
    const value = objects[id] as Record<PropertyKey, unknown>;
    const { kind, keys } = shapes[layouts[id]];
    if (kind === "array") {
      const list = objects[id] as unknown[];
      const allNumbers = isNumberList(list);
      const count = allNumbers || !hasHoles(list) ? list.length : 0;
      numbers.push(list.length, allNumbers ? -1 : count);
      if (allNumbers) for (let i = 0; i < count; i++) numbers.push(list[i]);
      else for (let i = 0; i < count; i++) write(list[i]);
    } else if (kind === "map" || kind === "set") {
      const collection = objects[id] as Map<unknown, unknown>;
      numbers.push(collection.size);
      if (kind === "set") Set.prototype.forEach.call(collection, (item) => write(item));
      else Map.prototype.forEach.call(collection, (item, key) => (write(key), write(item)));
    }
    for (let i = 0; i < keys.length; i++) write(value[keys[i]]);
  }
  return { tags, numbers, parts, shapes };
}

const CONTAINERS: Partial<Record<Kind, () => object>> = {
  object: () => ({}),
  array: () => [],
  map: () => new Map(),
  set: () => new Set(),
  error: () => new Error(),
};

function makeLeaf(kind: Kind, leaf: unknown): object {
  if (kind === "date") return new Date(leaf as number);
  if (kind === "url") return new URL(leaf as string);
  if (kind === "regexp") return new RegExp(...(leaf as [string, string]));
  const [type, bytes] = kind === "view" ? (leaf as [string, Uint8Array]) : [undefined, leaf as Uint8Array];
  // v8.deserialize gives views of the whole message.
  const { buffer } = bytes.byteLength === bytes.buffer.byteLength ? bytes : bytes.slice();
  return type ? makeView(type, buffer, 0) : buffer;
}

export function readTape({ tags, numbers, parts, shapes }: Tape, resolve: (token: unknown) => unknown): unknown {
  const objects: unknown[] = [];
  const layouts: number[] = [];
  const prototypes = shapes.map(
    ({ prototype }) => (prototype ? resolve(prototype) : prototype) as object | null | undefined,
  );
  // Assigning would run an inherited setter, such as that of `__proto__`.
  const mustDefine = shapes.map(({ keys }, i) => keys.some((key) => key in (prototypes[i] ?? Object.prototype)));
  let tag = 0;
  let number = 0;
  let part = 0;

  const make = (layout: number): object => {
    const { kind } = shapes[layout];
    const prototype = prototypes[layout];
    if (kind === "object" && prototype !== undefined) return Object.create(prototype);
    const value = CONTAINERS[kind]?.() ?? makeLeaf(kind, parts[part++]);
    return prototype === undefined ? value : Object.setPrototypeOf(value, prototype);
  };

  const read = (): unknown => {
    const next = tags[tag++];
    if (next === Tag.Number) return numbers[number++];
    if (next === Tag.Primitive) return parts[part++];
    if (next === Tag.Seen) return objects[numbers[number++]];
    const layout = next === Tag.Token ? -1 : numbers[number++];
    const value = layout < 0 ? resolve(parts[part++]) : make(layout);
    layouts.push(layout);
    objects.push(value);
    return value;
  };

  const root = read();
  for (let id = 0; id < objects.length; id++) {
    const layout = layouts[id];
    if (layout < 0) continue;
    const value = objects[id] as Record<PropertyKey, unknown>;
    const { kind, keys } = shapes[layout];
    if (kind === "array") {
      const list = objects[id] as unknown[];
      const length = numbers[number++];
      const count = numbers[number++];
      if (count < 0) for (let i = 0; i < length; i++) list[i] = numbers[number++];
      else for (let i = 0; i < count; i++) list[i] = read();
      if (list.length !== length) list.length = length;
    } else if (kind === "map") {
      for (let left = numbers[number++]; left > 0; left--) Map.prototype.set.call(value, read(), read());
    } else if (kind === "set") {
      for (let left = numbers[number++]; left > 0; left--) Set.prototype.add.call(value, read());
    }
    for (let i = 0; i < keys.length; i++) {
      if (!mustDefine[layout] && kind !== "error") value[keys[i]] = read();
      else {
        const enumerable = kind !== "error" || !ERROR_KEYS.includes(keys[i] as string);
        Object.defineProperty(value, keys[i], { value: read(), enumerable, writable: true, configurable: true });
      }
    }
  }
  return root;
}
