import assert from "node:assert/strict";
import fc from "fast-check";
import { HydrogenBonds, Universe } from "pmda";
import { imageDistance, systems } from "../../support/brute-force.js";
import { byFrame, warningsOf } from "../../support/systems.js";
import { assertRows, assertSameEverywhere, randomWater, SERIAL } from "./support.js";

const COLUMNS = ["frame", "time", "donor", "hydrogen", "acceptor", "distance", "angle"];
const LOOSE = { distance: 5, angle: 100 };

/** The definition, with the angle by the law of cosines. */
function slowBonds(hydrogens, acceptors, { distance, angle }) {
  const { universe } = hydrogens;
  const sorted = (group) => [...new Set(group.indices)].sort((a, b) => a - b);
  return byFrame(universe, ({ frame, time, cell }) => {
    const { positions } = universe.atoms;
    const length = imageDistance(cell);
    const apart = (i, j) => length([0, 1, 2].map((axis) => positions[3 * i + axis] - positions[3 * j + axis]));
    return sorted(hydrogens).flatMap((h) =>
      sorted(acceptors).flatMap((a) => {
        const d = h - (h % 3);
        const da = apart(d, a);
        if (da <= 1 || da > distance) return [];
        const [dh, ha] = [apart(d, h), apart(h, a)];
        const degrees = (Math.acos((dh ** 2 + ha ** 2 - da ** 2) / (2 * dh * ha)) * 180) / Math.PI;
        return degrees > angle ? [[frame, time, d, h, a, da, degrees]] : [];
      }),
    );
  }).flat();
}

/** Atoms along x, each as [name, element, x], in one residue. */
const along = (atoms, arrays) =>
  Universe.fromArrays({
    positions: [atoms.flatMap(([, , x]) => [x, 0, 0])],
    names: atoms.map(([name]) => name),
    elements: atoms.map(([, element]) => element),
    ...arrays,
  });

async function triples(u, options) {
  const { table } = await new HydrogenBonds(u.selectAtoms("name H*"), u.selectAtoms("name O*"), options).run(SERIAL);
  return table.objects().map(({ donor, hydrogen, acceptor }) => [donor, hydrogen, acceptor]);
}

describe("HydrogenBonds", () => {
  it("follows its definition in any cell, for all water, parts of it, unsorted and updating groups", async () => {
    const parts = fc.constantFrom("all", "resid 11:25", "prop x < 12");
    let found = 0;
    await fc.assert(
      fc.asyncProperty(systems, parts, parts, async (system, first, second) => {
        const u = randomWater({ ...system, nMolecules: 30, nFrames: 2 });
        const groupOf = (names, part) => {
          const group = u.selectAtoms(`name ${names} and ${part}`, { updating: part.startsWith("prop") });
          return part.startsWith("resid") ? group.slice(undefined, undefined, -1).concat(group) : group;
        };
        const groups = [groupOf("H*", first), groupOf("O", second)];
        const { table } = await new HydrogenBonds(...groups, LOOSE).run(SERIAL);
        assertRows(table, COLUMNS, slowBonds(...groups, LOOSE), 1e-7);
        found += table.numRows();
      }),
      { seed: 5, numRuns: 25 },
    );
    assert.ok(found > 200);
  });

  it("is the same for any split and number of threads", async () => {
    const u = randomWater({ nMolecules: 300 });
    const [hydrogens, oxygens] = [u.selectAtoms("name H*"), u.selectAtoms("name O")];
    await assertSameEverywhere(() => new HydrogenBonds(hydrogens, oxygens, LOOSE));
    const options = { ...LOOSE, donors: oxygens, between: [oxygens.slice(0, 100), oxygens] };
    await assertSameEverywhere(() => new HydrogenBonds(hydrogens, oxygens.slice(50), options));
  });

  it("keeps the bonds between pairs of groups, either way round", async () => {
    const u = randomWater({ nMolecules: 90 });
    const [a, b, c] = [0, 1, 2].map((third) => u.atoms.slice(90 * third, 90 * third + 90));
    const kinds = (donor, acceptor) => "abc"[Math.floor(donor / 90)] + "abc"[Math.floor(acceptor / 90)];
    const all = await triples(u, LOOSE);
    const only = (...kept) => all.filter(([donor, , acceptor]) => kept.includes(kinds(donor, acceptor)));
    assert.ok(only("ab").length && only("ba").length && only("cc").length);
    assert.deepEqual(await triples(u, { ...LOOSE, between: [a, b] }), only("ab", "ba"));
    assert.deepEqual(
      await triples(u, {
        ...LOOSE,
        between: [
          [a, b],
          [c, c],
        ],
      }),
      only("ab", "ba", "cc"),
    );
  });

  it("takes no virtual site for a donor, and of two heavy atoms the nearer", async () => {
    const atoms = [
      ["MW", "", 0.15],
      ["C", "C", -1],
      ["O1", "O", 0],
      ["H", "H", 1],
      ["O2", "O", 2.8],
    ];
    const u = along(atoms, { bonds: [0, 3, 1, 3, 2, 3], masses: [0, 12, 16, 3, 16] });
    assert.deepEqual(await triples(u), [[2, 3, 4]]);
  });

  it("finds donors by distance where the file has no bonds, or none to a hydrogen", async () => {
    const atoms = [
      ["O1", "O", 0],
      ["H1", "H", 1],
      ["O2", "O", 2.8],
      ["H2", "H", 30],
    ];
    for (const arrays of [{}, { bonds: [0, 2] }]) {
      const warnings = await warningsOf(async () => assert.deepEqual(await triples(along(atoms, arrays)), [[0, 1, 2]]));
      assert.match(warnings.at(-1), /leaves out 1 hydrogen with no heavy atom .* atom 3/);
    }
  });

  it("follows a proton from frame to frame with donors, even in atoms without names", async () => {
    const { atoms } = Universe.fromArrays({
      positions: [1, 1.6, 1.3].map((x) => [0, 0, 0, x, 0, 0, 2.6, 0, 0]),
      dt: 1,
    });
    const oxygens = atoms.pick([0, 2]);
    for (const donors of [oxygens, "index 0 2"]) {
      const { table } = await new HydrogenBonds(atoms.pick([1]), oxygens, { donors }).run(SERIAL);
      assertRows(
        table,
        COLUMNS,
        [
          [0, 0, 0, 1, 2, 2.6, 180],
          [1, 1, 2, 1, 0, 2.6, 180],
        ],
        1e-6,
      );
    }
  });

  it("guesses by charge or by element, and says what the default charges miss", async () => {
    const atoms = [
      ["N", "N", 0],
      ["H", "H", 1],
      ["O", "O", 5],
      ["HO", "H", 6],
      ["C", "C", 9],
      ["HC", "H", 10],
      ["O2", "O", 14],
      ["MW", "", 14.1],
    ];
    const arrays = { bonds: [0, 1, 2, 3, 4, 5], masses: [14, 3, 16, 3, 12, 1, 16, 0] };
    const charged = along(atoms, { ...arrays, charges: [-0.4, 0.27, -0.8, 0.4, 0, 0.1, 0, -1] }).atoms;
    const guess = (kind, group, options) => [...HydrogenBonds[`guess${kind}`](group, options).indices];
    const warnings = await warningsOf(() => {
      assert.deepEqual(guess("Hydrogens", charged), [3]);
      assert.deepEqual(guess("Acceptors", charged), [2]);
    });
    assert.match(warnings.join(), /leaves out 1 polar hydrogen, such as atom 1.*leaves out 1 oxygen, such as atom 6/);
    assert.deepEqual(guess("Hydrogens", charged, { minCharge: 0.05 }), [1, 3, 5]);
    assert.deepEqual(guess("Acceptors", charged, { maxCharge: -0.3 }), [0, 2]);
    for (const [group, options] of [[charged, { by: "element" }], [along(atoms, arrays).atoms]]) {
      assert.deepEqual(guess("Hydrogens", group, options), [1, 3]);
      assert.deepEqual(guess("Acceptors", group, options), [0, 2, 6]);
    }
    assert.throws(() => guess("Acceptors", along(atoms).atoms, { by: "charge" }), /has no charges/);
    assert.throws(() => guess("Hydrogens", charged, { by: "element", minCharge: 0 }), /no effect/);
  });

  it("refuses swapped groups, hydrogens of which none has a donor, and bad options", async () => {
    const u = randomWater();
    const [hydrogens, oxygens] = [u.selectAtoms("name H*"), u.selectAtoms("name O")];
    const run = async (options) => new HydrogenBonds(hydrogens, oxygens, options).run(SERIAL);
    await assert.rejects(async () => new HydrogenBonds(oxygens, hydrogens).run(SERIAL), /atom 0 .* another element/);
    await assert.rejects(run({ donors: oxygens, donorDistance: 0.01 }), /None of the hydrogens has a donor/);
    await assert.rejects(run({ distance: 0.3 }), /distance must be above 1, in Å/);
    await assert.rejects(run({ angle: 180 }), /angle must be/);
    await assert.rejects(run({ donor: oxygens }), /no option "donor".*donors/);
    await assert.rejects(run({ between: [oxygens] }), /between must be/);
    await assert.rejects(run({ donors: randomWater().atoms }), /another Universe/);
  });
});
