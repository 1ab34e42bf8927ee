import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { autoimage, fit, Universe, wrap } from "pmda";
import { assertNear, byFrame, sample, scratchFolder } from "../../support/systems.js";
import { needs, tool } from "../../support/tools.js";

const CELLS = {
  orthorhombic: "x 24 y 26 z 22 alpha 90 beta 90 gamma 90",
  "truncated octahedral": "x 25 truncoct",
  triclinic: "x 24 y 26 z 22 alpha 70 beta 80 gamma 65",
};

describe("transformations against CPPTRAJ", () => {
  const path = scratchFolder();
  const cpptraj = (topology, input, lines, output) =>
    execFileSync(tool("cpptraj"), [], {
      input: [`parm ${topology}`, `trajin ${input}`, ...lines, `trajout ${path(output)}`, "go", ""].join("\n"),
    });

  before(function () {
    needs(this, "cpptraj");
    // Ten waters are given another name, so that there are solutes besides the anchor.
    const lines = ["change resname from :10-19 to LIG", `parmwrite out ${path("system.parm7")}`];
    execFileSync(tool("cpptraj"), [], { input: [`parm ${sample("ala2.parm7")}`, ...lines, ""].join("\n") });
  });

  for (const [shape, box] of Object.entries(CELLS)) {
    it(`agree in a cell that is ${shape}`, async () => {
      const topology = path("system.parm7");
      cpptraj(topology, `${sample("rem.nc.000")} 1 4`, [`box ${box}`, "translate x 31 y -17 z 5"], "input.nc");
      const u = await Universe.open(topology, path("input.nc"));
      const solute = u.selectMask(":1-3");
      assert.equal(u.selectAtoms("resname LIG").length, 30);
      for (const [lines, steps] of [
        [["autoimage"], [autoimage()]],
        [["autoimage anchor :2 origin"], [autoimage(u.selectMask(":2"), { origin: true })]],
        [["autoimage familiar"], [autoimage(solute, { shape: "compact" })]],
        [["autoimage triclinic"], [autoimage(solute, { shape: "cell" })]],
        [["image byatom triclinic"], [wrap()]],
        [["image center triclinic"], [wrap(u.atoms, { compound: "molecules", weights: "mass" })]],
        [["rms first :1-3"], [fit(solute)]],
      ]) {
        // There CPPTRAJ images solutes around its centring shift, and not around the anchor.
        if (shape === "orthorhombic" && lines[0].includes("familiar")) continue;
        cpptraj(topology, path("input.nc"), lines, "output.nc");
        const [ours, theirs] = [u.transform(...steps), await Universe.open(topology, path("output.nc"))];
        byFrame(ours, ({ frame }) => {
          theirs.trajectory.seek(frame);
          assert.doesNotThrow(() => assertNear(ours.atoms.positions, theirs.atoms.positions, 1e-4), lines[0]);
        });
      }
    });
  }
});
