import assert from "node:assert/strict";
import { statSync, writeFileSync } from "node:fs";
import { Universe } from "pmda";
import { fails, inSampleFolder, run, succeeds } from "./support.js";

describe("pmda info", () => {
  inSampleFolder();

  it("says what each file holds", async () => {
    const { stdout, stderr } = await succeeds("info ala2.parm7 'rem.nc.*' --select :1-3");
    assert.equal(stderr, "");
    assert.match(stdout, /^ala2.parm7\n {2}format +PRMTOP.*\n {2}atoms +781 .*selected atoms +22 /s);
    assert.match(
      stdout,
      /rem.nc.003\n.*0.25 to 10 ps, 0.25 ps apart.*temperature 330.*\n160 frames in 4 trajectories\n$/s,
    );
  });

  it("gives the API's facts as JSON", async () => {
    const [topology, trajectory] = JSON.parse((await succeeds("info villin.tpr villin.xtc --json --mask @CA")).stdout);
    const u = await Universe.open("villin.tpr", "villin.xtc");
    assert.deepEqual([topology.residues, topology.selected], [u.residues.length, 35]);
    assert.ok(topology.holds.includes("charges"));
    assert.deepEqual(trajectory, {
      ...{ path: "villin.xtc", format: "XTC", bytes: statSync("villin.xtc").size, atoms: u.atoms.length },
      ...{
        frames: 120,
        start: 0,
        end: 59.5,
        dt: 0.5,
        dimensions: u.trajectory.current.dimensions,
        holds: ["positions"],
      },
    });
  });

  it("lends a topology to a format that needs one, and warns of one that does not fit", async () => {
    await succeeds("convert -s ala2.parm7 -f rem.nc.000 --stop 3 -j 1 -o three.mdcrd");
    assert.match((await succeeds("info ala2.parm7 three.mdcrd")).stdout, /frames +3\n/);
    assert.match((await succeeds("info ala2.parm7 villin.xtc")).stderr, /7,672 atoms, but ala2.parm7 has 781/);
  });

  it("reports a bad file, and goes on to the others", async () => {
    writeFileSync("bad.xtc", "text");
    const { code, stdout, stderr } = await run("info bad.xtc absent.dcd villin.xtc");
    assert.equal(code, 1);
    assert.match(stderr, /^pmda: .*bad.xtc.*\npmda: .*absent.dcd.*\n$/);
    assert.match(stdout, /^villin.xtc\n/);
    await fails("info villin.xtc --select protein", /--select needs a topology/);
  });
});
