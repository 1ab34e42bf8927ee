// Functions, classes and prototypes. A class is sent as its constructor and fields; each method goes on its own.
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { receiverOf } from "./arrow-this.js";
import { resolveCaptures } from "./captures.js";
import { codeOf, type Position, positionOf } from "./code.js";
import type { FunctionFacts } from "./inspector.js";
import { functionName, isNative, isObject, ownerOf, ownValue, prototypesOf, sourceOf } from "./kinds.js";
import { addressOf, originOf } from "./libraries.js";
import { Refusal, writtenPath } from "./messages.js";
import { ownProperties, packMembers, privateProperty, type Property } from "./pack-members.js";
import { needInAnalysis } from "./pack-object.js";
import type { Packing } from "./packing.js";
import { type FunctionContent, type Links, RESERVED } from "./parcel.js";
import { type Syntax, syntaxOf } from "./syntax.js";

const AUTOMATIC_KEYS = new Set<unknown>(["length", "name", "prototype", "arguments", "caller"]);

/** A function as text. Private methods, which cannot be had as values, enter the graph in this form. */
export class Definition {
  constructor(
    readonly name: string,
    readonly source: string,
    readonly facts: FunctionFacts,
    readonly home: object | undefined,
  ) {}
}

function importMeta({ file: url }: Position): object {
  return url.startsWith("file:") ? { url, filename: fileURLToPath(url), dirname: dirname(fileURLToPath(url)) } : {};
}

/** Each closure gets variables of its own, so two of pmda's must not talk through one. Users' cannot assign at all. */
function checkUnshared(packing: Packing, { source, facts }: Definition, syntax: Syntax): void {
  for (const name of new Set([...syntax.paths.map(([variable]) => variable), ...syntax.assigned])) {
    const key = `${facts.file} ${name}`;
    const variable = packing.ownVariables.get(key) ?? { sources: new Set(), assigned: false };
    packing.ownVariables.set(key, variable);
    variable.sources.add(source);
    variable.assigned ||= syntax.assigned.has(name);
    if (variable.assigned && variable.sources.size > 1) {
      throw new Refusal(`it shares the changing variable \`${name}\` with another function`);
    }
  }
}

function packCode(packing: Packing, id: number, node: FunctionContent & Links, definition: Definition): void {
  const { graph } = packing;
  const { source, facts, home } = definition;
  const syntax = syntaxOf(source);
  if (syntax.refusal) throw syntax.refusal;
  if (node.trusted) checkUnshared(packing, definition, syntax);
  const given = (name: string): { value: unknown } | undefined => {
    if (name === `${RESERVED}this`) return { value: receiverOf(packing, id, source) };
    if (name === `${RESERVED}meta`) return { value: importMeta(facts) };
    if (name !== `${RESERVED}super`) return undefined;
    if (!home) throw new Refusal("it uses `super`, but was taken off its object", "Call it on its object.");
    return { value: Object.getPrototypeOf(home) };
  };
  const paths = node.trusted ? [...syntax.paths, ...[...syntax.assigned].map((name) => [name])] : syntax.paths;
  const isOpaque = (value: object): boolean => node.trusted || packing.analyses.has(value) || !!packing.codecFor(value);
  const captures = resolveCaptures(paths, facts.scopes, isOpaque, given);
  node.items = captures.map(({ path, value }) => graph.refer(value, id, writtenPath(path), true));
  const capturedPaths = captures.map(({ path }) => path);
  node.code = codeOf(syntax, facts, capturedPaths, node.trusted);
  graph.leaksThis ||= syntax.leaksThis;
  for (const name of syntax.names) graph.mention(name);
}

function startFunction(packing: Packing, id: number, { name, source, facts }: Definition): FunctionContent & Links {
  const trusted = originOf(facts.file) === "pmda";
  const { usesThis } = syntaxOf(source);
  return packing.graph.set<FunctionContent>(id, { kind: "function", name, code: { withheld: "" }, trusted, usesThis });
}

export function packDefinition(packing: Packing, definition: Definition, id: number): void {
  packCode(packing, id, startFunction(packing, id, definition), definition);
}

function privateMethods(packing: Packing, owner: object, home: object): Property[] {
  const { privateMethods: methods, text, anchor } = syntaxOf(sourceOf(owner));
  const descriptors = new Map<string, Property["descriptor"]>();
  for (const { name, role, isStatic, source, anchor: offset } of methods) {
    if (isStatic !== (home === owner)) continue;
    const facts = packing.factsOf(owner);
    const definition = new Definition(name, source, { ...facts, ...positionOf(text, offset, anchor, facts) }, home);
    descriptors.set(name, { ...descriptors.get(name), [role === "method" ? "value" : role]: definition });
  }
  return [...descriptors].map(([name, descriptor]) => privateProperty(name, descriptor));
}

function packClass(packing: Packing, fn: object, id: number, definition: Definition): Property[] {
  const { graph } = packing;
  const node = startFunction(packing, id, definition);
  const ancestors = prototypesOf(fn).filter((parent) => typeof parent === "function" && !isNative(parent));
  const { privateNames } = syntaxOf(definition.source);
  const shared = (parent: object): string | undefined =>
    addressOf(parent) ? undefined : [...syntaxOf(sourceOf(parent)).privateNames].find((name) => privateNames.has(name));
  const twice = privateNames.size > 0 && ancestors.map(shared).find(Boolean);
  if (twice) throw new Refusal(`it and a class that it extends have a private \`#${twice}\``, "Rename one of them.");
  graph.offer({
    name: `new ${node.name}`,
    onlyByName: packing.analysisPrototypes.has(ownValue(fn, "prototype")),
    send: () => {
      try {
        packCode(packing, id, node, definition);
      } catch (error) {
        throw graph.named(error, id);
      }
      if (ancestors.length > 0) graph.mention(`new ${functionName(ancestors[0])}`);
    },
    withhold: (reason) => {
      node.code = { withheld: reason ?? `The constructor of \`${node.name}\` stays with the caller.` };
      node.items = [];
    },
  });
  const fields = privateNames.size > 0 ? packing.inspector.privateFields(fn) : [];
  const methods = privateMethods(packing, fn, fn);
  const statics = fields.map(([name, value]) => privateProperty(name, { value }));
  return [...statics.filter(({ key }) => !methods.some((method) => method.key === key)), ...methods];
}

export async function packFunction(packing: Packing, fn: object, id: number): Promise<void> {
  const { graph } = packing;
  const address = await packing.locate(fn);
  if (address) return void graph.set(id, { kind: "library", address });
  const facts = packing.factsOf(fn);
  if (facts.bound) {
    const { target, receiver, args } = facts.bound;
    if (isObject(receiver) && isObject(target)) {
      const holds = (link: object): boolean => ownValue(link, functionName(target)) === target;
      const home = [receiver, ...prototypesOf(receiver)].find(holds);
      if (home) packing.homes.set(target, home);
      const owner = home && ownerOf(home);
      const library = owner && (await packing.locate(owner));
      if (library) {
        const address = { ...library, path: [...library.path, "prototype", functionName(target)] };
        packing.methodAddresses.set(target, address);
      }
    }
    return void graph.set(id, { kind: "bound", items: [target, receiver, ...args].map((v) => graph.refer(v, id, "")) });
  }
  if (typeof ownValue(fn, "resolve") === "function" && Object.hasOwn(fn, "cache") && Object.hasOwn(fn, "extensions")) {
    // Asking where it would look for a relative name tells the folder that it belongs to.
    const [folder] = (fn as NodeJS.Require).resolve.paths(".") ?? [];
    return void graph.set(id, { kind: "require", file: join(resolve(folder ?? "."), "shipped.js") });
  }
  if (isNative(fn) || originOf(facts.file) === "node") {
    throw new Refusal("it is a function of the engine or of Node that no module exports");
  }
  const definition = new Definition(functionName(fn), sourceOf(fn), facts, packing.homes.get(fn));
  const isClass = syntaxOf(definition.source).root.type === "ClassExpression";
  const privates = isClass ? packClass(packing, fn, id, definition) : (packDefinition(packing, definition, id), []);
  const node = graph.nodes[id] as FunctionContent & Links;
  const parent: unknown = Object.getPrototypeOf(fn);
  if (typeof parent === "function" && ownerOf(parent) === undefined) node.parent = graph.refer(parent, id, "");
  const prototype = ownValue(fn, "prototype");
  if (isObject(prototype) && (isClass || hasBeenExtended(prototype, fn))) {
    packing.prototypeOwners.set(prototype, fn);
    node.prototype = graph.refer(prototype, id, "prototype");
  }
  const isOwn = (key: string | symbol): boolean => !AUTOMATIC_KEYS.has(key) || typeof ownValue(fn, key) === "function";
  const keys = Reflect.ownKeys(fn).filter((key) => key !== "caller" && key !== "arguments" && isOwn(key));
  packMembers(packing, id, [...ownProperties(fn, keys), ...privates], () => "ifPossible");
}

function hasBeenExtended(prototype: object, fn: object): boolean {
  if (Reflect.ownKeys(prototype).some((key) => key !== "constructor")) return true;
  return ownerOf(prototype) === fn && prototypesOf(prototype).length > 1;
}

export async function packPrototype(packing: Packing, prototype: object, owner: object, id: number): Promise<void> {
  const { graph } = packing;
  const node = graph.set(id, { kind: "prototype", owner: graph.refer(owner, id, "") });
  if (isNative(owner) || (await packing.locate(owner))) return;
  node.parent = graph.refer(Object.getPrototypeOf(prototype), id, "");
  const keys = Reflect.ownKeys(prototype).filter((key) => key !== "constructor");
  const properties = [...ownProperties(prototype, keys), ...privateMethods(packing, owner, prototype)];
  const ofAnalysis = packing.analysisPrototypes.has(prototype);
  packMembers(packing, id, properties, (name) => (ofAnalysis ? needInAnalysis(packing, name) : "ifPossible"));
}
