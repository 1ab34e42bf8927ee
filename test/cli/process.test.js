// What only a real process shows: signals, pipes, the modules loaded, and a cluster.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { pmda } from "../support/cli.js";
import { TestCluster } from "../support/dask.js";
import { allEnd, descendantsOf, eventually } from "../support/processes.js";
import { needs, python } from "../support/tools.js";
import { drafts, fails, inSampleFolder, parseCsv, rowsOf, succeeds, VILLIN, words } from "./support.js";

const LONG = `-s villin.tpr --keep-order -f ${"villin.xtc ".repeat(200)}`;

describe("the pmda process", () => {
  inSampleFolder();
  before(function () {
    if (process.platform === "win32") this.skip();
  });

  it("ends on Ctrl-C with 130, no output and no worker", async () => {
    const running = pmda(words(`rdf ${LONG} --select water --backend processes -j 2 -o rdf.csv -q`));
    const workers = await eventually("two workers run", () => {
      const pids = descendantsOf(running.child.pid);
      return pids.length >= 2 && pids;
    });
    running.child.kill("SIGINT");
    assert.deepEqual(await running, { code: 130, stdout: "", stderr: "pmda: Stopped.\n" });
    assert.ok(!existsSync("rdf.csv"));
    await allEnd(workers);
  });

  it("keeps the old file when a conversion is ended by SIGTERM", async () => {
    writeFileSync("old.xtc", "old");
    const running = pmda(words(`convert ${LONG} -j 1 -o old.xtc --overwrite -q`));
    await eventually("there is a draft", () => drafts().length);
    running.child.kill("SIGTERM");
    assert.deepEqual([(await running).code, readFileSync("old.xtc", "utf8")], [143, "old"]);
  });

  it("still writes its plot when the reader of the table leaves", async () => {
    const running = pmda(words(`density ${VILLIN} --select water --stop 1 -j 1 -q --plot map.json`));
    await once(running.child.stdout, "data");
    running.child.stdout.destroy();
    const { code, stderr } = await running;
    assert.deepEqual([code, stderr, existsSync("map.json")], [0, "", true]);
  });

  it("loads only what a command needs", async () => {
    const log =
      'import { writeSync } from "node:fs"; export const load = (url, context, next) => (writeSync(2, url + "\\n"), next(url, context));';
    writeFileSync("log.mjs", log);
    writeFileSync("hook.mjs", 'import { register } from "node:module"; register("./log.mjs", import.meta.url);');
    const env = { ...process.env, NODE_OPTIONS: `--import=${pathToFileURL("hook.mjs")}` };
    const help = await pmda(["--help"], { env });
    assert.match(help.stderr, /src\/cli\/main\.js/);
    assert.doesNotMatch(help.stderr, /src\/(formats|model|parallel|analysis)\//);
    const rgyr = await pmda(words(`rgyr ${VILLIN} --select protein --stop 1 -j 1`), { env });
    assert.match(rgyr.stderr, /radius-of-gyration\.js/);
    assert.doesNotMatch(rgyr.stderr, /node_modules\/(vega|piscina|@jupyterlab)/);
  });

  it("runs on a Dask cluster, by its address or its file", async function () {
    needs(this, "python:distributed");
    this.timeout(240_000);
    const cluster = new TestCluster();
    try {
      cluster.addWorker();
      const line = `rmsd ${VILLIN} --select @CA --step 10`;
      for (const flag of [`--dask ${await cluster.address()}`, `--scheduler-file '${cluster.schedulerFile}'`]) {
        const { stdout } = await succeeds(`${line} ${flag} --dask-python '${python()}' --dask-timeout 60`);
        assert.deepEqual(parseCsv(stdout), await rowsOf(line));
      }
      const dask = `--dask ${await cluster.address()} --dask-python '${python()}'`;
      const summary = parseCsv((await succeeds(`bench ${line} ${dask} --repeats 1`)).stdout);
      assert.deepEqual(
        summary.map((row) => `${row.configuration} ${row.workers} ${row.agrees}`),
        ["serial 1 true", "Dask 1 true"],
      );
      await fails(
        `${line} --dask ${await cluster.address()} --dask-python ./absent`,
        /in --dask-python or in PMDA_PYTHON/,
      );
    } finally {
      await cluster.end();
    }
  });
});
