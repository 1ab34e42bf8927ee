import { types } from "node:util";
import { checkReceivers } from "./arrow-this.js";
import { WorkersOwn } from "./captures.js";
import { Graph } from "./graph.js";
import { isObject, kindOf, ownerOf, prototypesOf, unusualPrototype } from "./kinds.js";
import { addressOf, indexBasics } from "./libraries.js";
import { Refusal } from "./messages.js";
import { Definition, packDefinition, packFunction, packPrototype } from "./pack-function.js";
import { packObject } from "./pack-object.js";
import { Packing, type PackOptions } from "./packing.js";
import { childrenOf, idOf, type Parcel, type ParcelNode } from "./parcel.js";
import { resultReceiver } from "./results.js";
import { tableCodec } from "./table-codec.js";

export type { PackOptions };

export interface Packed {
  readonly parcel: Parcel;
  /** Rebuilds what a worker's `send` made. */
  receive(sent: unknown): unknown;
}

/** From this size, a buffer's copy is put in shared memory, so that posting the parcel does not copy it again. */
const LARGE_BYTES = 1 << 16;

function packSymbol({ graph }: Packing, symbol: symbol, id: number): void {
  const { description } = symbol;
  const wellKnown = description?.replace(/^Symbol\./, "") ?? "";
  if (Reflect.get(Symbol, wellKnown) !== symbol) {
    graph.set(id, { kind: "symbol", description, registered: Symbol.keyFor(symbol) !== undefined });
  } else {
    graph.set(id, { kind: "library", address: { loader: "global", module: "", path: ["Symbol", wellKnown] } });
  }
}

function packValue(packing: Packing, value: object | symbol, id: number): void | Promise<void> {
  const { graph } = packing;
  if (typeof value === "symbol") return packSymbol(packing, value, id);
  if (value instanceof Definition) return packDefinition(packing, value, id);
  const owner = ownerOf(value) ?? packing.prototypeOwners.get(value);
  if (owner) return packPrototype(packing, value, owner, id);
  if (typeof value === "function" && (!types.isProxy(value) || "resolve" in value))
    return packFunction(packing, value, id);
  const codec = packing.codecFor(value);
  if (codec)
    return void graph.set(id, { kind: "codec", codec: codec.name, items: [graph.refer(codec.encode(value), id, "")] });
  const address = value instanceof WorkersOwn ? value.address : addressOf(value);
  if (address) return void graph.set(id, { kind: "library", address });
  if (types.isProxy(value)) throw new Refusal("it is a Proxy, whose behaviour cannot be copied");
  if (Reflect.get(Object.getOwnPropertyDescriptor(value, "globalThis") ?? {}, "value") === value) {
    throw new Refusal("it is the whole global object", "Name the property that you need, as in `globalThis.cutoff`.");
  }
  if (packing.analyses.has(value)) graph.nodes[id].analysis = true;
  return packObject(packing, value, id);
}

/** Marks all that users' code can reach, other than through a codec's value or one of pmda's own closures. */
function markGuarded(nodes: ParcelNode[]): void {
  const usersCode = (id: number | undefined): boolean => {
    const node = id === undefined ? undefined : nodes[id];
    if (node?.kind === "prototype") return usersCode(idOf(node.owner));
    return node?.kind === "function" && !node.trusted;
  };
  const usesHolder = (id: number | undefined): boolean => usersCode(id) && Reflect.get(nodes[id as number], "usesThis");
  const stack = [0];
  nodes.forEach((node, id) => {
    if (usersCode(id) || usersCode(idOf(node.parent)) || node.members?.some((m) => usesHolder(idOf(m)))) stack.push(id);
  });
  for (let id; (id = stack.pop()) !== undefined;) {
    const node = nodes[id];
    const keepsOwnState =
      node.kind === "codec" ? node.codec !== tableCodec.name : node.kind === "function" && node.trusted;
    if (node.guarded || keepsOwnState) continue;
    node.guarded = true;
    for (const child of childrenOf(node)) stack.push(child);
  }
}

/** A parcel holds copies, except of the memory that pmda itself shares with threads. */
function copyBuffers(nodes: ParcelNode[]): void {
  for (const node of nodes) {
    if (node.kind !== "buffer" || (node.shared && !node.guarded)) continue;
    const { bytes } = node;
    node.bytes = new Uint8Array(new (bytes.length < LARGE_BYTES ? ArrayBuffer : SharedArrayBuffer)(bytes.length));
    node.bytes.set(bytes);
  }
}

/** Turns `root`, and all that workers can reach from it, into plain data. It changes none of the caller's objects. */
export async function pack(root: unknown, options: PackOptions = {}): Promise<Packed> {
  await indexBasics();
  const { callerOnly = [], entryPoints = [] } = options;
  const codecs = [...(options.codecs ?? []), tableCodec];
  const graph: Graph = new Graph((value, id) => packValue(packing, value as object | symbol, id));
  const packing = new Packing(graph, { codecs, callerOnly, entryPoints });
  for (const value of Array.isArray(root) ? (root as unknown[]) : [root]) {
    if (!isObject(value) || kindOf(value) !== "object" || !unusualPrototype(value, "object")) continue;
    if (packing.codecFor(value) || !entryPoints.some((name) => name in value)) continue;
    packing.analyses.add(value);
    for (const prototype of prototypesOf(value)) packing.analysisPrototypes.add(prototype);
  }
  for (const name of entryPoints) graph.mention(name);
  graph.refer([root], -1, "");
  try {
    await graph.walk();
    checkReceivers(packing);
  } finally {
    packing.inspector.close();
  }
  const { nodes, originals } = graph;
  markGuarded(nodes);
  copyBuffers(nodes);
  return { parcel: { nodes }, receive: resultReceiver(originals, codecs) };
}
