import { Option, type Command } from "commander";
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { installKernel, userDataFolder } from "../../../kernel/kernelspec.js";
import { ArgumentError } from "../../support/errors.js";

interface Options {
  readonly sysPrefix?: boolean;
  readonly prefix?: string;
}

export function addInstallKernel(program: Command): void {
  program
    .command("install-kernel")
    .summary("register the kernel with Jupyter")
    .description("Register the kernel with Jupyter. Run it again after moving pmda or changing Node.")
    .addOption(new Option("--user", "for this user (the default)").conflicts(["sysPrefix", "prefix"]))
    .addOption(new Option("--sys-prefix", "in the active Python or conda environment").conflicts("prefix"))
    .option("--prefix <folder>", "in FOLDER/share/jupyter")
    .action((options: Options) => {
      const prefix = options.sysPrefix ? pythonPrefix() : options.prefix;
      const folder = installKernel(prefix === undefined ? userDataFolder() : resolve(prefix, "share", "jupyter"));
      console.log("Installed the pmda kernel in %s", folder);
    });
}

function pythonPrefix(): string {
  for (const python of ["python", "python3"]) {
    const { status, stdout } = spawnSync(python, ["-c", "import sys; print(sys.prefix)"], { encoding: "utf8" });
    if (status === 0) return stdout.trim();
  }
  throw new ArgumentError("--sys-prefix needs Python on PATH. Activate the environment, or use --user or --prefix.");
}
