import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ANALYSES } from "#src/cli/analyses/index.js";
import { readPage } from "../docs/pages.js";
import { runProgram } from "../support/cli.js";
import { inSampleFolder, succeeds } from "./support.js";

const { blocks, prose } = readPage("docs/command-line.md");
const env = { ...process.env, NODE: process.execPath, MAIN: fileURLToPath(import.meta.resolve("#src/cli/main.js")) };

describe("docs/command-line.md", () => {
  inSampleFolder();

  for (const { code: block } of blocks.filter(({ label }) => label === "sh"))
    it(`runs, without a warning: ${block.slice(0, 40)}…`, async function () {
      if (process.platform === "win32") this.skip();
      this.timeout(240_000);
      const { code, stderr } = await runProgram("sh", ["-ec", `pmda() { "$NODE" "$MAIN" "$@"; }\n${block}`], { env });
      assert.equal(code, 0, stderr);
      assert.doesNotMatch(stderr, /warning/);
      for (const [, path] of block.matchAll(/ (?:-o|--plot\S*|--output-topology) "?([^\s"]+)/g))
        assert.ok(statSync(path.replace("{member}", "3")).size > 0);
    });

  it("lists every analysis, and only flags that exist", async () => {
    let help = "";
    for (const { name } of ANALYSES) {
      assert.ok(prose.includes(`| \`${name}\``), name);
      help += (await succeeds(`${name} --help`)).stdout;
    }
    for (const name of ["info", "convert", "bench rmsd"]) help += (await succeeds(`${name} --help`)).stdout;
    const flagsIn = (text) => new Set(text.match(/--[a-z][\w-]*/g));
    assert.deepEqual(
      [...flagsIn(prose)].filter((flag) => !flagsIn(help).has(flag)),
      [],
    );
  });
});
