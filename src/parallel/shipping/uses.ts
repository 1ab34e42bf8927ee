// What a piece of code does with a variable, or with `this`.
import type { AnyNode, MemberExpression, Property } from "acorn";
import { writtenPath } from "./messages.js";
import type { Change } from "./parcel.js";

type Parents = ReadonlyMap<AnyNode, AnyNode>;

const CHANGING_METHODS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/;

/** The name of the property that a node reads or destructures, if the text tells it. */
export function staticKey(node: MemberExpression | Property): string | undefined {
  const key = node.type === "MemberExpression" ? node.property : node.key;
  if (key.type === "PrivateIdentifier") return `#${key.name}`;
  if (key.type === "Literal") return typeof key.value === "string" ? key.value : undefined;
  return key.type === "Identifier" && !node.computed ? key.name : undefined;
}

function memberOf(node: AnyNode, parents: Parents): MemberExpression | undefined {
  const parent = parents.get(node);
  return parent?.type === "MemberExpression" && parent.object === node ? parent : undefined;
}

/** The chains of properties that are read from `node`: `a.b.c[i]` gives `[["b", "c"]]`, and `f(a)` gives `[[]]`. */
export function pathsFrom(node: AnyNode, parents: Parents): string[][] {
  const member = memberOf(node, parents);
  const key = member && staticKey(member);
  if (member && key !== undefined) return pathsFrom(member, parents).map((rest) => [key, ...rest]);
  const parent = parents.get(node);
  if (parent?.type === "VariableDeclarator" && parent.init === node && parent.id.type === "ObjectPattern") {
    const keys = parent.id.properties.map((part) =>
      part.type === "Property" ? staticKey(part as Property) : undefined,
    );
    if (keys.length > 0 && keys.every((name) => name !== undefined)) return keys.map((name) => [name]);
  }
  return [[]];
}

function isAssigned(node: AnyNode, parents: Parents): boolean {
  const parent = parents.get(node);
  switch (parent?.type) {
    case "AssignmentExpression":
    case "AssignmentPattern":
    case "ForInStatement":
    case "ForOfStatement":
      return parent.left === node;
    case "UnaryExpression":
      return parent.operator === "delete";
    case "Property":
      return parent.value === node && parents.get(parent)?.type === "ObjectPattern";
    default:
      return parent?.type === "UpdateExpression" || parent?.type === "ArrayPattern";
  }
}

/** The change that the expression starting at `node` makes to it, as in `list.push(x)` or `this.sums[i] += x`. */
export function changeFrom(name: string, node: AnyNode, parents: Parents): Change | undefined {
  const keys: (string | undefined)[] = [];
  let end = node;
  for (let member; (member = memberOf(end, parents)); end = member) keys.push(staticKey(member));
  if (keys.length === 0) return undefined;
  const key = keys.at(-1);
  if (!isAssigned(end, parents)) {
    if (parents.get(end)?.type !== "CallExpression" || !CHANGING_METHODS.test(key ?? "")) return undefined;
    keys.pop();
  }
  const known = keys.includes(undefined) ? keys.slice(0, keys.indexOf(undefined)) : keys;
  return { name: writtenPath([name, ...(known as string[])]), key };
}
