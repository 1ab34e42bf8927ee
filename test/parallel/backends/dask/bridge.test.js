import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { needs, python } from "../../../support/tools.js";

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

describe("the Dask bridge", () => {
  it("gets later results, at whatever moment a block was stopped", function () {
    needs(this, "python:distributed");
    const args = ["-B", beside("cancel_results.py"), beside("../../../../src/parallel/backends/dask/python")];
    const { status, stdout, stderr } = spawnSync(python(), args, { encoding: "utf8", timeout: 50_000 });
    assert.equal(status, 0, stderr);
    assert.deepEqual(JSON.parse(stdout), [...Array(12).keys()]);
  });
});
