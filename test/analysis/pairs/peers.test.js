import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Closest, Contacts, HydrogenBonds, InterRDF, InterRDFSites, q1q2, Universe } from "pmda";
import { assertNear, sample, scratchFolder } from "../../support/systems.js";
import { needs, python, tool } from "../../support/tools.js";
import { assertRows, SERIAL } from "./support.js";

describe("The pair analyses against MDAnalysis", () => {
  const path = scratchFolder();
  const FIRST_FRAMES = { ...SERIAL, stop: 12 };
  let u, answers;

  before(async function () {
    needs(this, "python:MDAnalysis");
    // MDAnalysis writes an index beside the trajectory.
    const files = [sample("villin.tpr"), path("villin.xtc")];
    copyFileSync(sample("villin.xtc"), files[1]);
    const script = fileURLToPath(new URL("mdanalysis_answers.py", import.meta.url));
    answers = JSON.parse(execFileSync(python(), [script, ...files], { encoding: "utf8", stdio: "pipe" }));
    u = await Universe.open(...files);
  });

  it("agrees on hydrogen bonds between guessed atoms, their types and their lifetime", async () => {
    const groups = ["guessHydrogens", "guessAcceptors"].map((guess) => HydrogenBonds[guess](u.atoms, { by: "charge" }));
    const bonds = await new HydrogenBonds(...groups, { between: [u.selectAtoms("protein"), u.atoms] }).run(
      FIRST_FRAMES,
    );
    const { rows, types, lifetime } = answers.bonds;
    const columns = ["frame", "donor", "hydrogen", "acceptor", "distance", "angle"];
    rows.sort((a, b) => a[0] - b[0] || a[2] - b[2] || a[3] - b[3]);
    assert.ok(rows.length > 300);
    assertRows(bonds.table.select(columns), columns, rows, 1e-5);
    assert.deepEqual(bonds.countByType().objects().map(Object.values).map(String).sort(), types.map(String).sort());
    assertNear(bonds.lifetime({ tauMax: 6, windowStep: 2, intermittency: 2 }).array("autocorrelation"), lifetime);
  });

  it("agrees on soft contacts across the cell's faces, and on q1q2", async () => {
    const soft = new Contacts(u.selectAtoms("protein and name O*"), u.selectAtoms("name OW"), { method: "soft" });
    assertNear((await soft.run(FIRST_FRAMES)).table.array("q"), answers.soft, 1e-6);
    const { table } = await q1q2(u.selectAtoms("name CA"), { radius: 8 }).run(SERIAL);
    assertRows(table.select("q1", "q2"), ["q1", "q2"], answers.q1q2);
  });

  it("agrees on InterRDFSites", async () => {
    const groups = ["resname ARG LYS and name NH* NZ", "resname ASP GLU and name OE* OD*"].map((text) =>
      u.selectAtoms(text),
    );
    const { table } = await new InterRDFSites(...groups, { nBins: 15, range: [0, 15] }).run(SERIAL);
    for (const column of ["rdf", "cdf"]) assertNear(table.array(column), answers.sites[column], 1e-6);
  });

  it("agrees on InterRDF's exclusions, but takes a residue's own pairs out of the density too", async () => {
    const groups = ["OW", "HW*"].map((name) => u.selectAtoms(`resid 40:439 and name ${name}`));
    const cases = [
      [{ exclusionBlock: [1, 2] }, answers.block, 1],
      [{ excludeSame: "residue" }, answers.residue, 400 / 399],
    ];
    for (const [exclusion, { count, rdf }, scale] of cases) {
      const { table } = await new InterRDF(...groups, { nBins: 6, range: [0, 9], ...exclusion }).run(FIRST_FRAMES);
      assertNear(table.array("count"), count, 1e-4);
      assertNear(
        table.array("rdf"),
        rdf.map((g) => g * scale),
        1e-4,
      );
    }
  });
});

describe("Closest against CPPTRAJ", () => {
  const path = scratchFolder();

  it("ranks the same molecules, by any atom, by oxygens, from the centre and without images", async function () {
    needs(this, "cpptraj");
    const files = [sample("ala2.parm7"), sample("rem.nc.000")];
    const u = await Universe.open(...files);
    const cases = [
      ["", ":WAT", {}],
      ["oxygen", ":WAT@O", {}],
      ["center", ":WAT", { center: true }],
      ["noimage", ":WAT", { periodic: false }],
    ];
    for (const [keyword, mask, options] of cases) {
      const input = `closest 60 :1-3 ${keyword} closestout closest.dat\nrun\n`;
      execFileSync(tool("cpptraj"), ["-p", files[0], "-y", files[1]], { input, cwd: path() });
      const rows = readFileSync(path("closest.dat"), "utf8")
        .trim()
        .split("\n")
        .slice(1)
        .map((line) => line.trim().split(/\s+/).map(Number));
      const { table } = await new Closest(u.selectMask(":1-3"), u.selectMask(mask), { n: 60, ...options }).run(SERIAL);
      // CPPTRAJ counts frames and molecules from 1, and the peptide's three residues are one molecule.
      const expected = rows.map(([frame, molecule, distance]) => [frame - 1, molecule + 1, distance]);
      assertRows(table.select("frame", "resindex", "distance"), ["frame", "resindex", "distance"], expected, 1e-4);
    }
  });
});
