import type { Command } from "commander";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { counted } from "../../display/format.js";
import { writeFailure } from "../../support/write-failure.js";
import { say } from "../messages.js";

const TUTORIALS = fileURLToPath(new URL("../../../../notebooks", import.meta.url));

type Outcome = "copied" | "same" | "kept";

export function addInit(program: Command): void {
  program
    .command("init")
    .summary("copy the tutorials and their data into a folder")
    .description("Copy the tutorial notebooks and their data into a folder. Files that are there already are kept.")
    .argument("[folder]", "made if it is missing", ".")
    .option("--force", "replace files that differ from the tutorials'")
    .action(init);
}

function holds(path: string, content: Buffer): boolean {
  try {
    return content.equals(readFileSync(path));
  } catch {
    return false;
  }
}

/** Not `copyFile`, which would carry over the permissions of a read-only installation. */
function copy(name: string, folder: string, force: boolean): Outcome {
  const content = readFileSync(join(TUTORIALS, name));
  const path = join(folder, name);
  if (holds(path, content)) return "same";
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag: force ? "w" : "wx" });
    return "copied";
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open") return "kept";
    throw writeFailure(path, cause);
  }
}

async function init(folder: string, { force = false }: { force?: boolean }): Promise<void> {
  const { globSync } = await import("tinyglobby");
  const names = globSync(["**/*.ipynb", "*.ts", "data/**"], { cwd: TUTORIALS }).sort();
  const counts: Record<Outcome, number> = { copied: 0, same: 0, kept: 0 };
  for (const name of names) {
    const outcome = copy(name, folder, force);
    counts[outcome]++;
    if (outcome === "kept") say(`kept your ${join(folder, name)}, which differs; --force replaces it.`);
  }
  const already = names.length - counts.copied;
  const where = folder === "." ? "this folder" : folder;
  console.log("Copied %s to %s%s.", counted(counts.copied, "file"), where, already ? `; ${already} there already` : "");
  console.log("Open %s in JupyterLab, or give it to `pmda run`.", join(folder, "quickstart.ipynb"));
}
