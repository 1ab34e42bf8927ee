// Reads the public API from the built .d.ts files, which is all that users' compilers see.
import { dirname, relative, sep } from "node:path";
import ts from "typescript";

/**
 * @typedef {object} Entry
 * @property {string} name
 * @property {string} folder the folder of src/ that declares it
 * @property {"value" | "type" | "no"} exported
 * @property {string} summary its doc comment, as Markdown
 * @property {string} code its declarations
 * @property {Entry[]} uses what those refer to
 */

/**
 * @param {ts.Node} node
 * @returns {boolean}
 */
function isPrivate(node) {
  if (!ts.isClassElement(node) || ts.isConstructorDeclaration(node)) return false;
  const flags = ts.getCombinedModifierFlags(node);
  return !!(flags & ts.ModifierFlags.Private) || (!!node.name && ts.isPrivateIdentifier(node.name));
}

/**
 * @param {ts.Node} node
 * @param {boolean} withComment
 * @returns {string}
 */
function codeOf(node, withComment) {
  const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  let code = withComment ? statement.getFullText().trim() : statement.getText();
  if (ts.isClassDeclaration(node))
    for (const member of node.members.filter(isPrivate)) code = code.replace(member.getFullText(), "");
  return code.replace(/^(export )?(declare )?/gm, "").replace(/import\("\.[^"]*"\)\./g, "");
}

/**
 * @param {ts.Node} node
 * @returns {string}
 */
function summaryOf(node) {
  const comment = ts.getJSDocCommentsAndTags(node).find(ts.isJSDoc)?.getText() ?? "";
  return comment
    .replace(/^\/\*\*|\*\/$/g, "")
    .replace(/^ *\* ?/gm, "")
    .trim();
}

/**
 * The exports of a module, and all the package's declarations that they refer to, however indirectly.
 * @param {string} index the path of its .d.ts file
 * @returns {Entry[]}
 */
export function readApi(index) {
  const options = { module: ts.ModuleKind.NodeNext, types: [], noLib: true };
  const program = ts.createProgram([index], options);
  const checker = program.getTypeChecker();
  /** @type {Map<ts.Symbol, Entry>} */
  const entries = new Map();
  /** @param {ts.Symbol} symbol */
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  /** @param {ts.Node} node */
  const folderOf = (node) => relative(dirname(index), node.getSourceFile().fileName).split(sep)[0];
  /** @param {ts.Node} node */
  const isOwn = (node) =>
    !ts.isTypeParameterDeclaration(node) &&
    (ts.isVariableDeclaration(node) || (!!node.parent && ts.isSourceFile(node.parent))) &&
    folderOf(node) !== "..";

  /**
   * @param {ts.Symbol} symbol
   * @returns {Entry}
   */
  function entryOf(symbol) {
    const known = entries.get(symbol);
    if (known) return known;
    const nodes = symbol.declarations ?? [];
    if (nodes.length === 0) throw new Error("An export has no declaration: is it marked @internal?");
    const code = nodes.map((node, i) => codeOf(node, i > 0)).join("\n");
    const summary = summaryOf(nodes[0]);
    /** @type {Entry} */
    const entry = { name: symbol.name, folder: folderOf(nodes[0]), exported: "no", summary, code, uses: [] };
    entries.set(symbol, entry);
    /** @param {ts.Node} node */
    const visit = (node) => {
      if (isPrivate(node)) return;
      const found = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
      const used = found && resolved(found).declarations?.some(isOwn) ? entryOf(resolved(found)) : entry;
      if (used !== entry && !entry.uses.includes(used)) entry.uses.push(used);
      node.forEachChild(visit);
    };
    nodes.forEach(visit);
    return entry;
  }

  const module = checker.getSymbolAtLocation(/** @type {ts.SourceFile} */ (program.getSourceFile(index)));
  for (const symbol of checker.getExportsOfModule(/** @type {ts.Symbol} */ (module))) {
    const isValue =
      resolved(symbol).flags & ts.SymbolFlags.Value && !symbol.declarations?.some(ts.isTypeOnlyExportDeclaration);
    Object.assign(entryOf(resolved(symbol)), { name: symbol.name, exported: isValue ? "value" : "type" });
  }
  return [...entries.values()];
}
