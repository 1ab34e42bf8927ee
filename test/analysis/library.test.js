// What all analyses of single groups have in common.
import assert from "node:assert/strict";
import * as pmda from "pmda";
import { assertNear, sample } from "../support/systems.js";

const CASES = {
  RMSD: [["name CA", "name CA"], { groups: { side: "name CB" } }, "RMSD (Å)"],
  RMSF: [["name CA"], { fit: true }, "RMSF (Å)"],
  RadiusOfGyration: [["protein"], {}, "Radius of gyration (Å)"],
  Distance: [["resindex 0", "resindex 30"], {}, "Distance (Å)"],
  Angle: [["resindex 0", "resindex 9", "resindex 30"], {}, "Angle (°)"],
  Dihedral: [["resindex 0", "resindex 9", "resindex 20", "resindex 30"], {}, "Dihedral (°)"],
  Ramachandran: [["resindex 3:9"], {}, "ψ (°)"],
  MSD: [["resindex 100:200"], {}, "MSD (Å²)"],
  Density: [["protein"], { delta: 4, size: 20 }, "Density (Å⁻³)"],
};

describe("the analyses of groups", () => {
  let u;
  const make = (name, options = CASES[name][1]) =>
    new pmda[name](...CASES[name][0].map((text) => u.selectAtoms(text)), options);
  before(async () => (u = await pmda.Universe.open(sample("villin.tpr"), sample("villin.xtc"))));

  for (const backend of ["threads", "processes"]) {
    it(`give the same in a collection on ${backend} as alone`, async () => {
      const { analyses } = await new pmda.AnalysisCollection(Object.keys(CASES).map((name) => make(name))).run({
        backend,
        nJobs: 2,
        nBlocks: 4,
        stop: 11,
      });
      for (const { table, constructor } of analyses) {
        const alone = (await make(constructor.name).run({ backend: "serial", nBlocks: 1, stop: 11 })).table;
        if (constructor.name === "RMSF") assertNear(table.array("rmsf"), alone.array("rmsf"), 1e-12);
        else assert.deepEqual(table.objects(), alone.objects());
      }
    });
  }

  for (const [name, [, , label]] of Object.entries(CASES)) {
    it(`${name} labels its plot, runs again, and checks its options`, async () => {
      const analysis = await make(name).run({ backend: "serial", stop: 5 });
      const before = analysis.table;
      assert.ok((await analysis.plot().toSVG()).includes(label));
      assert.notDeepEqual((await analysis.run({ backend: "serial", stop: 3 })).table.objects(), before.objects());
      assert.throws(() => make(name, { nope: 1 }), new RegExp(`${name} has no option "nope"`));
    });
  }
});
