// What the classes of an instance mean for sending it.
import { builtinName, ownerOf, privateNamesIn, prototypesOf, sourceOf } from "./kinds.js";
import { isBuiltIn, originOf } from "./libraries.js";
import type { Packing } from "./packing.js";
import type { Address } from "./parcel.js";
import { syntaxOf } from "./syntax.js";

export interface Lineage {
  /** The text of its classes that are sent as source, and of those that workers load for themselves. */
  userSource: string;
  librarySource: string;
  readonly libraryPrototypes: object[];
  /** It is one of Node's own objects, such as a stream or a timer. */
  isNodes: boolean;
  readonly userPrivates: string[];
  readonly libraryPrivates: string[];
}

export async function learnLineage(packing: Packing, instance: object): Promise<Lineage> {
  const lineage: Lineage = {
    userSource: "",
    librarySource: "",
    libraryPrototypes: [],
    isNodes: false,
    userPrivates: [],
    libraryPrivates: [],
  };
  let address: Address | undefined;
  for (const prototype of prototypesOf(instance)) {
    const owner = ownerOf(prototype);
    if (!owner || builtinName(prototype)) continue;
    const source = sourceOf(owner);
    // What a class of pmda's extends is pmda's too, exported or not.
    if (address?.loader !== "pmda") address = await packing.locate(owner);
    if (address ? isBuiltIn(address) : originOf(packing.factsOf(owner).file) === "node") {
      lineage.isNodes = true;
    } else if (address) {
      lineage.librarySource += source;
      lineage.libraryPrototypes.push(prototype);
      lineage.libraryPrivates.push(...privateNamesIn(source));
    } else {
      lineage.userSource += source;
      lineage.userPrivates.push(...[...syntaxOf(source).privateNames].map((name) => `#${name}`));
    }
  }
  packing.lineages.set(Object.getPrototypeOf(instance), lineage);
  return lineage;
}

const mentions = new WeakMap<object, string[]>();

/** The members of `this` that a library's method names. Its text is only scanned, so no parser need be loaded. */
function membersNamedBy(method: object): string[] {
  let names = mentions.get(method);
  if (!names) {
    const found = sourceOf(method).match(/(?<=\b(this|super)\.)[\w$]+|\{[^{}]*\}(?= = this;)/g) ?? [];
    mentions.set(method, (names = found.flatMap((text) => text.match(/[\w$]+/g) ?? [])));
  }
  return names;
}

/** Follows calls through the methods that an analysis inherits from pmda, to the members that they need. */
export function followLibraryMethods({ graph, options }: Packing, { libraryPrototypes }: Lineage): void {
  for (const prototype of libraryPrototypes) {
    for (const name of Object.getOwnPropertyNames(prototype)) {
      const { value, get } = Object.getOwnPropertyDescriptor(prototype, name) as PropertyDescriptor;
      const method: unknown = value ?? get;
      if (typeof method !== "function" || name === "constructor" || options.callerOnly.includes(name)) continue;
      const send = (): void => membersNamedBy(method).forEach((member) => graph.mention(member));
      graph.offer({ name, onlyByName: true, send, withhold: () => {} });
    }
  }
}
