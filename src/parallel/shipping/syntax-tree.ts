import type { AnyNode, ClassExpression, Expression, ExpressionStatement, Identifier, Program, Property } from "acorn";
import { createRequire } from "node:module";
import { Refusal } from "./messages.js";

const require = createRequire(import.meta.url);

interface ScopeAnalyser {
  analyze(
    tree: Program,
    options: object,
  ): { globalScope: { through: { identifier: Identifier; isWrite(): boolean; isRead(): boolean }[] } };
}

export interface Tree {
  /** The text that the nodes' offsets refer to. */
  readonly text: string;
  readonly program: Program;
  readonly root: Expression;
  readonly isMethod: boolean;
}

/** Parses what `toString` gives for a function, a class or a method. */
export function parseFunction(source: string): Tree {
  const { parse } = require("acorn") as typeof import("acorn");
  const attempt = (text: string): [Program, Expression] => {
    const program = parse(text, {
      ecmaVersion: "latest",
      sourceType: "module",
      ranges: true,
      allowSuperOutsideMethod: true,
      checkPrivateFields: false,
    });
    return [program, (program.body[0] as ExpressionStatement).expression];
  };
  const failures: (SyntaxError & { pos: number })[] = [];
  for (const text of [`(${source})`, `({${source}})`]) {
    try {
      const [program, root] = attempt(text);
      if (root.type !== "ObjectExpression") return { text, program, root, isMethod: false };
      const method = (root.properties[0] as Property).value;
      (program.body[0] as ExpressionStatement).expression = method;
      return { text, program, root: method, isMethod: true };
    } catch (error) {
      failures.push(error as SyntaxError & { pos: number });
    }
  }
  const [{ message }] = failures.sort((a, b) => b.pos - a.pos);
  throw new Refusal(`its code is not valid in strict mode, which workers use (${message})`, "Rewrite that part.");
}

export function freeReferences(program: Program): ReturnType<ScopeAnalyser["analyze"]>["globalScope"]["through"] {
  const { analyze } = require("eslint-scope") as ScopeAnalyser;
  return analyze(program, { ecmaVersion: 2022, sourceType: "module", fallback: "iteration" }).globalScope.through;
}

/** Every node under `root`, in order, with its parent. */
export function parentsUnder(root: AnyNode): Map<AnyNode, AnyNode> {
  const parents = new Map<AnyNode, AnyNode>();
  const visit = (node: AnyNode): void => {
    for (const child of Object.values(node).flat() as (AnyNode | null)[]) {
      if (typeof child?.type !== "string") continue;
      parents.set(child, node);
      visit(child);
    }
  };
  visit(root);
  return parents;
}

export function declaredPrivateNames({ body }: Pick<ClassExpression, "body">): string[] {
  return body.body.flatMap((member) =>
    "key" in member && member.key.type === "PrivateIdentifier" ? member.key.name : [],
  );
}

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Applies edits that do not overlap to a stretch of text. Every line keeps its number. */
export function applyEdits(text: string, start: number, end: number, edits: readonly Edit[]): string {
  let result = "";
  let at = start;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(at, edit.start) + edit.text + text.slice(edit.start, edit.end).replace(/[^\n]/g, "");
    at = edit.end;
  }
  return result + text.slice(at, end);
}
