// Rewrites the table in docs/formats.md from the formats' descriptors. With --check, fails if it is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import { FORMATS } from "#src/formats/registry.js";

const page = new URL("../docs/formats.md", import.meta.url);
const WRITES = { many: "frames", one: "a file a frame", none: "a topology" };
const rows = [
  ["format", "extensions", "topology", "frames", "pmda writes", "comes from", "what pmda takes from it"],
  Array(7).fill("---"),
  ...FORMATS.map((format) => [
    format.name,
    format.extensions.map((extension) => `.${extension}`).join(" "),
    format.readTopology ? "yes" : "",
    format.frames ? "yes" : "",
    (format.writers ?? []).map(({ frames }) => WRITES[frames]).join("; "),
    format.programs,
    format.holds,
  ]),
];
const table = rows.map((cells) => `| ${cells.join(" | ")} |\n`).join("");
const current = readFileSync(page, "utf8").replaceAll("\r\n", "\n");
const wanted = current.replace(/(<!-- npm run docs:formats -->\n\n)(\|.*\n)*/, (_, marker) => marker + table);

if (!process.argv.includes("--check")) writeFileSync(page, wanted);
else if (!current.includes(table) || wanted !== current) {
  process.stderr.write("The table in docs/formats.md is out of date. Run: npm run docs:formats\n");
  process.exitCode = 1;
}
