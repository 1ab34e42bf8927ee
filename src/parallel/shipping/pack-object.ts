import { types } from "node:util";
import {
  describe,
  extraKeys,
  hasHoles,
  isNumberList,
  type Kind,
  kindOf,
  prototypesOf,
  unusualPrototype,
  viewLength,
  viewType,
} from "./kinds.js";
import { followLibraryMethods, learnLineage, type Lineage } from "./lineage.js";
import { Refusal } from "./messages.js";
import { type Need, ownProperties, packMembers, privateProperty, type Property } from "./pack-members.js";
import type { Packing } from "./packing.js";
import type { Slot } from "./parcel.js";

/** From this length, an array of numbers is quicker to send as a typed array. */
const LONG = 32;

/** Describes what an object holds besides properties, and gives the keys of its properties. */
function packContent({ graph }: Packing, value: object, id: number, kind: Kind): readonly (string | symbol)[] {
  const referAll = (items: unknown[]): Slot[] => items.map((item, index) => graph.refer(item, id, index));
  switch (kind) {
    case "array": {
      const list = value as unknown[];
      const node = graph.set(id, { kind, length: list.length });
      if (hasHoles(list)) return Object.keys(list);
      if (list.length >= LONG && isNumberList(list)) Object.assign(node, { numbers: new Float64Array(list) });
      else node.items = referAll(Array.from(list));
      return extraKeys(list);
    }
    case "view": {
      const view = value as Uint8Array;
      const items = [graph.refer(view.buffer, id, "")];
      graph.set(id, { kind, type: viewType(view), byteOffset: view.byteOffset, length: viewLength(view), items });
      return types.isDataView(view) ? [] : extraKeys(view);
    }
    case "buffer":
      graph.set(id, { kind, bytes: new Uint8Array(value as ArrayBuffer), shared: types.isSharedArrayBuffer(value) });
      return [];
    case "map": {
      const items = [...Map.prototype.entries.call(value)].flatMap(([key, item], index) => [
        graph.refer(key, id, index),
        graph.refer(item, id, typeof key === "string" || typeof key === "number" ? key : index),
      ]);
      graph.set(id, { kind, items });
      break;
    }
    case "set":
      graph.set(id, { kind, items: referAll([...Set.prototype.values.call(value)]) });
      break;
    case "date":
      graph.set(id, { kind, time: (value as Date).getTime() });
      break;
    case "regexp": {
      const { source, flags, lastIndex } = value as RegExp;
      graph.set(id, { kind, source, flags, lastIndex });
      return Object.keys(value);
    }
    case "url":
      graph.set(id, { kind, href: (value as URL).href });
      return [];
    case "error":
      graph.set(id, { kind });
      return Reflect.ownKeys(value).filter((key) => key !== "stack");
  }
  return Reflect.ownKeys(value);
}

/** How much workers need a member of an analysis, or of one of its classes. */
export function needInAnalysis(packing: Packing, name: string): Need {
  if (packing.options.callerOnly.includes(name)) return "never";
  const word = new RegExp(`\\.${name.replace(/[^\w#]/g, ".")}\\b`);
  const lineages = [...packing.lineages.values()];
  const usersOwn = lineages.some((l) => word.test(l.userSource)) && !lineages.some((l) => word.test(l.librarySource));
  return usersOwn && !/^(toString|valueOf|toJSON)$/.test(name) ? "byName" : "ifPossible";
}

function privateFields(packing: Packing, value: object, lineage: Lineage): Property[] {
  const { userPrivates, libraryPrivates } = lineage;
  if (userPrivates.length === 0) return [];
  const names = [...userPrivates, ...libraryPrivates];
  const twice = userPrivates.find((name) => names.indexOf(name) !== names.lastIndexOf(name));
  if (twice) throw new Refusal(`two of its classes have a private \`${twice}\``, "Rename one of them.");
  const fields = packing.inspector.privateFields(value).filter(([name]) => userPrivates.includes(name));
  return fields.map(([name, field]) => privateProperty(name, { value: field }));
}

/** An analysis keeps the outcome of its run beside itself, behind getters. Its copy gets that as plain properties. */
function runState({ options }: Packing, value: object, { libraryPrototypes }: Lineage): Property[] {
  const base = libraryPrototypes.findLast((link) => options.entryPoints.some((name) => Object.hasOwn(link, name)));
  if (!base || !options.entryPoints.every((name) => name in value)) return [];
  const isInherited = (key: string | symbol): boolean =>
    [value, ...prototypesOf(value)].find((link) => Object.hasOwn(link, key)) === base;
  const getters = ownProperties(base).filter(({ key, descriptor }) => descriptor.get && isInherited(key));
  return getters.map(({ key }) => ({ key, descriptor: {}, read: () => Reflect.get(value, key) }));
}

function packInstance(packing: Packing, value: object, id: number, kind: Kind, lineage: Lineage): void {
  const isAnalysis = packing.analyses.has(value);
  if (lineage.isNodes) throw new Refusal(`it is ${describe(value)}, which belongs to this thread`);
  const properties = ownProperties(value, packContent(packing, value, id, kind));
  const hasOwnSymbols = properties.some(({ key }) => typeof key === "symbol" && Symbol.keyFor(key) === undefined);
  const isOpaque = lineage.libraryPrivates.length > 0 || (hasOwnSymbols && lineage.librarySource !== "");
  if (isOpaque && !isAnalysis) throw new Refusal(`it is ${describe(value)}, whose library keeps its state private`);
  const state = runState(packing, value, lineage);
  const needOf = (name: string): Need => {
    const need = isAnalysis ? needInAnalysis(packing, name) : lineage.userSource ? "ifPossible" : "always";
    return need !== "never" && state.some(({ key }) => key === name) ? "byName" : need;
  };
  if (isAnalysis) followLibraryMethods(packing, lineage);
  packMembers(packing, id, [...properties, ...privateFields(packing, value, lineage), ...state], needOf);
}

export function packObject(packing: Packing, value: object, id: number): void | Promise<void> {
  const kind = kindOf(value);
  if (!kind) {
    if (!types.isPromise(value)) throw new Refusal(`it is ${describe(value)}`);
    throw new Refusal("it is a Promise", "Await it first, and use its value.");
  }
  const prototype = unusualPrototype(value, kind);
  if (prototype !== undefined) packing.graph.nodes[id].parent = packing.graph.refer(prototype, id, "");
  if (!prototype) return packMembers(packing, id, ownProperties(value, packContent(packing, value, id, kind)));
  const known = packing.lineages.get(prototype);
  if (known) return packInstance(packing, value, id, kind, known);
  return learnLineage(packing, value).then((lineage) => packInstance(packing, value, id, kind, lineage));
}
