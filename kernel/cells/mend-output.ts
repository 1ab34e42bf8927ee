// tslab compiles a cell to CommonJS, and cells share one `exports` object. This makes that object the only home of a
// notebook's variables, so that every function sees their latest values, whichever cell it came from.
import { parse, type AnyNode, type Identifier, type Program, type VariableDeclaration } from "acorn";
import { analyze, type Scope } from "eslint-scope";
import { edited, type Edit } from "./edits.js";

/** The name of the function that each of a cell's own `await`s passes its operand through. */
export const STOPPABLE = "__stoppable";

export interface Mended {
  readonly code: string;
  /** The variables, functions and classes that the cell declares. */
  readonly declared: readonly string[];
}

const PRELUDE = /^(exports\.[^\s.]+ = )+void 0;$/;
const ES_MODULE = 'Object.defineProperty(exports, "__esModule", { value: true });';
const IMPORTED =
  /^Object\.defineProperty\(exports, (".+"), \{ enumerable: true, get: function \(\) \{ return (.+); \} \}\);$/;

const insert = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** @param isDefined Whether an earlier cell made a variable of this name. */
export function mendOutput(code: string, isDefined: (name: string) => boolean): Mended {
  const program = parse(code, { ecmaVersion: "latest", allowAwaitOutsideFunction: true, ranges: true });
  const declared: string[] = [];
  const edits: Edit[] = [];
  for (const { start, end } of program.body) {
    const text = code.slice(start, end);
    // The prelude would wipe the old values of a cell that is run again and then fails.
    if (PRELUDE.test(text)) declared.push(...Array.from(text.matchAll(/exports\.(\S+)/g), ([, name]) => name));
    if (PRELUDE.test(text) || text === ES_MODULE) edits.push({ start, end, text: "" });
    else if (IMPORTED.test(text)) edits.push({ start, end, text: text.replace(IMPORTED, "exports[$1] = $2;") });
  }
  const shorthands = new Set<number>();
  const closers: Edit[] = [];
  walk(program, false, (node, inFunction) => {
    if (node.type === "Property" && node.shorthand) shorthands.add(node.start);
    if (inFunction) return;
    if (node.type === "AwaitExpression") {
      edits.push(insert(node.start + "await".length, ` ${STOPPABLE}(`));
      closers.unshift(insert(node.end, ")"));
    } else if (node.type === "ForOfStatement" && node.await) {
      edits.push(insert(node.body.start, `{ await ${STOPPABLE}(); `));
      closers.unshift(insert(node.end, " }"));
    }
  });
  const share = ({ start, end, name }: Identifier): Edit => ({
    start,
    end,
    text: `${shorthands.has(start) ? `${name}: ` : ""}exports.${name}`,
  });
  const scope = topScope(program);
  const free = scope.through.map(identifierOf).filter(({ name }) => name !== "exports" && isDefined(name));
  const own = ownVariables(program, scope, new Set(declared));
  return { code: edited(code, [...edits, ...closers, ...own.edits, ...[...free, ...own.uses].map(share)]), declared };
}

function walk(node: AnyNode, inFunction: boolean, visit: (node: AnyNode, inFunction: boolean) => void): void {
  visit(node, inFunction);
  for (const child of Object.values(node).flat())
    if (typeof child?.type === "string") walk(child, inFunction || node.type.includes("Function"), visit);
}

function topScope(program: Program): Scope {
  const scopes = analyze(program as never, { ecmaVersion: 2022, nodejsScope: true });
  return scopes.globalScope.childScopes[0] as Scope;
}

const identifierOf = (reference: { identifier: unknown }): Identifier => reference.identifier as Identifier;

/** Exports each top-level variable and function as soon as it has a value, and finds the places that use it. */
function ownVariables(program: Program, scope: Scope, declared: Set<string>): { edits: Edit[]; uses: Identifier[] } {
  const edits: Edit[] = [];
  const uses = new Set<Identifier>();
  const exportAll = (declaration: AnyNode, holder: AnyNode): string =>
    scope.variables
      .filter(({ name, defs }) => declared.has(name) && defs.some(({ node }) => (node as unknown) === declaration))
      .map(({ name, references }) => {
        for (const reference of references) {
          const identifier = identifierOf(reference);
          if (!reference.init && (identifier.start < holder.start || identifier.end > holder.end)) uses.add(identifier);
        }
        return ` exports.${name} = ${name};`;
      })
      .join("");
  const split = ({ kind, declarations, end }: VariableDeclaration): void =>
    declarations.forEach((declarator, i) => {
      const next = declarations[i + 1];
      const exported = exportAll(declarator, declarator.id);
      edits.push(
        next ? { start: declarator.end, end: next.start, text: `;${exported} ${kind} ` } : insert(end, exported),
      );
    });
  for (const statement of program.body) {
    if (statement.type === "VariableDeclaration") split(statement);
    // A function calls itself directly, and may be called before its place in the cell.
    if (statement.type === "FunctionDeclaration") edits.push(insert(0, exportAll(statement, statement)));
  }
  return { edits, uses: [...uses] };
}
