// Runs the fuzz tests of the readers and the selection parser for longer than `npm test` does.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const { status } = spawnSync(
  process.execPath,
  ["node_modules/mocha/bin/mocha.js", "--timeout", "0", "test/**/fuzz.test.js", ...process.argv.slice(2)],
  {
    cwd: fileURLToPath(new URL("..", import.meta.url)),
    env: { PMDA_FUZZ_RUNS: "3000", ...process.env },
    stdio: "inherit",
  },
);
process.exitCode = status ?? 1;
