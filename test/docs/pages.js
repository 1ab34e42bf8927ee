// The manual's Markdown pages, taken apart, and a place to run them in.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const FENCED = /^ *(`{3,})(.*)\n([^]*?)^ *\1$/gm;

/** `prose` is the text without its fenced blocks; a block's `line` is that of its opening fence. */
export function readPage(name) {
  const text = readFileSync(join(ROOT, name), "utf8").replaceAll("\r\n", "\n");
  const blocks = [...text.matchAll(FENCED)].map(({ 2: label, 3: code, index }) => ({
    label: label.trim(),
    code,
    line: text.slice(0, index).split("\n").length,
  }));
  return { name, text, blocks, prose: text.replace(FENCED, "") };
}

export const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith(".md") && existsSync(join(ROOT, name)))
  .map(readPage);

/** What must run: the `ts` blocks, and in the migration guide the calls in the last column of its tables of calls. */
export function examplesOf({ name, text, blocks }) {
  const examples = blocks.filter(({ label }) => label === "ts");
  if (name !== "docs/migrating.md") return examples;
  for (const { 1: rows, index } of text.matchAll(/\| pmda \|\n((?:\|.*\n)+)/g)) {
    const header = text.slice(0, index).split("\n").length;
    const calls = (row) => row.split("|").at(-2).match(/`.*?`/g) ?? [];
    const lines = rows
      .trim()
      .split("\n")
      .map((row) =>
        calls(row)
          .map((call) => `${call.slice(1, -1)};`)
          .join(" "),
      );
    examples.push({ line: header, code: `${lines.join("\n")}\n` });
  }
  return examples;
}

/** The blocks as one text, each on the lines that it has in its page, so that errors point into the page. */
export function programOf(blocks) {
  return blocks.reduce((text, { code, line }) => text + "\n".repeat(line + 1 - text.split("\n").length) + code, "");
}

/** A temporary project that has pmda installed. */
export function makeProject() {
  const project = mkdtempSync(join(tmpdir(), "pmda-docs-"));
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  for (const name of ["pmda", "arquero", "@types/node"]) {
    const link = join(project, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(name === "pmda" ? ROOT : join(ROOT, "node_modules", name), link, "junction");
  }
  return project;
}

export function copyNotebooks(folder) {
  cpSync(join(ROOT, "notebooks"), folder, { recursive: true });
}

/** What this code needs besides Node, as `needs` names it. */
export const needsOf = (code) => (/\bDaskBackend\./.test(code) ? ["python:distributed"] : []);
