import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pmda } from "../support/cli.js";

const original = (name) => readFileSync(new URL(`../../notebooks/${name}`, import.meta.url));

describe("pmda init", () => {
  let cwd;
  beforeEach(() => (cwd = mkdtempSync(join(tmpdir(), "pmda init "))));
  afterEach(() => rmSync(cwd, { recursive: true }));

  it("copies the tutorials and their data, and has nothing to do a second time", async () => {
    assert.equal((await pmda(["init", "new/deep"], { cwd })).code, 0);
    for (const name of ["quickstart.ipynb", "benchmark-data.ts", "data/villin.xtc"])
      assert.ok(original(name).equals(readFileSync(join(cwd, "new/deep", name))), name);
    const { code, stdout, stderr } = await pmda(["init", "new/deep"], { cwd });
    assert.deepEqual([code, stderr], [0, ""]);
    assert.match(stdout, /^Copied 0 files/);
  });

  it("keeps and names a file that differs, unless forced", async () => {
    const mine = join(cwd, "quickstart.ipynb");
    writeFileSync(mine, "mine");
    assert.match((await pmda(["init"], { cwd })).stderr, /^pmda: kept your quickstart.ipynb.*--force.*\n$/);
    assert.equal(readFileSync(mine, "utf8"), "mine");
    assert.match((await pmda(["init", "--force"], { cwd })).stdout, /^Copied 1 file /);
    assert.ok(original("quickstart.ipynb").equals(readFileSync(mine)));
  });

  it("fails in one line where a file stands in for a folder", async () => {
    writeFileSync(join(cwd, "data"), "mine");
    const { code, stderr } = await pmda(["init"], { cwd });
    assert.equal(code, 1);
    assert.match(stderr, /^pmda: data.*cannot be written.*\n$/);
  });
});
