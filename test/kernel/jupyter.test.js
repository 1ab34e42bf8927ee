import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { realpath } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { pmda, writeNotebook } from "../support/cli.js";
import { makeJupyter } from "../support/jupyter.js";
import { needs, toolEnv } from "../support/tools.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

describe("the kernel under Jupyter", function () {
  this.timeout(180_000);
  let jupyter;
  before(function () {
    needs(this, "python:jupyterlab", "python:jupyter_kernel_test", "python:nbconvert");
    jupyter = makeJupyter();
  });
  after(() => jupyter?.close());

  it("passes jupyter-kernel-test", async () => {
    const { code, stderr } = await jupyter.runPython(pathOf("conformance.py"), "-v");
    assert.equal(code, 0, stderr);
    assert.ok(stderr.match(/ok$/gm).length >= 9, stderr);
  });

  it("runs the quick start under nbconvert, with its charts as images", async () => {
    const quickStart = pathOf("../../notebooks/quickstart.ipynb");
    const { code, stdout, stderr } = await jupyter.runPython(
      "-m",
      "nbconvert",
      "--execute",
      "--to=html",
      "--stdout",
      quickStart,
    );
    assert.equal(code, 0, stderr);
    assert.ok(stdout.match(/src="data:image\/svg\+xml/g).length >= 3);
  });

  it("lends `pmda run` a server's kernel, in the notebook's folder", async () => {
    const { url, token } = await jupyter.startLab();
    const folder = join(jupyter.root, "deep");
    mkdirSync(folder);
    const path = writeNotebook(join(folder, "a.ipynb"), ['import { display } from "pmda"; display(process.cwd())']);
    const output = join(folder, "b.ipynb");
    const ran = await pmda(["run", path, "--server", `${url}lab?token=${token}`, "--output", output]);
    assert.deepEqual(ran, {
      code: 0,
      stdout: `${await realpath(folder)}\n\nThe executed notebook is ${output}\n`,
      stderr: "",
    });
    assert.deepEqual(await (await fetch(`${url}api/kernels?token=${token}`)).json(), []);
    assert.equal(JSON.parse(readFileSync(output, "utf8")).cells[0].execution_count, 1);

    const validate = "import nbformat, sys; nbformat.validate(nbformat.read(sys.argv[1], 4))";
    assert.equal((await jupyter.runPython("-c", validate, output)).code, 0);

    const refused = await pmda(["run", path, "--server", url], { env: toolEnv({ JUPYTER_TOKEN: "" }) });
    assert.match(refused.stderr, /^pmda: The Jupyter server at .* refused the token.*\n$/);
  });
});
