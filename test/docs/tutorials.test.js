import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pmda } from "../support/cli.js";
import { needs, toolEnv } from "../support/tools.js";
import { copyNotebooks, needsOf, ROOT } from "./pages.js";

const PATIENCE_MS = 290_000;
/** By the tests of JupyterLab, nbconvert and the installs. */
const RUN_ELSEWHERE = ["quickstart.ipynb"];

const codeCells = (path) => JSON.parse(readFileSync(path, "utf8")).cells.filter((cell) => cell.cell_type === "code");

describe("the tutorial", function () {
  this.timeout(PATIENCE_MS + 10_000);
  let cwd;
  beforeEach(() => copyNotebooks((cwd = mkdtempSync(join(tmpdir(), "pmda-tutorial-")))));
  afterEach(() => rmSync(cwd, { recursive: true }));

  for (const name of readdirSync(join(ROOT, "notebooks"))) {
    if (!name.endsWith(".ipynb") || RUN_ELSEWHERE.includes(name)) continue;
    it(`${name} runs on the kernel`, async function () {
      const cells = codeCells(join(cwd, name)).filter(({ metadata }) => !metadata.tags?.includes("skip-execution"));
      needs(this, ...needsOf(cells.flatMap(({ source }) => source).join("")));
      const options = { cwd, env: toolEnv(), timeout: PATIENCE_MS, killSignal: "SIGINT" };
      const { code, stderr } = await pmda(["run", name, "--output", "ran.ipynb"], options);
      assert.equal(code, 0, stderr);
      assert.equal(codeCells(join(cwd, "ran.ipynb")).filter((cell) => cell.execution_count).length, cells.length);
    });
  }
});
