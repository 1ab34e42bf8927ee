// Opens JupyterLab on the notebooks, with the kernel ready. Arguments go to JupyterLab.
import { spawn, spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { preparePython, VENV, VENV_BIN } from "./python-environment.js";

const root = fileURLToPath(new URL("..", import.meta.url));

const problem = preparePython("lab");
if (problem) {
  console.error(`JupyterLab cannot be installed: ${problem}. "npm start" runs the quick start without it.`);
  process.exit(1);
}
const install = [join(root, "dist/src/cli/main.js"), "install-kernel", "--prefix", VENV];
if (spawnSync(process.execPath, install, { stdio: "inherit" }).status !== 0) process.exit(1);

const options = ["--LabApp.default_url=/lab/tree/quickstart.ipynb", "--MappingKernelManager.default_kernel_name=pmda"];
if (process.getuid?.() === 0) options.push("--allow-root");
const lab = spawn(join(VENV_BIN, "python"), ["-m", "jupyterlab", ...options, ...process.argv.slice(2)], {
  cwd: join(root, "notebooks"),
  // This checkout's kernel comes before one that the user has installed.
  env: { ...process.env, PATH: VENV_BIN + delimiter + process.env.PATH, JUPYTER_PREFER_ENV_PATH: "1" },
  stdio: "inherit",
});
// JupyterLab gets the terminal's Ctrl-C too, and asks before it quits.
process.on("SIGINT", () => {}).on("SIGTERM", () => lab.kill());
lab.on("exit", (code) => process.exit(code ?? 1));
