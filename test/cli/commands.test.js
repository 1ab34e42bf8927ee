import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pmda, writeNotebook } from "../support/cli.js";

describe("the pmda command", () => {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), "pmda cli "))));
  after(() => rmSync(folder, { recursive: true }));
  const inFolder = (...names) => join(folder, ...names);
  const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

  it("fails in one line, with no stack", async () => {
    writeFileSync(inFolder("text.ipynb"), "text");
    writeFileSync(inFolder("other.ipynb"), "{}");
    writeNotebook(inFolder("empty.ipynb"), []);
    const cases = [
      [["rnu"], /unknown command 'rnu'.*Did you mean run/],
      [["run", "absent.ipynb"], /absent.ipynb: no such file/],
      [["run", "text.ipynb"], /text.ipynb: is not a notebook/],
      [["run", "other.ipynb"], /other.ipynb: is not a notebook/],
      [["run", "empty.ipynb", "-o", "text.ipynb/a.ipynb"], /a.ipynb: cannot be written/],
      [["run", "empty.ipynb", "--server", "nonsense"], /--server must be an address/],
      [["install-kernel", "--user", "--prefix", "."], /cannot be used with/],
    ];
    for (const [args, expected] of cases) {
      const { code, stdout, stderr } = await pmda(args, { cwd: folder });
      assert.deepEqual([code, stdout], [1, ""]);
      assert.match(stderr, /^pmda: .*\n$/);
      assert.match(stderr, expected);
    }
  });

  it("installs the kernel for a user or under a prefix", async () => {
    await pmda(["install-kernel"], { env: { ...process.env, JUPYTER_DATA_DIR: inFolder("user") } });
    await pmda(["install-kernel", "--prefix", "prefix"], { cwd: folder });
    for (const data of ["user", "prefix/share/jupyter"]) {
      const { argv } = readJson(inFolder(data, "kernels/pmda/kernel.json"));
      assert.deepEqual([argv[0], existsSync(argv.at(-2)), argv.at(-1)], [process.execPath, true, "{connection_file}"]);
    }
  });

  it("runs a notebook in its own folder, up to the first failure, and leaves it as it was", async () => {
    writeFileSync(inFolder("beside.txt"), "found");
    const path = writeNotebook(inFolder("fails.ipynb"), [
      'import { readFileSync } from "node:fs"; console.log(readFileSync("beside.txt", "utf8"))',
      { source: 'throw new Error("allowed")', tags: ["raises-exception"] },
      { source: "not code at all", tags: ["skip-execution"] },
      'throw new Error("fatal")',
      'console.log("too far")',
    ]);
    const original = readFileSync(path, "utf8");
    const { code, stdout, stderr } = await pmda(["run", path, "--output", inFolder("out", "done.ipynb")]);
    assert.equal(code, 1);
    assert.match(stdout, /^found\nThe executed notebook is .*done.ipynb\n$/);
    assert.match(stderr, /pmda: .*fails.ipynb: code cell 4 failed: Error: fatal\n$/);
    assert.equal(readFileSync(path, "utf8"), original);
    const { cells } = readJson(inFolder("out", "done.ipynb"));
    assert.deepEqual(
      cells.map((cell) => cell.execution_count),
      [1, 2, null, 3, null],
    );
    assert.deepEqual(cells[0].outputs, [{ output_type: "stream", name: "stdout", text: ["found\n"] }]);
  });

  it("reports a kernel that ends, and does not wait for it", async () => {
    const { code, stderr } = await pmda(["run", writeNotebook(inFolder("exits.ipynb"), ["process.exit(3)"])]);
    assert.deepEqual([code, stderr], [1, "pmda: The kernel ended with code 3.\n"]);
  });

  it("stops on Ctrl-C, and leaves no kernel behind", async function () {
    if (process.platform === "win32") this.skip();
    const running = pmda(["run", writeNotebook(inFolder("loops.ipynb"), ["console.log(process.pid); for (;;);"])]);
    const [pid] = await once(running.child.stdout, "data");
    running.child.kill("SIGINT");
    assert.equal((await running).code, 130);
    assert.throws(() => process.kill(Number(pid), 0), { code: "ESRCH" });
  });
});
