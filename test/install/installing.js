// What a new user does, in temporary folders. These checks need the npm registry: `npm run test:install` runs them.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { runProgram } from "../support/cli.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PATIENCE_MS = 600_000;

/** A folder for the suite that calls this. Its `run` fails unless the program succeeds, and gives what that printed. */
export function useFolder() {
  let home;
  before(() => (home = realpathSync(mkdtempSync(join(tmpdir(), "pmda-install-")))));
  after(() => rmSync(home, { recursive: true }));

  function folder(name) {
    mkdirSync(join(home, name), { recursive: true });
    return join(home, name);
  }

  async function run(cwd, program, ...args) {
    // An install that reached for a compiler would fail.
    const env = { ...process.env, CC: "false", CXX: "false", JUPYTER_PATH: folder("jupyter/share/jupyter") };
    const { code, stdout, stderr } = await runProgram(program, args, { cwd, env, timeout: PATIENCE_MS });
    assert.equal(code, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
    return stdout;
  }

  const install = (cwd, ...args) => run(cwd, "npm", "install", "--prefer-offline", "--no-audit", ...args);

  /** Each install resolves to the path of its `pmda` command. */
  return {
    folder,
    run,
    async installLocally(source) {
      const project = folder("project");
      writeFileSync(join(project, "package.json"), '{ "type": "module" }');
      await install(project, source);
      return join(project, "node_modules/.bin/pmda");
    },
    async installGlobally(source, ...flags) {
      await install(folder("elsewhere"), "--global", "--prefix", folder("global"), ...flags, source);
      return join(folder("global"), "bin/pmda");
    },
    async runQuickStart(pmda, name) {
      const cwd = folder(name);
      await run(cwd, pmda, "init");
      await run(cwd, pmda, "install-kernel", "--prefix", folder("jupyter"));
      const { argv } = JSON.parse(
        readFileSync(join(folder("jupyter/share/jupyter/kernels/pmda"), "kernel.json"), "utf8"),
      );
      assert.ok(argv.at(-2).startsWith(home), `${argv} should start the installed copy`);
      await run(cwd, pmda, "run", "quickstart.ipynb", "--output", "ran.ipynb");
      const outputs = JSON.parse(readFileSync(join(cwd, "ran.ipynb"), "utf8")).cells.flatMap(
        (cell) => cell.outputs ?? [],
      );
      assert.ok(outputs.filter(({ data }) => data?.["image/svg+xml"]).length >= 3, "The quick start drew no charts.");
    },
  };
}
