import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { ScalingStudy } from "pmda";
import { fails, inSampleFolder, parseCsv, succeeds, VILLIN } from "./support.js";

const BENCH = `bench rmsd ${VILLIN} --select @CA --step 20 --workers 1 --repeats 2 --cold-repeats 0 -q`;
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

describe("pmda bench", () => {
  inSampleFolder();
  let printed;
  before(async () => (printed = await succeeds(`${BENCH} -o study.json --plot scaling.json`)));

  it("saves a study, and prints its summary", async () => {
    const study = await ScalingStudy.load("study.json");
    assert.deepEqual(study.table.array("configuration"), ["serial", "serial", "threads", "threads"]);
    assert.deepEqual(
      parseCsv(printed.stdout).map(({ speedup }) => speedup),
      [...study.summary.array("speedup")],
    );
    assert.deepEqual(readJson("scaling.json"), JSON.parse(JSON.stringify(study.plot())));
    assert.equal(readJson("study.json").workloads[0].frames, 6);
  });

  it("shows a saved study", async () => {
    const { stdout, stderr } = await succeeds("bench show study.json --table runs --plot-phases phases.json");
    const study = await ScalingStudy.load("study.json");
    assert.deepEqual(
      parseCsv(stdout).map(({ total }) => total),
      [...study.table.array("total")],
    );
    assert.deepEqual(readJson("phases.json"), JSON.parse(JSON.stringify(study.plotPhases())));
    assert.match(stderr, /^Scaling of RMSD\n.*every run gave the serial answer/s);
    await fails("bench show study.json --plot study.json --overwrite", /this is an input/);
  });

  it("goes on with a study, or starts anew, only when told to", async () => {
    const whole = readJson("study.json");
    writeFileSync("part.json", JSON.stringify({ ...whole, runs: whole.runs.slice(0, 3) }));
    await fails(`${BENCH} -o part.json`, /Add --resume to go on with it, or --overwrite/);
    await fails(`${BENCH} -o part.json --resume --threads 2`, /other settings.*pmda bench show/);
    await fails(`${BENCH} -o part.json --overwrite --threads 5000`, /--threads must be/);
    await succeeds(`${BENCH} -o part.json --resume`);
    const { id, runs } = readJson("part.json");
    assert.deepEqual([id, runs.length, runs.slice(0, 3)], [whole.id, 4, whole.runs.slice(0, 3)]);
    await succeeds(`${BENCH} -o part.json --overwrite`);
    assert.notEqual(readJson("part.json").id, whole.id);
  });
});
