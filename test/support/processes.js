// Watching the processes that a test has started.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

/** Resolves to what `condition` gives, once that is truthy. */
export async function eventually(what, condition, patienceMs = 45_000) {
  for (const end = Date.now() + patienceMs; Date.now() < end; await sleep(20)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Gave up waiting until ${what}.`);
}

/** Live processes. One that has ended and that nobody has reaped does not count. */
function processTable() {
  const lines = spawnSync("ps", ["-A", "-o", "pid=,ppid=,stat="], { encoding: "utf8" }).stdout.trim().split("\n");
  return lines
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith("Z"))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

export const stillRunning = (pids) => processTable().flatMap(({ pid }) => (pids.includes(pid) ? [pid] : []));

export const allEnd = (pids) => eventually(`processes ${pids} have ended`, () => stillRunning(pids).length === 0);

export function descendantsOf(ancestor, table = processTable()) {
  return table.flatMap(({ pid, parent }) => (parent === ancestor ? [pid, ...descendantsOf(pid, table)] : []));
}

/** Runs an ES module's text, in a process group of its own as a terminal would. `line()` is the next that it prints. */
export function startScript(text, env = process.env) {
  const child = spawn(process.execPath, ["--input-type=module", "-e", text], {
    cwd: fileURLToPath(new URL("../..", import.meta.url)),
    env,
    stdio: ["pipe", "pipe", "inherit"],
    detached: true,
  });
  let printed = "";
  let read = 0;
  child.stdout.on("data", (piece) => (printed += piece));
  return {
    child,
    exited: once(child, "exit"),
    line: () =>
      eventually("the script prints a line", () => printed.split("\n").slice(0, -1)[read]).finally(() => read++),
  };
}
