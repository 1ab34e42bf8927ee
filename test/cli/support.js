// Runs the commands in this process, in a scratch copy of the samples.
import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { addAnalyses } from "#src/cli/commands/analyses.js";
import { addBench } from "#src/cli/commands/bench.js";
import { addConvert } from "#src/cli/commands/convert.js";
import { addInfo } from "#src/cli/commands/info.js";
import { runCommandLine } from "#src/cli/program.js";

export const VILLIN = "-s villin.tpr -f villin.xtc";

/** Makes a copy of notebooks/data the working folder of the suite's tests. */
export function inSampleFolder() {
  const home = process.cwd();
  let folder;
  before(() => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), "pmda cli ")));
    cpSync(new URL("../../notebooks/data", import.meta.url), folder, { recursive: true });
    process.chdir(folder);
  });
  afterEach(() => assert.deepEqual(drafts(), []));
  after(() => {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  });
}

export const drafts = () => readdirSync(".").filter((name) => name.startsWith(".pmda"));

/** Splits at spaces outside single quotes. */
export const words = (line) => line.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'|'$/g, ""));

/** Resolves to `{ code, stdout, stderr }`. */
export async function run(line) {
  const printed = { stdout: "", stderr: "" };
  const listeners = process.listeners("warning");
  const { isTTY } = process.stderr;
  process.removeAllListeners("warning").stderr.isTTY = false;
  for (const name of Object.keys(printed))
    process[name].write = (text, done) => {
      printed[name] += text;
      done?.();
      return true;
    };
  try {
    await runCommandLine([addInfo, addConvert, addAnalyses, addBench], words(line));
    return { code: process.exitCode ?? 0, ...printed };
  } finally {
    for (const name of Object.keys(printed)) delete process[name].write;
    for (const listener of listeners) process.on("warning", listener);
    process.stderr.isTTY = isTTY;
    process.exitCode = undefined;
  }
}

export async function succeeds(line) {
  const outcome = await run(line);
  assert.equal(outcome.code, 0, `${line}\n${outcome.stderr}`);
  return outcome;
}

/** With one line on stderr, and nothing on stdout. */
export async function fails(line, expected) {
  const { code, stdout, stderr } = await run(line);
  assert.deepEqual([code, stdout], [1, ""], `${line}\n${stderr}`);
  assert.match(stderr, /^pmda: .*\n$/);
  assert.match(stderr, expected);
}

/** Rows as objects, from CSV without quotes. */
export function parseCsv(text) {
  const [names, ...rows] = text
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  const value = (field) => (field === "NaN" || (field && !Number.isNaN(Number(field))) ? Number(field) : field);
  return rows.map((row) => Object.fromEntries(row.map((field, i) => [names[i], value(field)])));
}

/** What a quiet, serial run prints. */
export const rowsOf = async (line) => parseCsv((await succeeds(`${line} -q -j 1`)).stdout);
