// What one function needs from outside itself, and the edits that let it stand alone.
import type { AnyNode, ClassExpression, MethodDefinition, Property } from "acorn";
import { TextCache } from "./cache.js";
import { Refusal } from "./messages.js";
import { type Change, RESERVED } from "./parcel.js";
import { declaredPrivateNames, type Edit, freeReferences, parentsUnder, parseFunction } from "./syntax-tree.js";
import { changeFrom, pathsFrom, staticKey } from "./uses.js";

export interface PrivateMethod {
  readonly name: string;
  readonly role: MethodDefinition["kind"];
  readonly isStatic: boolean;
  /** As a method of an object. */
  readonly source: string;
  readonly anchor: number;
}

export class Syntax {
  readonly text: string;
  readonly root: AnyNode;
  readonly opening: string = "(";
  readonly closing: string = ")";
  /** The offset that the engine gives as the function's location. */
  readonly anchor: number;
  readonly edits: Edit[] = [];
  /** Further edits, which turn assignments to captured variables into errors. */
  readonly locks: Edit[] = [];
  readonly assigned = new Set<string>();
  /** Free variables, each with the properties that are read from it. */
  readonly paths: string[][] = [];
  /** Every property name that the code mentions, and `new Name` for each class that it instantiates. */
  readonly names = new Set<string>();
  readonly privateNames = new Set<string>();
  readonly privateMethods: PrivateMethod[] = [];
  readonly changes: Change[] = [];
  readonly statementStarts: number[] = [];
  usesThis = false;
  /** It may reach any member of `this`, as in `this[name]` or `helper(this)`. */
  leaksThis = false;
  /** Why the code cannot run elsewhere. */
  refusal: Refusal | undefined;
  private readonly parents: Map<AnyNode, AnyNode>;

  constructor(source: string) {
    const { text, program, root, isMethod } = parseFunction(source);
    this.text = text;
    this.root = root;
    this.anchor = root.type === "FunctionExpression" ? text.indexOf("(", root.id?.end ?? root.start) : root.start;
    if (isMethod && root.type === "FunctionExpression") {
      this.opening = `(${RESERVED}home = { ${root.async ? "async " : ""}${root.generator ? "*" : ""}method`;
      this.closing = "}).method";
    }
    if (root.type === "ClassExpression") this.anchor = this.keepOnlyConstruction(root);
    this.parents = parentsUnder(root);
    for (const node of this.parents.keys()) this.note(node);
    for (const reference of freeReferences(program)) {
      const { identifier } = reference;
      if (identifier.name === "arguments") this.refuse("it uses the `arguments` of the function around it");
      if (identifier.name === "eval") this.refuse("it uses `eval`, which hides the variables that it needs");
      if (reference.isRead()) this.capture(identifier.name, identifier);
      if (reference.isWrite()) this.lock(identifier.name, identifier);
    }
  }

  /** Methods and static members are sent one by one, as the properties that they have become. */
  private keepOnlyConstruction(root: ClassExpression): number {
    let anchor = root.start;
    if (root.superClass) this.replace(root.superClass, ` ${RESERVED}parent`);
    root.superClass = null;
    for (const name of declaredPrivateNames(root)) this.privateNames.add(name);
    root.body.body = root.body.body.filter((member) => {
      if (member.type === "PropertyDefinition" && !member.static) {
        if (member.computed && member.key.type !== "Literal") this.refuse("it has a field with a computed name");
        return true;
      }
      if (member.type === "MethodDefinition") {
        const { key, kind, value } = member;
        if (kind === "constructor") anchor = value.start;
        if (kind === "constructor") return true;
        if (key.type === "PrivateIdentifier") {
          const source = `${value.async ? "async " : ""}${value.generator ? "*" : ""}m${this.text.slice(value.start, value.end)}`;
          this.privateMethods.push({
            name: `#${key.name}`,
            role: kind,
            isStatic: member.static,
            source,
            anchor: value.start,
          });
        }
      }
      this.replace(member, ";");
      return false;
    });
    return anchor;
  }

  private note(node: AnyNode): void {
    if (/(Statement|Declaration)$/.test(node.type) && this.parents.get(node)?.type === "BlockStatement") {
      this.statementStarts.push(node.start);
    }
    switch (node.type) {
      case "MemberExpression":
        return void this.names.add(staticKey(node) ?? "");
      case "ObjectPattern":
        for (const part of node.properties)
          if (part.type === "Property") this.names.add(staticKey(part as Property) ?? "");
        return;
      case "NewExpression": {
        const { callee } = node;
        const name =
          callee.type === "MemberExpression" ? staticKey(callee) : callee.type === "Identifier" && callee.name;
        return void this.names.add(`new ${name}`);
      }
      case "PrivateIdentifier":
        return this.renamePrivate(node.name, node);
      case "ThisExpression":
        return this.noteThis(node);
      case "Super":
        if (this.binderOf(node) !== this.root || this.root.type === "ClassExpression") return;
        if (this.root.type === "ArrowFunctionExpression")
          return this.refuse("it is an arrow function that uses `super`");
        this.usesThis = true;
        return void this.paths.push([`${RESERVED}super`]);
      case "MetaProperty":
        if (node.meta.name !== "import") return;
        this.replace(node, `${RESERVED}meta`);
        return void this.paths.push([`${RESERVED}meta`]);
      case "ImportExpression":
        this.refusal = new Refusal("it uses `import()`", "Import the module at the top of the file or cell.");
    }
  }

  private *ancestorsOf(node: AnyNode): Generator<AnyNode> {
    for (let above = this.parents.get(node); above; above = this.parents.get(above)) yield above;
  }

  /** The function or class member that gives `this` its meaning at `node`. */
  private binderOf(node: AnyNode): AnyNode {
    const binders = /^(FunctionExpression|FunctionDeclaration|PropertyDefinition|StaticBlock)$/;
    for (const above of this.ancestorsOf(node)) if (binders.test(above.type)) return above;
    return this.root;
  }

  private noteThis(node: AnyNode): void {
    if (this.binderOf(node) !== this.root) return;
    this.usesThis = true;
    this.leaksThis ||= pathsFrom(node, this.parents).some((path) => path.length === 0);
    const change = changeFrom("this", node, this.parents);
    if (change) this.changes.push(change);
    if (this.root.type !== "ArrowFunctionExpression") return;
    this.replace(node, `${RESERVED}this`);
    this.paths.push([`${RESERVED}this`]);
  }

  private renamePrivate(name: string, node: AnyNode): void {
    for (const above of this.ancestorsOf(node)) {
      const isInnerClass =
        above !== this.root && (above.type === "ClassExpression" || above.type === "ClassDeclaration");
      if (isInnerClass && declaredPrivateNames(above).includes(name)) return;
    }
    this.privateNames.add(name);
    const key = `${RESERVED}private_${name}`;
    const parent = this.parents.get(node);
    if (parent?.type === "BinaryExpression") return this.replace(node, ` ${key}`);
    if (parent?.type !== "MemberExpression") return this.replace(node, `;[${key}]`);
    const start = parent.optional ? node.start : this.text.lastIndexOf(".", node.start);
    this.replace({ start, end: node.end }, `[${key}]`);
  }

  private capture(name: string, node: AnyNode): void {
    for (const path of pathsFrom(node, this.parents)) this.paths.push([name, ...path]);
    const change = changeFrom(name, node, this.parents);
    if (change) this.changes.push(change);
  }

  private lock(name: string, { start, end }: AnyNode): void {
    if (this.locks.some((lock) => lock.start === start)) return;
    this.assigned.add(name);
    const isShorthand = [...this.parents.keys()].some((n) => n.type === "Property" && n.shorthand && n.start === start);
    this.locks.push({ start, end, text: `${isShorthand ? `${name}: ` : ""}${RESERVED}locked.${name}` });
  }

  private replace({ start, end }: { start: number; end: number }, text: string): void {
    this.edits.push({ start, end, text });
  }

  private refuse(reason: string): void {
    this.refusal = new Refusal(reason, "Rewrite it without that.");
  }
}

const parsed = new TextCache<Syntax>();

export function syntaxOf(source: string): Syntax {
  return parsed.get(source, () => new Syntax(source));
}
