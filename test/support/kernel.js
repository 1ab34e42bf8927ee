// Runs cells on the real kernel, with only Node.
import { tmpdir } from "node:os";
import { startLocalKernel } from "#kernel/client/local.js";

/**
 * A kernel working in `cwd`. It takes a few seconds to start, so share one in a suite, and `close()` it in `after`.
 *
 * `run(code, options?)` resolves to `{ status, outputs, stdout, stderr, result, error }`: `status` is "ok" or "error",
 * `outputs` are as in a notebook file, `result` is the text of the cell's last value, and `error` has `ename`, `evalue`
 * and `traceback`. `options.onOutput` sees each output as it comes. `interrupt()` is the stop button.
 */
export async function startKernel({ cwd = tmpdir(), env } = {}) {
  const client = await startLocalKernel(cwd, env);
  return {
    pid: client.pid,
    connection: client.link.connection,
    run: async (code, options) => digest(await client.execute(code, options)),
    interrupt: () => client.link.interrupt(),
    close: () => client.link.close(),
  };
}

/** Runs the cells in order on a new kernel, past any that fail, and resolves to what `run` gives for each. */
export async function runCells(cells, options) {
  const kernel = await startKernel(options);
  try {
    const results = [];
    for (const code of cells) results.push(await kernel.run(code));
    return results;
  } finally {
    await kernel.close();
  }
}

function digest(cell) {
  const ofType = (type) => cell.outputs.filter((output) => output.output_type === type);
  const printed = (name) =>
    ofType("stream")
      .map((output) => (output.name === name ? output.text : ""))
      .join("");
  const result = ofType("execute_result")[0]?.data["text/plain"];
  return { ...cell, stdout: printed("stdout"), stderr: printed("stderr"), result, error: ofType("error")[0] };
}
