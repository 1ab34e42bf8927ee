import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { AnalysisCollection, autoimage, Ensemble, HydrogenBonds, InterRDF, WriteTrajectory } from "pmda";
import { assertNear, byFrame, sample, scratchFolder } from "../support/systems.js";
import { needs, tool } from "../support/tools.js";

const open = (sort = "temperature") => Ensemble.open(sample("ala2.parm7"), sample("rem.nc.000"), { sort });
const dry = (u) => u.transform(autoimage(u.selectAtoms("protein"))).selectAtoms("not water");

describe("writing an ensemble", () => {
  const path = scratchFolder();
  const reopen = (name) => Ensemble.open(path(`${name}.0`), path(`${name}.0`), { sort: "none" });

  it("equals the serial result with members, blocks and threads in a frame all at once", async () => {
    const ensemble = await open();
    const runAs = (name, options) =>
      ensemble.run(
        (original) => {
          const u = original.transform(autoimage());
          const [oxygens, hydrogens] = ["name O", "water and name H*"].map((text) => u.selectAtoms(text));
          return new AnalysisCollection([
            new InterRDF(oxygens, oxygens, { range: [0, 8] }),
            new HydrogenBonds(hydrogens, oxygens),
            new WriteTrajectory(u.selectAtoms("not water"), path(name)),
          ]);
        },
        { stop: 10, ...options },
      );
    const serial = await runAs("serial.nc", { backend: "serial", nJobs: 1, nThreads: 1 });
    const parallel = await runAs("parallel.nc", { nJobs: 2, nBlocks: 3, nThreads: 2 });
    assert.equal(parallel.timing.blocks.numRows(), 12);
    const [counts, rdf] = ["count", "rdf"].map((name) =>
      [parallel, serial].map((all) => all.part(0).table.array(name)),
    );
    assert.deepEqual(...counts);
    assertNear(...rdf);
    assert.ok(serial.part(1).table.numRows() > 4000);
    assert.deepEqual(parallel.part(1).table.objects(), serial.part(1).table.objects());
    for (const member of [0, 1, 2, 3])
      assert.deepEqual(readFileSync(path(`parallel.nc.${member}`)), readFileSync(path(`serial.nc.${member}`)));
  });

  it("sorts, strips, re-images and writes as CPPTRAJ does", async function () {
    needs(this, "cpptraj");
    const lines = [`parm ${sample("ala2.parm7")}`, `ensemble ${sample("rem.nc.000")}`, "strip :WAT", "autoimage"];
    execFileSync(tool("cpptraj"), [], { input: [...lines, `trajout ${path("theirs.nc")}`, "go", ""].join("\n") });
    await (await open()).run((u) => new WriteTrajectory(dry(u), path("ours.nc")), { nJobs: 2, nBlocks: 3 });
    const [ours, theirs] = [await reopen("ours.nc"), await reopen("theirs.nc")];
    const contents = ({ members }) =>
      members.flatMap((u) =>
        byFrame(u, ({ frame, time, dimensions }) => {
          const { temperature } = u.trajectory.source.header(frame).state;
          return [time, temperature, ...dimensions, ...u.atoms.positions];
        }).flat(),
      );
    assert.equal(contents(ours).length, 4 * 40 * (8 + 3 * 22));
    assertNear(contents(ours), contents(theirs), 1e-5);
  });

  it("records the states that a table gives", async () => {
    const table = Array.from({ length: 40 }, (_, frame) => (frame % 2 ? [4, 5, 6, 7] : [7, 6, 5, 4]));
    await (
      await open({ table, of: "pH" })
    ).run((u) => new WriteTrajectory(dry(u), path("pH.nc")), { backend: "serial" });
    const written = await Ensemble.open(path("pH.nc.0"), path("pH.nc.0"), { sort: "pH" });
    assert.deepEqual(written.states.array("pH"), [4, 5, 6, 7]);
  });
});
