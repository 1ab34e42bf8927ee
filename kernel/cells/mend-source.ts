import ts from "@tslab/typescript-for-tslab";
import { edited, type Edit } from "./edits.js";

function parse(code: string): ts.SourceFile {
  return ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest, true);
}

/** A cell that is all one object literal would be read as a block. */
function isObjectLiteral(code: string): boolean {
  if (!/^\s*\{[^]*\}\s*$/.test(code)) return false;
  const file = parse(`(${code})`) as ts.SourceFile & { parseDiagnostics: readonly unknown[] };
  return file.parseDiagnostics.length === 0;
}

/** Respells, on the same lines, the valid TypeScript that tslab would refuse or miscompile. */
export function mendSource(code: string): string {
  const source = isObjectLiteral(code) ? `(${code})` : code;
  const edits: Edit[] = [];
  const replace = (node: ts.Node, text: string): unknown => edits.push({ start: node.getStart(), end: node.end, text });
  const visit = (node: ts.Node): void => {
    // In `const { key: name } = earlier`, tslab takes `key` for a variable.
    if (ts.isBindingElement(node) && node.propertyName && ts.isIdentifier(node.propertyName))
      replace(node.propertyName, JSON.stringify(node.propertyName.text));
    // Every declaration is exported anyway, and twice is an error.
    if (node.kind === ts.SyntaxKind.ExportKeyword && ts.isSourceFile(node.parent.parent)) replace(node, "      ");
    ts.forEachChild(node, visit);
  };
  visit(parse(source));
  return edited(source, edits);
}
