// A Jupyter of the tests' own: its kernel, settings and server live in one temporary folder.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { installKernel } from "#kernel/kernelspec.js";
import { runProgram } from "./cli.js";
import { python, toolEnv } from "./tools.js";

/** `root` is the folder to put notebooks in. Call `close()` at the end. */
export function makeJupyter() {
  const home = mkdtempSync(join(tmpdir(), "pmda-jupyter-"));
  const [root, data, config, runtime] = ["root", "data", "config", "runtime"].map((name) => join(home, name));
  for (const folder of [root, config, runtime]) mkdirSync(folder);
  installKernel(data);
  const env = toolEnv({
    JUPYTER_DATA_DIR: data,
    JUPYTER_PATH: data,
    JUPYTER_CONFIG_DIR: config,
    JUPYTER_RUNTIME_DIR: runtime,
  });
  const runPython = (...args) => runProgram(python(), args, { env, cwd: root });
  let server;

  function announced() {
    const file = readdirSync(runtime).find((name) => /^jpserver-\d+\.json$/.test(name));
    const text = file ? readFileSync(join(runtime, file), "utf8") : "";
    return text.trimEnd().endsWith("}") ? JSON.parse(text) : undefined;
  }

  return {
    root,
    runPython,
    /** Starts JupyterLab on a free local port, and resolves to its `url` and `token`. */
    async startLab() {
      const settings = join(config, "lab/user-settings/@jupyterlab/apputils-extension");
      mkdirSync(settings, { recursive: true });
      writeFileSync(join(settings, "notification.jupyterlab-settings"), JSON.stringify({ fetchNews: "false" }));
      const offline = [
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
      ];
      const local = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"];
      server = runPython("-m", "jupyterlab", ...local, ...offline);
      while (!announced()) {
        if (server.child.exitCode !== null) throw new Error((await server).stderr);
        await sleep(100);
      }
      return announced();
    },
    async close() {
      server?.child.kill();
      await server;
      rmSync(home, { recursive: true });
    },
  };
}
