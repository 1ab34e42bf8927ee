/** Sends a kind of object in its own way. What `encode` returns is shipped in turn. */
export interface Codec<T = unknown> {
  readonly name: string;
  matches(value: object): boolean;
  encode(value: T): unknown;
  decode(data: never): T | Promise<T>;
  /** For a value that changes with the frame: what to keep of it when it is a frame's result. */
  pin?(value: T): T;
}

/**
 * A graph of values as a flat list, so that its depth costs no stack. It is plain data: it survives structuredClone
 * and v8.serialize. Node 0 is an array that holds the root.
 */
export interface Parcel {
  readonly nodes: ParcelNode[];
}

export type Primitive = string | number | bigint | boolean | null | undefined;

/** A primitive, or the index of a node. */
export type Slot = Primitive | { readonly id: number };

/** A property: a value, an accessor, or the reason why it stayed with the caller. */
export type Member = Slot | { readonly get: Slot; readonly set: Slot } | { readonly withheld: string };

/** Where a worker finds its own copy of a value. */
export interface Address {
  readonly loader: "global" | "pmda" | "require" | "import";
  /** For pmda, relative to its own folder, which may be elsewhere on another host. */
  readonly module: string;
  readonly path: readonly string[];
}

/** A place in a function that changes `name`, a captured value or a part of `this`, by a property or method `key`. */
export interface Change {
  readonly name: string;
  readonly key: string | undefined;
}

export interface Code {
  /** Text that opens the expression which `source` continues. It is kept apart so that columns stay true. */
  readonly opening: string;
  readonly source: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** What the code captures, such as `["exports", "cutoff"]`. The node's `items` hold the values. */
  readonly paths: readonly (readonly string[])[];
  /** Captured variables that the code assigns to, and must not. */
  readonly locked: readonly string[];
  readonly privateNames: readonly string[];
  readonly changes: readonly Change[];
}

export type Content =
  | { kind: "object" | "map" | "set" | "error" }
  | { kind: "array"; length: number; numbers?: Float64Array }
  | { kind: "date"; time: number }
  | { kind: "regexp"; source: string; flags: string; lastIndex: number }
  | { kind: "url"; href: string }
  | { kind: "buffer"; bytes: Uint8Array; shared: boolean }
  | { kind: "view"; type: string; byteOffset: number; length: number }
  | { kind: "symbol"; description: string | undefined; registered: boolean }
  | { kind: "library"; address: Address }
  | { kind: "require"; file: string }
  | { kind: "codec"; codec: string }
  | { kind: "bound" }
  | { kind: "prototype"; owner: Slot }
  | FunctionContent;

export interface FunctionContent {
  kind: "function";
  name: string;
  /** For a class, its constructor and fields; or why they stayed with the caller. Methods are nodes of their own. */
  code: Code | { withheld: string };
  /** pmda's own closures may keep state of their own. */
  trusted: boolean;
  usesThis: boolean;
  prototype?: Slot;
}

export interface Links {
  /** The node where this one was first met, and under which key or variable: messages name values by them. */
  from: number;
  via: string | number;
  captured?: true;
  analysis?: true;
  /** Workers must not change it. */
  guarded?: true;
  /** Its prototype, unless that is the usual one for its kind. */
  parent?: Slot;
  items?: Slot[];
  keys?: Slot[];
  members?: Member[];
  /** Indices of the keys that are not enumerable. */
  hidden?: number[];
}

export type ParcelNode = Content & Links;

/** Shipped code calls its own helpers by names with this prefix. */
export const RESERVED = "$pmda_";

/** Nothing outside a class can set `#name`, so in workers it is a property under this prefix's registered symbol. */
export const PRIVATE_KEY = "pmda#";

export function idOf(member: Member): number | undefined {
  return typeof member === "object" && member !== null && "id" in member ? member.id : undefined;
}

/** The ids of the nodes that a node refers to. */
export function childrenOf(node: ParcelNode): number[] {
  const children: number[] = [];
  const add = (member: Member): void => {
    if (typeof member !== "object" || member === null) return;
    if ("id" in member) children.push(member.id);
    else if ("get" in member) [member.get, member.set].forEach(add);
  };
  add(node.parent);
  if (node.kind === "function") add(node.prototype);
  if (node.kind === "prototype") add(node.owner);
  node.items?.forEach(add);
  node.keys?.forEach(add);
  node.members?.forEach(add);
  return children;
}
