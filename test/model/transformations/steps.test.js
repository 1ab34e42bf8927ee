import assert from "node:assert/strict";
import fc from "fast-check";
import { autoimage, center, distances, fit, makeWhole, noJump, RMSD, translate, Universe, wrap } from "pmda";
import { assertNear, byFrame, SKEWED, warningsOf } from "../../support/systems.js";
import { chains, combine, fractionsOf, longestBond, minus, points } from "./systems.js";

const length = (vector) => Math.hypot(...vector);
const MIDDLE = combine([0.5, 0.5, 0.5], SKEWED);
const STEPS = [-2, -1, 0, 1, 2];
const IMAGES = STEPS.flatMap((i) => STEPS.flatMap((j) => STEPS.map((k) => combine([i, j, k], SKEWED))));
const isInside = (point) => fractionsOf(point, SKEWED).every((fraction) => fraction > -1e-6 && fraction < 1 + 1e-6);
const isNearest = (offset) => IMAGES.every((image) => length(minus(offset, image)) > length(offset) - 1e-4);
const molecule = (universe, number) => universe.selectAtoms(`segid M${number}`);

function assertSameUpToImages(moved, original, frame = moved.trajectory.current.frame) {
  const { cell } = original.trajectory.seek(frame);
  const before = points(original.atoms.positions);
  points(moved.atoms.positions).forEach((point, atom) => {
    const fractions = fractionsOf(minus(point, before[atom]), cell);
    assertNear(fractions, fractions.map(Math.round), 1e-5);
  });
}

describe("translate and center", () => {
  const { whole } = chains();
  const group = molecule(whole, 1);

  it("move all atoms alike, and leave the original as it was", () => {
    const before = whole.atoms.positions;
    const moved = whole.transform(translate([1, 2, 3]));
    const expected = before.map((value, i) => value + 1 + (i % 3));
    assert.deepEqual(moved.atoms.positions, expected);
    assert.deepEqual(whole.atoms.positions, before);
  });

  it("put a centre in the middle of the cell or at a point", () => {
    const centred = whole.transform(center(group));
    byFrame(centred, () => assertNear(molecule(centred, 1).centerOfGeometry(), MIDDLE, 1e-5));
    const byMass = whole.transform(center(group, { point: [1, 0, -1], weights: "mass" }));
    assertNear(molecule(byMass, 1).centerOfMass(), [1, 0, -1], 1e-5);
  });
});

describe("makeWhole", () => {
  it("restores chains longer than any skewed cell", () => {
    const tilt = fc.integer({ min: -25, max: 25 });
    fc.assert(
      fc.property(fc.nat(), tilt, tilt, tilt, (seed, bx, cx, cy) => {
        const cellOf = () => [[12, 0, 0], [bx, 11, 0], [cx, cy, 10]]; // prettier-ignore
        const { split } = chains({ seed, cellOf, sizes: [150, 3, 1], nFrames: 1 });
        const joined = split.transform(makeWhole(split.atoms));
        assert.ok(longestBond(split) > 5 && longestBond(joined) < 1.501);
        assertSameUpToImages(joined, split);
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  it("joins all of each molecule that the group touches, and no other", () => {
    const { split } = chains({ sizes: [200, 200] });
    const joined = split.transform(makeWhole(split.atoms.pick([250])));
    assert.deepEqual(molecule(joined, 0).positions, molecule(split, 0).positions);
    assert.deepEqual(molecule(joined, 1).positions, molecule(split.transform(makeWhole()), 1).positions);
    assert.notDeepEqual(molecule(joined, 1).positions, molecule(split, 1).positions);
  });

  const site = (names) =>
    Universe.fromArrays({
      positions: [[9.9, 1, 1, 9.5, 2, 1, 0.1, 1, 1]],
      cell: [10, 10, 10, 90, 90, 90],
      names,
      resnames: ["SOL", "SOL", "SOL"],
      resids: [1, 1, 1],
      bonds: [0, 1],
    }).transform(makeWhole());

  it("carries a virtual site with its residue", () =>
    assertNear(site(["OW", "HW", "MW"]).atoms.positions[6], 10.1, 1e-6));

  it("does not tie the molecules of a residue that repeats its names", () =>
    assertNear(site(["O", "H", "O"]).atoms.positions[6], 0.1, 1e-6));
});

describe("wrap", () => {
  const { whole, split } = chains({ nFrames: 12 });

  it("puts the group's atoms in the cell, and no others", () => {
    const wrapped = whole.transform(wrap(molecule(whole, 0)));
    byFrame(wrapped, ({ frame }) => {
      split.trajectory.seek(frame);
      whole.trajectory.seek(frame);
      assertNear(molecule(wrapped, 0).positions, molecule(split, 0).positions, 1e-5);
      assert.deepEqual(molecule(wrapped, 1).positions, molecule(whole, 1).positions);
    });
  });

  it("fills the compact shape", () => {
    const wrapped = whole.transform(wrap(whole.atoms, { shape: "compact" }));
    assert.ok(points(wrapped.atoms.positions).every((point) => isNearest(minus(point, MIDDLE))));
    assertSameUpToImages(wrapped, whole);
  });

  it("moves whole molecules or residues by their centres, also if they arrive split", () => {
    const molecules = split.transform(wrap(split.atoms, { compound: "molecules", weights: "mass" }));
    byFrame(molecules, () => {
      assert.ok(longestBond(molecules) < 2);
      assert.ok([0, 1, 2, 3, 4].every((number) => isInside(molecule(molecules, number).centerOfMass())));
      assertSameUpToImages(molecules, split);
    });
    const residues = split.transform(wrap(split.atoms, { compound: "residues" }));
    byFrame(residues, () => {
      for (const { atoms } of residues.residues)
        assert.ok(isInside(atoms.centerOfGeometry()) && atoms.radiusOfGyration() < 2);
    });
  });

  it("leaves alone a direction in which the cell has no side", () => {
    const slab = Universe.fromArrays({ positions: [[16, 11, 70]], cell: [[10, 0, 0], [2, 10, 0], [0, 0, 0]] }); // prettier-ignore
    assertNear(slab.transform(wrap()).atoms.positions, [4, 1, 70], 1e-6);
  });
});

describe("autoimage", () => {
  const { whole, split } = chains({ nFrames: 12 });

  it("gives split molecules the places that it gives whole ones", () => {
    const [fromSplit, fromWhole] = [split, whole].map((u) => u.transform(autoimage(undefined, { shape: "compact" })));
    byFrame(fromSplit, ({ frame }) => {
      fromWhole.trajectory.seek(frame);
      assertNear(fromSplit.atoms.positions, fromWhole.atoms.positions, 1e-4);
      const [anchor, ...others] = [0, 1, 2, 3, 4].map((number) => molecule(fromSplit, number).centerOfGeometry());
      assert.ok(others.every((centre) => isNearest(minus(centre, anchor))));
    });
  });

  it("brings the molecules of an anchor together before it centres them", () => {
    const dimer = Universe.fromArrays({
      positions: [[1, 5, 5, 2, 5, 5, 18, 5, 5, 19, 5, 5]],
      cell: [20, 20, 20, 90, 90, 90],
      bonds: [0, 1, 2, 3],
    });
    const imaged = dimer.transform(autoimage(dimer.atoms, { origin: true }));
    assertNear(imaged.atoms.positions, [1, 0, 0, 2, 0, 0, -2, 0, 0, -1, 0, 0], 1e-6);
  });
});

describe("fit", () => {
  const turned = (xyz) => points(xyz).flatMap(([x, y, z]) => [-y, z, -x]);

  it("turns the cell, the velocities and the forces with the atoms", () => {
    const xyz = chains().whole.atoms.positions;
    const [velocities, forces] = [xyz.toReversed(), xyz.map(Math.sin)];
    const u = Universe.fromArrays({
      positions: [xyz, turned(xyz).map((value) => value + 3)],
      velocities: [velocities, turned(velocities)],
      forces: [forces, turned(forces)],
      cells: [SKEWED, SKEWED.map(turned)],
    });
    const fitted = u.transform(fit(u.atoms.slice(0, 9)));
    assertNear(fitted.trajectory.seek(1).cell.flat(), SKEWED.flat(), 1e-4);
    assertNear(fitted.atoms.positions, xyz, 1e-4);
    assertNear(fitted.atoms.velocities, velocities, 1e-4);
    assertNear(fitted.atoms.forces, forces, 1e-4);
  });

  it("keeps periodic distances", () => {
    const { whole } = chains();
    const fitted = whole.transform(fit(molecule(whole, 0), turned(molecule(whole, 0).positions)));
    const across = (u) =>
      byFrame(u, ({ cell }) => [...distances(u.atoms.slice(0, 19), u.atoms.slice(30), cell)]).flat();
    assertNear(across(fitted), across(whole), 1e-5);
  });

  it("takes the reference when it is made", async () => {
    const { whole } = chains();
    const group = molecule(whole, 0);
    whole.trajectory.seek(3);
    const [step, reference] = [fit(group, group, { weights: "mass" }), group.positions];
    whole.trajectory.seek(0);
    const rmsd = async (u, superposition) =>
      (await new RMSD(molecule(u, 0), reference, { superposition, weights: "mass" }).run({ backend: "serial" }))
        .results;
    assertNear(await rmsd(whole.transform(step), false), await rmsd(whole, true), 1e-5);
  });

  it("has its reference made whole by the steps before it, and warns if there are none", async () => {
    const { whole, split } = chains({ sizes: [200] });
    const shifts = (u) => {
      const first = u.atoms.positions;
      return byFrame(u, () => length(minus([...u.atoms.positions], first)));
    };
    const quiet = await warningsOf(() =>
      assertNear(
        shifts(split.transform(autoimage(), fit(split.atoms))),
        shifts(whole.transform(fit(whole.atoms))),
        1e-3,
      ),
    );
    assert.deepEqual(quiet, []);
    const warnings = await warningsOf(() => shifts(split.transform(fit(split.atoms))));
    assert.equal(warnings.length, 2);
    assert.match(warnings.join("\n"), /^fit: .* split .* in the reference.*\nfit: .* of the frames/);
  });
});

describe("noJump", () => {
  it("warns of steps that are too long to follow", async () => {
    const after = (x) => Universe.fromArrays({ positions: [[1, 1, 1], [x, 1, 1]], cell: [10, 10, 10, 90, 90, 90] }); // prettier-ignore
    const follow = (u) => warningsOf(() => byFrame(u, () => u.atoms.positions));
    assert.deepEqual(await follow(after(9).transform(noJump())), []);
    assert.match(String(await follow(after(5.8).transform(noJump()))), /almost half the cell/);
  });

  it("follows atoms through a changing cell, in whatever order the frames are asked for", () => {
    const cellOf = (frame) => SKEWED.map((side) => side.map((value) => value * (1 + 0.01 * Math.sin(frame))));
    const { whole, split } = chains({ sizes: [1, 1, 1, 1], nFrames: 100, cellOf });
    const followed = split.transform(noJump());
    fc.assert(
      fc.property(fc.nat(99), (frame) => {
        for (const u of [whole, followed]) u.trajectory.seek(frame);
        assertNear(followed.atoms.positions, whole.atoms.positions, 1e-4);
      }),
      { seed: 2, numRuns: 60 },
    );
    assert.ok(points(whole.atoms.positions).some((point) => !isInside(point)));
  });
});
