import { isObject, sameItems } from "./kinds.js";
import { isNamespace } from "./libraries.js";

import type { Packing } from "./packing.js";
import { type Member, PRIVATE_KEY } from "./parcel.js";

export interface Property {
  readonly key: string | symbol;
  readonly descriptor: { value?: unknown; get?: unknown; set?: unknown; enumerable?: boolean };
  /** Gives the value, if that is worth doing only when it is needed. */
  readonly read?: () => unknown;
}

/** Always sent; sent if it can be; sent only if workers' code names it; never sent. */
export type Need = "always" | "ifPossible" | "byName" | "never";

export function ownProperties(
  holder: object,
  keys: readonly (string | symbol)[] = Reflect.ownKeys(holder),
): Property[] {
  const live = isNamespace(holder);
  return keys.map((key) => {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor;
    return {
      key,
      descriptor: live ? { value: Reflect.get(holder, key), enumerable: descriptor.enumerable } : descriptor,
    };
  });
}

export function privateProperty(name: string, descriptor: Property["descriptor"]): Property {
  return { key: Symbol.for(PRIVATE_KEY + name.slice(1)), descriptor };
}

function keyName(key: string | symbol): string {
  if (typeof key === "string") return key;
  return key.description?.startsWith(PRIVATE_KEY) ? `#${key.description.slice(PRIVATE_KEY.length)}` : String(key);
}

function staysBehind(name: string): string {
  return (
    `\`this.${name}\` stays with the caller, so workers cannot use it, and a change to it would be lost. ` +
    "Return the value from each frame instead, and use it in conclude()."
  );
}

/** Describes the properties of node `id`. Those that are not always needed keep their place in the order of keys. */
export function packMembers(
  packing: Packing,
  id: number,
  properties: Property[],
  needOf?: (name: string) => Need,
): void {
  if (properties.length === 0) return;
  const { graph } = packing;
  const node = graph.nodes[id];
  const holder = graph.originals[id] as object;
  const members: Member[] = (node.members = []);
  const keys = properties.map(({ key }) => graph.refer(key, id, ""));
  // Records in a long list share one list of keys.
  const previous = graph.nodes[id - 1]?.keys;
  node.keys = previous && sameItems(previous, keys) ? previous : keys;
  properties.forEach(({ key, descriptor, read }, index) => {
    const name = keyName(key);
    const { value, get, set } = descriptor;
    for (const method of [value, get, set]) {
      if (typeof method === "function" && !packing.homes.has(method)) packing.homes.set(method, holder);
    }
    const send = (): void => {
      if (get || set) members[index] = { get: graph.refer(get, id, name), set: graph.refer(set, id, name) };
      else if (!read) members[index] = graph.refer(value, id, name);
      else {
        try {
          members[index] = graph.refer(read(), id, name);
        } catch (error) {
          withhold((error as Error).message);
        }
      }
    };
    const withhold = (reason?: string): void => void (members[index] = { withheld: reason ?? staysBehind(name) });
    const need = needOf?.(name) ?? "always";
    if (!descriptor.enumerable || need === "never") (node.hidden ??= []).push(index);
    members.push(undefined);
    if (need === "never") withhold();
    else if (need === "always" || !(get || set || read || isObject(value))) send();
    else graph.offer({ name, onlyByName: need === "byName", send, withhold });
  });
}
