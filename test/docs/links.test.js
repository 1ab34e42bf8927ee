import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { PAGES, readPage, ROOT } from "./pages.js";

/** As GitHub makes them from headings. */
function anchorsOf({ prose }) {
  const names = [...prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
  return names.map((name, i) => {
    const earlier = names.slice(0, i).filter((other) => other === name).length;
    return earlier ? `${name}-${earlier}` : name;
  });
}

function deadLinks(page) {
  const links = page.prose.replace(/`[^`]*`/g, "").matchAll(/(?:\]\(|\b(?:src|href)=")([^\s)"]+)/g);
  const relative = new Set([...links].map(([, link]) => link).filter((link) => !/^[a-z]+:/.test(link)));
  const ownAnchors = anchorsOf(page);
  return [...relative].filter((link) => {
    const [path, anchor] = decodeURI(link).split("#");
    if (!path) return !ownAnchors.includes(anchor);
    const name = join(dirname(page.name), path);
    if (!existsSync(join(ROOT, name))) return true;
    return anchor && name.endsWith(".md") && !anchorsOf(readPage(name)).includes(anchor);
  });
}

it("the manual's relative links lead to files and headings that exist", () => {
  const dead = PAGES.flatMap((page) => deadLinks(page).map((link) => `${page.name}: ${link}`));
  assert.deepEqual(dead, []);
});
