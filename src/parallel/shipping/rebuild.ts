// Makes the values of a parcel: first an empty shell for each node, then their contents, children first.
import { createRequire } from "node:module";
import { types } from "node:util";
import { ShippingError } from "../../support/errors.js";
import { TextCache } from "./cache.js";
import { compile, type Compiled } from "./compile.js";
import type { Guard } from "./guard.js";
import { makeView } from "./kinds.js";
import { loadAddress } from "./libraries.js";
import { functionLabel, nameOf } from "./messages.js";
import {
  childrenOf,
  type Codec,
  type FunctionContent,
  idOf,
  type Links,
  type ParcelNode,
  type Slot,
} from "./parcel.js";

type Callable = (...args: unknown[]) => unknown;

const UNMADE = Symbol("unmade");
/** Reusing accessors lets the engine give each run's objects the same fast layout. */
const withheldAccessors = new TextCache<PropertyDescriptor>();

function withheld(reason: string): PropertyDescriptor {
  return withheldAccessors.get(reason, () => {
    const refuse = (): never => {
      throw new ShippingError(reason);
    };
    return { get: refuse, set: refuse };
  });
}

function withheldClass(reason: string): object {
  return function Withheld(): never {
    throw new ShippingError(reason);
  };
}

export class Rebuilder {
  readonly values: unknown[];
  private readonly compiled = new Map<number, Compiled>();
  private readonly boundParts = new Map<number, unknown[]>();

  constructor(
    private readonly nodes: readonly ParcelNode[],
    private readonly codecs: readonly Codec[],
    private readonly guard: Guard,
  ) {
    this.values = new Array<unknown>(nodes.length).fill(UNMADE);
  }

  async rebuild(): Promise<void> {
    const { nodes, values } = this;
    for (let id = 0; id < nodes.length; id++) {
      const node = nodes[id];
      if (node.kind === "library") values[id] = (await loadAddress(node.address)).value;
    }
    // Only a cycle through a codec's value makes a node wait, and then so must the data that holds that node.
    const waiting = new Set<number>();
    const isCode = (id: number): boolean => nodes[id].kind === "function" || nodes[id].kind === "bound";
    const isUndecoded = (id: number): boolean => nodes[id].kind === "codec" && values[id] === UNMADE;
    for (let order = this.childrenFirst(); order.length > 0; order = [...waiting]) {
      const waitedBefore = waiting.size;
      waiting.clear();
      for (const id of order) {
        const node = nodes[id];
        const blocks = (child: number): boolean =>
          isUndecoded(child) || (waiting.has(child) && !isCode(child) && !isCode(id));
        if (childrenOf(node).some(blocks)) waiting.add(id);
        else if (node.kind === "codec")
          values[id] = await this.codec(node.codec).decode(this.read(node.items?.[0]) as never);
        else this.fill(id, node);
      }
      if (waiting.size > 0 && waiting.size === waitedBefore) {
        const name = nameOf(nodes, [...waiting].find(isUndecoded) as number);
        throw new ShippingError(`${name} cannot be rebuilt in a worker, because it is made from itself.`);
      }
    }
  }

  private codec(name: string): Codec {
    const codec = this.codecs.find((candidate) => candidate.name === name);
    if (!codec) throw new ShippingError(`This worker has no codec for ${name}.`);
    return codec;
  }

  private childrenFirst(): number[] {
    const order: number[] = [];
    const seen = new Uint8Array(this.nodes.length);
    const stack = [0];
    for (let id; (id = stack.pop()) !== undefined;) {
      if (id < 0) order.push(~id);
      if (id < 0 || seen[id]) continue;
      seen[id] = 1;
      stack.push(~id);
      for (const child of childrenOf(this.nodes[id])) if (!seen[child]) stack.push(child);
    }
    return order;
  }

  private read(slot: Slot): unknown {
    return typeof slot === "object" && slot !== null ? this.shell(slot.id) : slot;
  }

  private shell(id: number): unknown {
    if (this.values[id] === UNMADE) this.values[id] = this.makeShell(id, this.nodes[id]);
    return this.values[id];
  }

  private makeShell(id: number, node: ParcelNode): unknown {
    switch (node.kind) {
      case "object":
        return node.parent === undefined ? {} : Object.create(this.read(node.parent) as object | null);
      case "array":
        return [];
      case "map":
        return new Map();
      case "set":
        return new Set();
      case "error":
        return new Error();
      case "date":
        return new Date(node.time);
      case "url":
        return new URL(node.href);
      case "regexp":
        return Object.assign(new RegExp(node.source, node.flags), { lastIndex: node.lastIndex });
      case "symbol":
        return node.registered ? Symbol.for(node.description as string) : Symbol(node.description);
      case "buffer": {
        const { bytes, shared, guarded } = node;
        if (shared && !guarded && types.isSharedArrayBuffer(bytes.buffer)) return bytes.buffer;
        const buffer = new (shared ? SharedArrayBuffer : ArrayBuffer)(bytes.length);
        new Uint8Array(buffer).set(bytes);
        return buffer;
      }
      case "view":
        return makeView(node.type, this.read(node.items?.[0]) as ArrayBuffer, node.byteOffset, node.length);
      case "require":
        return createRequire(node.file);
      case "prototype":
        return (this.read(node.owner) as Callable).prototype;
      case "function":
        return this.makeFunction(id, node);
      default: {
        const parts: unknown[] = [];
        this.boundParts.set(id, parts);
        return function bound(...args: unknown[]): unknown {
          const [target, receiver, ...first] = parts as [Callable, unknown, ...unknown[]];
          return new.target ? Reflect.construct(target, [...first, ...args]) : target.call(receiver, ...first, ...args);
        };
      }
    }
  }

  private makeFunction(id: number, { code, name, parent }: FunctionContent & Links): object {
    const refuse = (variable: string): never =>
      this.guard.refuse(`\`${variable}\` in ${functionLabel(this.nodes, id)}`);
    if (!("withheld" in code)) this.compiled.set(id, compile(code, this.read(parent) ?? null, refuse));
    const fn = "withheld" in code ? withheldClass(code.withheld) : (this.compiled.get(id) as Compiled).fn;
    return Object.defineProperty(fn, "name", { value: name });
  }

  private fill(id: number, node: ParcelNode): void {
    const target = this.shell(id) as object;
    const items = node.items?.map((slot) => this.read(slot)) ?? [];
    if (node.kind === "array") {
      const list = target as unknown[];
      const source = node.numbers ?? items;
      for (let i = 0; i < source.length; i++) list.push(source[i]);
      list.length = node.length;
    } else if (node.kind === "map") {
      for (let i = 0; i < items.length; i += 2) (target as Map<unknown, unknown>).set(items[i], items[i + 1]);
    } else if (node.kind === "set") {
      for (const item of items) (target as Set<unknown>).add(item);
    } else if (node.kind === "function") {
      this.compiled.get(id)?.bind(items);
      const prototype = idOf(node.prototype);
      if (prototype !== undefined && this.nodes[prototype].kind !== "prototype") {
        Reflect.set(target, "prototype", this.shell(prototype));
      }
    } else if (node.kind === "bound") {
      this.boundParts.get(id)?.push(...items);
    }
    if (node.parent !== undefined) Object.setPrototypeOf(target, this.read(node.parent) as object | null);
    node.members?.forEach((member, index) => {
      const key = this.read(node.keys?.[index]) as PropertyKey;
      const enumerable = !node.hidden?.includes(index);
      if (typeof member === "object" && member !== null && !("id" in member)) {
        const { get, set } =
          "withheld" in member ? withheld(member.withheld) : { get: this.read(member.get), set: this.read(member.set) };
        Object.defineProperty(target, key, { get, set, enumerable, configurable: true } as PropertyDescriptor);
      } else if (enumerable && !(key in target)) (target as Record<PropertyKey, unknown>)[key] = this.read(member);
      else
        Object.defineProperty(target, key, {
          value: this.read(member),
          writable: true,
          enumerable,
          configurable: true,
        });
    });
  }
}
