import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Universe } from "pmda";

const sample = (name) => fileURLToPath(new URL(`../../../notebooks/data/${name}`, import.meta.url));

describe("selections on a Universe", () => {
  it("update as a fresh selection on each frame would", async () => {
    const u = await Universe.open(sample("villin.tpr"), sample("villin.xtc"));
    const lysines = u.selectAtoms("resname LYS");
    const shell = u.selectAtoms("byres (name OW and around 3.5 group lysines)", {
      groups: { lysines },
      updating: true,
    });
    const sizes = [0, 60, 119].map((frame) => {
      u.trajectory.seek(frame);
      assert.deepEqual(shell.indices, u.selectAtoms("byres (name OW and around 3.5 resname LYS)").indices);
      return shell.length;
    });
    assert.ok(new Set(sizes).size > 1);
  });

  it("take a mask's distances across the cell's faces, unless told not to", async () => {
    const u = await Universe.open(sample("ala2.parm7"), sample("rem.nc.000"));
    for (const periodic of [true, false]) {
      const twin = u.selectAtoms("byres (resid 2 or around 5 resid 2)", { periodic });
      assert.deepEqual(u.selectMask(":2<:5", { periodic }).indices, twin.indices);
    }
    assert.ok(u.selectMask(":2<:5").length > u.selectMask(":2<:5", { periodic: false }).length);
  });
});
