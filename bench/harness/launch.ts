// Starts one program in a process of its own, on a set number of cores, and measures it.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { projectFile } from "./workload.js";

/** What a script prints as its last line. `seconds` leaves out starting, importing and opening the files. */
export interface Report {
  readonly seconds: number;
  readonly answer: readonly number[];
}

export interface Launch {
  readonly command: readonly string[];
  readonly stdin?: string;
  /** For a program that prints no {@link Report}: reads its answer from the files that it wrote. */
  readonly answer?: () => readonly number[];
}

export interface Measurement extends Partial<Report> {
  readonly answer: readonly number[];
  readonly wall: number;
  /** Of the largest process. */
  readonly peakMegabytes: number;
}

export class MissingProgram extends Error {}

/** Calls `fn(input)` in a new Node process. The module must export it under its own name. */
export function inNode<Input>(module: string, fn: (input: Input) => Promise<Report>, input: Input): Launch {
  return {
    command: [process.execPath, fileURLToPath(new URL("node-side.js", import.meta.url)), module, fn.name],
    stdin: JSON.stringify(input),
  };
}

/** Calls a function of a module in bench/peers/, with `input` as keyword arguments. It returns (seconds, answer). */
export function inPython(module: string, fn: string, input: object): Launch {
  return {
    command: ["python", "-B", "-W", "ignore", projectFile("bench/harness/python_side.py"), module, fn],
    stdin: JSON.stringify(input),
  };
}

/** The numbers of one column of a text table, without its lines of comments. */
export function columnOf(path: string, column: number): number[] {
  return readFileSync(path, "utf8")
    .split("\n")
    .filter((line) => /^\s*[-\d]/.test(line))
    .map((line) => Number(line.trim().split(/\s+/)[column]));
}

export function measure({ command, stdin = "", answer }: Launch, cores: number, folder: string): Measurement {
  const [usage, input] = [join(folder, "usage.json"), join(folder, "stdin")];
  writeFileSync(input, stdin);
  const threads = Object.fromEntries(
    ["OMP", "OPENBLAS", "RAYON"].map((name) => [`${name}_NUM_THREADS`, String(cores)]),
  );
  const { status, stdout, stderr, error } = spawnSync(
    "python3",
    [projectFile("bench/harness/measure.py"), usage, input, String(cores), ...command],
    {
      cwd: folder,
      encoding: "utf8",
      maxBuffer: 2 ** 30,
      env: { ...process.env, ...threads, GMX_MAXBACKUP: "-1" },
    },
  );
  if (error) throw error;
  const missing = status === 127 ? command[0] : /ModuleNotFoundError: No module named '(.*)'/.exec(stderr)?.[1];
  if (missing) throw new MissingProgram(`${missing} is not installed`);
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${(stdout + stderr).slice(-1500)}`);
  const measured = JSON.parse(readFileSync(usage, "utf8")) as Omit<Measurement, "answer">;
  return {
    ...measured,
    ...(answer ? { answer: answer() } : (JSON.parse(stdout.trimEnd().split("\n").at(-1) as string) as Report)),
  };
}
