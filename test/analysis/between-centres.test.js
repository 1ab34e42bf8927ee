import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { Angle, Dihedral, Distance, Universe } from "pmda";
import { imageDistance, systems } from "../support/brute-force.js";
import { cube, randomWalk, serial, wrapPoint } from "../support/molecules.js";
import { assertNear, randomUniverse, sample, scratchFolder, warningsOf } from "../support/systems.js";
import { needs, tool } from "../support/tools.js";

const values = async (analysis) => (await analysis.run(serial)).results;
const singles = ({ atoms }) => Array.from(atoms.indices, (atom) => atoms.pick([atom]));

describe("Distance, Angle and Dihedral", () => {
  const path = scratchFolder();

  it("give analytic values across a face, with IUPAC's sign and without masses", async () => {
    const turns = [-179, -60, 0, 0.001, 90, 180];
    const positions = turns.map((turn) => {
      const [x, y] = [Math.cos, Math.sin].map((of) =>
        turn === 180 ? Math.round(of(Math.PI)) : of((turn * Math.PI) / 180),
      );
      return [1, 0, 9, 0, 0, 9, 0, 0, 1, x, y, 2];
    });
    const [a, b, c, d] = singles(Universe.fromArrays({ positions, cell: cube(10) }));
    assertNear(await values(new Dihedral(a, b, c, d)), turns, 1e-5);
    assertNear(await values(new Angle(b, c, d)), Array(6).fill(135), 1e-6);
    assertNear(await values(new Angle(b, c, d, { periodic: false })), Array(6).fill(45), 1e-6);
    assertNear(await values(new Distance(b, c)), Array(6).fill(2));
    assertNear(await values(new Distance(b, c, { periodic: false })), Array(6).fill(8));
    assert.ok((await values(new Angle(a, a, b))).every(Number.isNaN));
  });

  it("do not depend on how a molecule is wrapped, even one longer than the cell", () =>
    fc.assert(
      fc.asyncProperty(systems, async ({ seed, shape, cell }) => {
        const chain = randomWalk(seed, 80, 1.5).map(([x, y, z], atom) => [x + 0.4 * atom, y, z]);
        const masses = chain.map((_, atom) => 1 + (atom % 5));
        const bonds = chain.slice(1).flatMap((_, atom) => [atom, atom + 1]);
        const positions = [chain.flatMap((point) => wrapPoint(point, shape, cell))];
        const { atoms } = Universe.fromArrays({ positions, cell, masses, bonds });
        const places = [70, 3, 4, 40, 41, 79];
        const weigh = (of) => places.reduce((sum, atom) => sum + masses[atom] * of(atom), 0);
        const step = [0, 1, 2].map((axis) => weigh((atom) => chain[atom][axis]) / weigh(() => 1) - chain[20][axis]);
        assertNear(await values(new Distance(atoms.pick([20]), atoms.pick(places))), [imageDistance(cell)(step)], 1e-5);
      }),
      { numRuns: 40, seed: 5 },
    ));

  it("gather separate molecules that lie together across a face", async () => {
    const positions = [[1, 5, 5, 18, 5, 5, 4, 5, 5]];
    for (const resids of [[1, 2, 3], undefined]) {
      const { atoms } = Universe.fromArrays({ positions, cell: cube(20), masses: [1, 2, 1], resids });
      assertNear(await values(new Distance(atoms.slice(0, 2), atoms.slice(2))), [5]);
      assertNear(await values(new Distance(atoms.slice(0, 2), atoms.slice(2), { periodic: false })), [25 / 3]);
    }
  });

  it("warn of a group that fills the cell", async () => {
    const { atoms } = randomUniverse();
    const warnings = await warningsOf(() => values(new Distance(atoms.selectAtoms("name O"), atoms.pick([1]))));
    assert.match(warnings.join(), /spread over the cell/);
  });

  it("follow updating groups", async () => {
    const u = Universe.fromArrays({ positions: [0, 6, 9].map((x) => [0, 0, 0, x, 0, 0]), cell: cube(10) });
    const far = u.selectAtoms("prop x > 5", { updating: true });
    assert.deepEqual(await values(new Distance(u.atoms.pick([0]), far)), [NaN, 4, 1]);
  });

  it("agree with CPPTRAJ", async function () {
    needs(this, "cpptraj");
    const files = [sample("ala2.parm7"), sample("rem.nc.000")];
    const masks = [":1", ":2@N,H,CA", ":2@CB,C,O", ":3"];
    const commands = [
      "distance D :1-3 :40 out out.dat",
      `angle A ${masks.slice(0, 3).join(" ")} mass out out.dat`,
      `dihedral T ${masks.join(" ")} mass out out.dat`,
    ];
    execFileSync(tool("cpptraj"), ["-p", files[0], "-y", files[1]], {
      cwd: path(),
      input: `${commands.join("\n")}\nrun\nquit\n`,
    });
    const rows = readFileSync(path("out.dat"), "utf8").trim().split("\n").slice(1);
    const column = (at) => rows.map((row) => Number(row.trim().split(/\s+/)[at]));
    const u = await Universe.open(...files);
    const groups = masks.map((mask) => u.selectMask(mask));
    assertNear(await values(new Distance(u.selectMask(":1-3"), u.selectMask(":40"))), column(1), 1e-4);
    assertNear(await values(new Angle(...groups.slice(0, 3))), column(2), 1e-4);
    assertNear(await values(new Dihedral(...groups)), column(3), 1e-4);
  });
});
