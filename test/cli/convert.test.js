import assert from "node:assert/strict";
import { copyFileSync, readFileSync } from "node:fs";
import { autoimage, Ensemble, Universe, WriteTrajectory } from "pmda";
import { fails, inSampleFolder, succeeds, VILLIN } from "./support.js";

const RUN = { backend: "serial", step: 30 };
const CONVERT = `convert ${VILLIN} --step 30 -j 1`;
const assertSame = (a, b) => assert.ok(readFileSync(a).equals(readFileSync(b)), `${a} differs from ${b}`);

describe("pmda convert", () => {
  inSampleFolder();
  let u;
  before(async () => (u = await Universe.open("villin.tpr", "villin.xtc")));

  it("selects, strips and writes a topology as the API does", async () => {
    const heavy = u.selectAtoms("not water and not name H*");
    await new WriteTrajectory(heavy, "api.xtc", { topology: "api.psf", precision: 100 }).run(RUN);
    const flags = "--select 'not water' --strip @H* -o cli.data --output-format xtc --output-topology cli.psf";
    const { stdout, stderr } = await succeeds(`${CONVERT} ${flags} --precision 100`);
    assertSame("cli.data", "api.xtc");
    assertSame("cli.psf", "api.psf");
    assert.equal(stdout, "");
    assert.match(stderr, /pmda: wrote .*cli.data, .*cli.psf\n$/);
  });

  it("keeps the closest solvent", async () => {
    const closest = { n: 5, solvent: u.selectAtoms("name OW"), solute: u.selectAtoms("resid 3"), center: true };
    await new WriteTrajectory(u.atoms, "api.nc", { closest, cell: false }).run(RUN);
    await succeeds(`${CONVERT} --closest 5 --solvent @OW --solute :3 --from-center --no-cell -o cli.nc`);
    assertSame("cli.nc", "api.nc");
  });

  it("sorts, images and strips an ensemble", async () => {
    const ensemble = await Ensemble.open("ala2.parm7", "rem.nc.000", { sort: "temperature" });
    const make = (member) => new WriteTrajectory(member.transform(autoimage()).selectMask("!:WAT"), "api{member}.nc");
    await ensemble.run(make, { backend: "serial" });
    await succeeds(
      "convert -s ala2.parm7 -f rem.nc.000 --replicas temperature --autoimage --strip :WAT -j 1 -o cli{member}.nc",
    );
    for (const member of [0, 1, 2, 3]) assertSame(`cli${member}.nc`, `api${member}.nc`);
  });

  it("replaces a file only with --overwrite, and never an input or the reference", async () => {
    copyFileSync("villin.xtc", "copy.xtc");
    await fails(`${CONVERT} -o copy.xtc`, /the file exists. Pass --overwrite/);
    await fails(`${CONVERT} -o villin.xtc --overwrite`, /this is an input/);
    await fails(`${CONVERT} --fit @CA --ref copy.xtc -o copy.xtc --overwrite`, /this is an input/);
    assertSame("copy.xtc", "villin.xtc");
    await succeeds(`${CONVERT} -o copy.xtc --overwrite`);
    assert.equal((await Universe.open("copy.xtc")).trajectory.length, 4);
  });

  it("refuses what cannot be written", async () => {
    await fails(CONVERT, /--output is missing/);
    await fails(`${CONVERT} -o out.xtx`, /Did you mean "xtc"/);
    await fails(`${CONVERT} -o out.xtc --strip all`, /leaves no atoms/);
    await fails(`${CONVERT} -o out.xtc --solute protein`, /--solute has no effect without --closest/);
    await fails(`${CONVERT} -o out{member}.xtc`, /only with --replicas/);
  });
});
