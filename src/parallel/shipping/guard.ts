// Makes a worker's changes to its copies errors. Objects are frozen. Typed arrays cannot be, and a frozen array is
// several times slower to read, so those are compared with the parcel when a block ends.
import { types } from "node:util";
import { ShippingError } from "../../support/errors.js";
import { changeError, functionLabel, nameOf } from "./messages.js";
import { type Change, idOf, type ParcelNode, PRIVATE_KEY } from "./parcel.js";

const DATE_SETTERS = Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith("set"));
const CHANGING_METHODS: Partial<Record<ParcelNode["kind"], string[]>> = {
  map: ["set", "delete", "clear"],
  set: ["add", "delete", "clear"],
  date: DATE_SETTERS,
};
const FROZEN_WRITE =
  /^Cannot (?:assign to read only property '(.*?)' of|(?:add|define) property (.*), object is not|(?:delete|remove) property '(.*?)' of|redefine property: (.*))/s;

export class Guard {
  private values: readonly unknown[] = [];
  private readonly compared: number[] = [];
  private readonly changes: (Change & { readonly id: number })[] = [];
  /** Kept, in case the user's code catches it. */
  private refused: ShippingError | undefined;

  constructor(private readonly nodes: readonly ParcelNode[]) {
    nodes.forEach((node, id) => {
      if (node.kind !== "function" || "withheld" in node.code) return;
      for (const change of node.code.changes) this.changes.push({ ...change, id });
    });
  }

  protect(values: readonly unknown[]): void {
    this.values = values;
    const lastName = (path: string | number): string | undefined => String(path).split(".").at(-1);
    const suspects = new Set(this.changes.map(({ name }) => lastName(name)));
    this.nodes.forEach((node, id) => {
      if (!node.guarded) return;
      const value = values[id] as object;
      for (const method of CHANGING_METHODS[node.kind] ?? []) {
        Object.defineProperty(value, method, { value: () => this.refuse(nameOf(this.nodes, id)) });
      }
      const isSuspect = typeof node.via === "string" && node.kind === "array" && suspects.has(lastName(node.via));
      if (
        node.kind === "buffer" ||
        node.kind === "url" ||
        (node.kind === "array" && node.items?.length !== 0 && !isSuspect)
      ) {
        this.compared.push(id);
      } else if (/^(object|array|map|set|date|error|function|bound)$/.test(node.kind)) Object.freeze(value);
    });
  }

  refuse(name: string): never {
    throw (this.refused = changeError(name));
  }

  checkUnchanged(): void {
    const { refused } = this;
    this.refused = undefined;
    if (refused) throw refused;
    const changed = this.compared.find((id) => !this.isUnchanged(id));
    if (changed !== undefined) throw changeError(nameOf(this.nodes, changed));
  }

  /** Turns the engine's complaint about a frozen object into one that says what to do. Other errors pass. */
  explain(error: unknown): unknown {
    if (!types.isNativeError(error) || error.name !== "TypeError") return error;
    const match = FROZEN_WRITE.exec(error.message);
    if (!match) return error;
    const key = (match.slice(1).find(Boolean) ?? "").replace(new RegExp(`^Symbol\\(${PRIVATE_KEY}(.*)\\)$`), "#$1");
    const frames = (error.stack ?? "").split("\n").filter((line) => /^\s+at /.test(line));
    const name = this.nameOfChange(key, frames) ?? this.nameOfHolder(key, error.message);
    if (name === undefined) return error;
    const explained = changeError(name, error);
    explained.stack = [`${explained.name}: ${explained.message}`, ...frames].join("\n");
    return explained;
  }

  /** Looks for the write in the text of the function that threw. */
  private nameOfChange(key: string, frames: string[]): string | undefined {
    const method = /^\s+at Array\.(\w+) /.exec(frames[0] ?? "")?.[1];
    const frame = frames[method ? 1 : 0] ?? "";
    const line = Number(/:(\d+):\d+\)?$/.exec(frame)?.[1]) - 1;
    const here = this.changes.filter(({ id }) => {
      const { code } = this.nodes[id] as ParcelNode & { kind: "function" };
      return "source" in code && line >= code.line && line < code.line + code.source.split("\n").length;
    });
    const exact = here.filter((change) => change.key === (method ?? key));
    const found = exact.length > 0 || method ? exact : here.filter((change) => change.key === undefined);
    const names = new Set(found.map(({ name, id }) => `\`${name}\` in ${functionLabel(this.nodes, id)}`));
    return names.size > 0 ? [...names].join(" or ") : undefined;
  }

  /** For a write through an alias: the frozen objects that could have refused it. */
  private nameOfHolder(key: string, message: string): string | undefined {
    const isIndex = /^(\d+|length)$/.test(key);
    const isNew = /^Cannot (add|define)/.test(message);
    const holders: number[] = [];
    this.nodes.forEach((node, id) => {
      if (!node.guarded || id === 0 || !Object.isFrozen(this.values[id])) return;
      const fits =
        node.kind === "array" ? isIndex : node.kind === "object" && (isNew ? !isIndex : node.keys?.includes(key));
      if (fits) holders.push(id);
    });
    if (holders.length === 0) return undefined;
    const what = isIndex ? "an element" : `\`${key}\``;
    return `${what} of ${holders.length > 3 ? "a captured value" : holders.map((id) => nameOf(this.nodes, id)).join(" or ")}`;
  }

  private isUnchanged(id: number): boolean {
    const node = this.nodes[id];
    const value = this.values[id];
    if (node.kind === "buffer") return Buffer.compare(new Uint8Array(value as ArrayBuffer), node.bytes) === 0;
    if (node.kind === "url") return (value as URL).href === node.href;
    if (node.kind !== "array") return true;
    const list = value as unknown[];
    if (list.length !== node.length) return false;
    const slots = node.numbers ?? node.items;
    if (!slots) return Object.keys(list).length === (node.keys?.length ?? 0) && this.hasSameMembers(node, list);
    for (let i = 0; i < slots.length; i++) {
      const slot = slots[i];
      if (!Object.is(list[i], typeof slot === "object" && slot !== null ? this.values[slot.id] : slot)) return false;
    }
    return this.hasSameMembers(node, list);
  }

  private hasSameMembers({ keys = [], members = [] }: ParcelNode, value: object): boolean {
    return members.every((member, index) => {
      const id = idOf(member);
      return Object.is(Reflect.get(value, keys[index] as string), id === undefined ? member : this.values[id]);
    });
  }
}
