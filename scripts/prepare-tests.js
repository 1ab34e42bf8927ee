// Makes the tests' Python environment, unless PMDA_TEST_VENV names a ready one.
import { preparePython } from "./python-environment.js";

const problem = process.env.PMDA_TEST_VENV ? undefined : preparePython("test");
if (problem && process.env.CI) {
  console.error(`CI skips no test, but ${problem}.`);
  process.exitCode = 1;
} else if (problem) {
  console.warn(`The tests that need Python will be skipped: ${problem}.`);
}
