import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { KERNEL_NAME, kernelCommand, userDataFolder } from "../../../kernel/kernelspec.js";
import { ask, broken, type Finding, missing, ok } from "./finding.js";

export async function checkJupyter(): Promise<Finding[]> {
  const [lab, paths] = await Promise.all([ask("jupyter", "lab", "--version"), ask("jupyter", "--paths", "--json")]);
  const remedy = "To work in a browser: pip install jupyterlab (`pmda run` needs no Jupyter)";
  const jupyter = lab.failure ? missing("JupyterLab", lab.failure, remedy) : ok("JupyterLab", lab.answer);
  return [jupyter, checkKernel(dataFolders(paths.answer))];
}

/** Where Jupyter looks for kernels, in its order. */
function dataFolders(answer: string): string[] {
  try {
    return [...JSON.parse(answer).data];
  } catch {
    return [userDataFolder()];
  }
}

function commandIn(file: string): string[] {
  try {
    return JSON.parse(readFileSync(file, "utf8")).argv.map(String);
  } catch {
    return [];
  }
}

function checkKernel(folders: string[]): Finding {
  const specIn = (folder: string): string => join(folder, "kernels", KERNEL_NAME, "kernel.json");
  const folder = folders.find((each) => existsSync(specIn(each)));
  if (folder === undefined) return missing("Kernel", "not registered with Jupyter", "Run: pmda install-kernel");

  const file = specIn(folder);
  // One that is installed elsewhere would stay hidden behind this one.
  const remedy = `${folder === userDataFolder() ? "Run" : "Delete that file's folder, then run"}: pmda install-kernel`;
  const command = commandIn(file);
  const wanted = kernelCommand("{connection_file}");
  if (command.join("\0") === wanted.join("\0")) return ok("Kernel", file);
  if (command.length < 3) return broken("Kernel", `${file} is damaged`, remedy);
  const [node, launcher] = [command[0], command[command.length - 2]];
  const gone = [node, launcher].find((path) => !existsSync(path));
  const reason = gone ? `${gone} is gone` : `it starts ${launcher} with ${node}, not as this pmda would`;
  return broken("Kernel", `${file} is stale: ${reason}`, remedy);
}
