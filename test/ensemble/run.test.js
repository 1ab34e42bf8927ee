import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import {
  AnalysisCollection,
  AnalysisFromFunction,
  autoimage,
  Density,
  Ensemble,
  InterRDF,
  RadiusOfGyration,
} from "pmda";
import { byFrame, sample, scratchFolder } from "../support/systems.js";
import { writeNetcdf, writeTopology } from "./replicas.js";

const radius = (u) => new RadiusOfGyration(u.selectAtoms("protein"));

describe("ensemble.run", () => {
  const path = scratchFolder();
  let ensemble;
  before(
    async () => (ensemble = await Ensemble.open(sample("ala2.parm7"), sample("rem.nc.000"), { sort: "temperature" })),
  );

  it("gives each member's plain loop for any number of workers, with one progress and one timing", async () => {
    const expected = ensemble.members.flatMap((u, member) =>
      byFrame(u, ({ frame, time }) => ({ frame, time, rgyr: u.selectAtoms("protein").radiusOfGyration(), member })),
    );
    for (const options of [
      { backend: "serial" },
      { nJobs: 3 },
      { nJobs: 2, nBlocks: 7 },
      { backend: "processes", nJobs: 1 },
    ]) {
      const reports = [];
      const all = await ensemble.run(radius, { ...options, onProgress: (progress) => reports.push(progress) });
      assert.deepEqual(all.table.objects(), expected);
      assert.deepEqual([reports.at(-1).done, reports.at(-1).total], [160, 160]);
      assert.deepEqual([...new Set(all.timing.blocks.array("member"))], [0, 1, 2, 3]);
      assert.ok(all.analyses.every(({ timing, results }) => timing === all.timing && results.length === 40));
    }
  });

  it("tells the function the member's number and state, and takes collections", async () => {
    const all = await ensemble.run(
      async (u, member, { temperature }) =>
        new AnalysisCollection([
          radius(u.transform(autoimage())),
          new AnalysisFromFunction(() => ({ k: member, temperature }), u.atoms),
        ]),
      { frames: [5], nJobs: 2 },
    );
    assert.deepEqual(all.part(1).table.array("temperature"), [300, 310, 320, 330]);
    assert.deepEqual(all.part(1).table.array("k"), all.part(0).table.array("member"));
    assert.throws(() => all.table, /part\(0\)/);
    assert.match(inspect(all), /rgyr[^]*temperature/);
  });

  it("plots a line for each member, or a panel", async () => {
    const options = { stop: 3, backend: "serial" };
    const rdf = await ensemble.run(
      (u) => new InterRDF(u.selectAtoms("name O"), u.selectAtoms("name O"), { range: [0, 6] }),
      options,
    );
    const { spec } = rdf.plot();
    const hottest = spec.data.values.filter(({ series }) => series === "330 K").map(({ y }) => y);
    assert.deepEqual(hottest, [...rdf.analyses[3].table.array("rdf")]);
    const density = await ensemble.run((u) => new Density(u.selectAtoms("name O"), { delta: 4 }), options);
    for (const result of [rdf, density]) assert.match(await result.plot().toSVG(), /300 K[^]*330 K/);
  });

  it("names the member in an error, and refuses a function that ignores its Universe", async () => {
    const failing = (u, member) =>
      new AnalysisFromFunction(({ universe }) => {
        if (member === 2 && universe.trajectory.current.frame === 7) throw new Error("bad");
      }, u.atoms);
    await assert.rejects(ensemble.run(failing, { backend: "serial" }), /bad \(frame 7, member 2\)/);
    await assert.rejects(
      ensemble.run(() => radius(ensemble.members[0])),
      /member 1 would read the same frames as member 0/,
    );
    await assert.rejects(
      ensemble.run(() => 3),
      /for member 0 must be an analysis/,
    );
    await assert.rejects(ensemble.run(radius(ensemble.members[0])), /must be a function/);
  });

  it("runs 192 replicas under a limit of 256 open files", function () {
    if (process.platform === "win32") this.skip();
    for (let replica = 0; replica < 192; replica++) {
      const frames = [0, 1, 2, 3, 4, 5].map((frame) => ({ temperature: 300 + ((replica + 5 * frame) % 192) }));
      writeNetcdf(path(`rem.${String(replica).padStart(3, "0")}`), replica, frames);
    }
    const script = `
      import { AnalysisFromFunction, Ensemble } from "pmda";
      const ensemble = await Ensemble.open(process.argv[1], process.argv[2], { sort: "temperature" });
      const all = await ensemble.run((u) => new AnalysisFromFunction((atoms) => atoms.positions[0], u.atoms), { nJobs: 3 });
      console.log(JSON.stringify(all.table.objects()));`;
    const node = [
      process.execPath,
      "--input-type=module",
      "-e",
      script,
      writeTopology(path("system.gro")),
      path("rem.000"),
    ];
    const cwd = fileURLToPath(new URL(".", import.meta.url));
    const rows = JSON.parse(execFileSync("sh", ["-c", 'ulimit -n 256 && exec "$@"', "sh", ...node], { cwd }));
    assert.equal(rows.length, 192 * 6);
    assert.ok(rows.every(({ member, frame, value }) => (value + 5 * frame) % 192 === member));
  });
});
