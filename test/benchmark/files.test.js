import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { AbortError, FileError, FormatError, InterRDF, ScalingStudy, Universe } from "pmda";
import { loadContent, temporaryFolder, warningsOf } from "./support.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const VERSION_1 = pathOf("../fixtures/studies/version-1.json");
const read = (path) => JSON.parse(readFileSync(path, "utf8"));

describe("a study's file", () => {
  const path = temporaryFolder();
  const options = { workers: [1, 2], repeats: 2, stop: 4 };
  let oxygens;
  const rdf = (top = 5) => new InterRDF(oxygens, oxygens, { range: [0, top] });

  before(async () => {
    const u = await Universe.open(...["pdb.gz", "xtc"].map((kind) => pathOf(`../../notebooks/data/villin.${kind}`)));
    oxygens = u.selectAtoms("name OW");
    const stop = new AbortController();
    const onProgress = ({ status }) => status.startsWith("threads, 1 worker: warm run 2") && stop.abort();
    const file = path("interrupted.json");
    await assert.rejects(ScalingStudy.run(rdf(), { ...options, file, onProgress, signal: stop.signal }), AbortError);
  });

  function interrupted(name, change = () => {}) {
    const content = read(path("interrupted.json"));
    change(content);
    writeFileSync(path(name), JSON.stringify(content));
    return path(name);
  }

  it("opens and replots from version 1", async () => {
    const study = await ScalingStudy.load(VERSION_1);
    const serial = read(VERSION_1).runs.slice(0, 3);
    assert.deepEqual([study.complete, study.table.numRows(), study.summary.numRows()], [true, 27, 13]);
    assert.equal(study.summary.get("total", 0), (serial[0].total + serial[1].total + serial[2].total) / 3);
    for (const chart of [study.plot(), study.plotPhases(), study.plotFractions(), study.plotProjection()])
      assert.match(await chart.toSVG(), /processes/);
    await study.save(path("copy.json"));
    assert.deepEqual((await ScalingStudy.load(path("copy.json"))).table.objects(), study.table.objects());
  });

  it("resumes with just the missing runs", async () => {
    const file = interrupted("resumed.json");
    const before = await ScalingStudy.load(file);
    assert.deepEqual([before.complete, before.table.numRows()], [false, 4]);
    const study = await ScalingStudy.run(rdf(), { ...options, file });
    assert.deepEqual([study.complete, study.table.numRows()], [true, 8]);
    assert.deepEqual(study.table.slice(0, 4).objects(), before.table.objects());
    assert.deepEqual(study.table.array("agrees"), Array(8).fill(true));
    assert.deepEqual((await ScalingStudy.run(rdf(), { ...options, file })).table.objects(), study.table.objects());
    await assert.rejects(before.save(file), /runs that this copy of the study lacks/);
    await assert.rejects(ScalingStudy.run(rdf(6), { ...options, file }), /another answer/);
    assert.deepEqual(
      readdirSync(path("")).filter((name) => !name.endsWith(".json")),
      [],
    );
  });

  it("refuses to resume another study, machine or version, and leaves the file as it was", async () => {
    const cases = [
      [rdf(), { repeats: 3 }, undefined, /other settings \(serial, repeats/],
      [rdf(), { workers: [1, 3] }, undefined, /workers: \[ 1, 2 \] in the file, \[ 1, 3 \] now/],
      [rdf(), { configurations: [{ backend: "processes" }] }, undefined, /other settings/],
      [rdf(), { stop: 5 }, undefined, /frames: 4 in the file, 5 now/],
      [rdf(), { start: 1, stop: 5 }, undefined, /another answer/],
      [rdf(5.01), {}, undefined, /another answer/],
      [rdf(), {}, ({ machine }) => machine.cores++, /another machine.*cores/],
      [rdf(), {}, ({ machine }) => (machine.versions.pmda = "0.0.1"), /other versions.*0\.0\.1/],
    ];
    for (const [analysis, other, change, message] of cases) {
      const file = interrupted("other.json", change);
      const before = read(file);
      await assert.rejects(ScalingStudy.run(analysis, { ...options, ...other, file }), { name: "FileError", message });
      assert.deepEqual(read(file), before);
    }
  });

  it("says so when it continues on another node of the same kind", async () => {
    const file = interrupted("node.json", ({ machine }) => (machine.host = "node-17"));
    assert.match((await warningsOf(() => ScalingStudy.run(rdf(), { ...options, file }))).join(), /begun on node-17/);
  });

  it("overwrites no other file, and fails before running", async () => {
    const study = await ScalingStudy.load(path("interrupted.json"));
    writeFileSync(path("notes.json"), '{"mine":1}');
    copyFileSync(VERSION_1, path("another.json"));
    for (const file of [path("notes.json"), path("another.json"), path(""), path("absent/a.json")]) {
      await assert.rejects(study.save(file), FileError);
      await assert.rejects(
        ScalingStudy.run(() => assert.fail("It ran."), { file }),
        FileError,
      );
    }
    assert.deepEqual([read(path("notes.json")), read(path("another.json"))], [{ mine: 1 }, read(VERSION_1)]);
  });

  it("names what is wrong with a damaged or newer file", async () => {
    const cases = [
      [(content) => (content.version = 2), /format version 2, and this pmda reads up to version 1/],
      [(content) => delete content.version, /damaged: its version/],
      [(content) => delete content.machine, /machine must be an object, and is missing/],
      [({ runs }) => (runs[3].io = "1"), /runs\[3\].io must be a number/],
      [({ runs }) => runs.push(runs[0]), /runs\[27\] is there twice/],
      [({ runs }) => (runs[5].workers = 9), /runs\[5\] is not one of the planned/],
      [({ runs }) => runs.splice(0, 3), /no serial run/],
    ];
    for (const [change, message] of cases) {
      const content = read(VERSION_1);
      change(content);
      await assert.rejects(loadContent(path("bad.json"), content), { name: "FormatError", message });
    }
    for (const text of ["", "null", "[]", readFileSync(VERSION_1, "utf8").slice(0, 900)]) {
      writeFileSync(path("bad.json"), text);
      await assert.rejects(ScalingStudy.load(path("bad.json")), FormatError);
    }
    await assert.rejects(ScalingStudy.load(path("absent.json")), /no such file/);
  });
});
