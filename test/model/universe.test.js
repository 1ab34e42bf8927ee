import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { inspect } from "node:util";
import fc from "fast-check";
import { ArgumentError, FormatError, MissingDataError, Universe } from "pmda";
import { spansCover, spansOf, spansUnion } from "#src/support/spans.js";
import {
  assertNear,
  byFrame,
  openVillin,
  randomUniverse,
  sample,
  scratchFolder,
  warningsOf,
} from "../support/systems.js";

describe("Universe", () => {
  const path = scratchFolder();
  /** A GRO file of one atom whose x, in Å, is `mark` plus the frame's time. */
  function gro(name, times, mark, nAtoms = 1) {
    const atom = (time) => `    1SOL     OW    1${((mark + time) / 10).toFixed(3).padStart(8)}   0.000   0.000\n`;
    writeFileSync(
      path(name),
      times.map((time) => `water t= ${time}\n${nAtoms}\n${atom(time).repeat(nAtoms)} 3 3 3\n`).join(""),
    );
    return path(name);
  }
  const marks = (u) => byFrame(u, () => Math.round(u.atoms.positions[0]));

  it("chains files from a list or a glob in natural order, and drops overlaps on request", async () => {
    const parts = [
      gro("part1.gro", [0, 1, 2, 3], 100),
      gro("part2.gro", [2, 3, 4], 200),
      gro("part10.gro", [4, 5], 300),
    ];
    const warnings = await warningsOf(async () =>
      assert.deepEqual(
        marks(await Universe.open(parts[0], path("part*.gro"))),
        [100, 101, 102, 103, 202, 203, 204, 304, 305],
      ),
    );
    assert.match(warnings.join(), /part2.gro starts at 2 ps.*continuous/);
    assert.deepEqual(marks(await Universe.open(parts, { continuous: true })), [100, 101, 202, 203, 304, 305]);
    await assert.rejects(Universe.open(parts.toReversed(), { continuous: true }), /order of their times/);
    assert.deepEqual(
      byFrame(await Universe.open(parts[0], parts[2], { dt: 0.5 }), ({ time }) => time),
      [0, 0.5],
    );
  });

  it("warns of a chain in which only some files have times, unless dt replaces them", async () => {
    writeFileSync(path("untimed.xyz"), "1\n\nO 1 2 3\n");
    const files = [gro("early.gro", [0, 10], 0), path("untimed.xyz"), gro("late.gro", [30, 40], 0)];
    assert.match(
      (await warningsOf(() => Universe.open(files))).join(),
      /early.gro has times but .*untimed.xyz has none/,
    );
    assert.deepEqual(await warningsOf(() => Universe.open(files, { dt: 10 })), []);
  });

  it("names the file whose atoms differ", async () => {
    const [one, two] = [gro("one.gro", [0], 0), gro("two.gro", [1], 0, 2)];
    await assert.rejects(Universe.open(one, [one, two]), {
      constructor: FormatError,
      message: /two.gro, frame 0: it has 2 atoms, but .*one.gro has 1/,
    });
  });

  it("opens a trajectory without names, and a topology without frames", async () => {
    const bare = await Universe.open(sample("villin.xtc"));
    assert.deepEqual(bare.atoms.positions, (await openVillin()).atoms.positions);
    assert.throws(() => bare.selectAtoms("name CA"), /has no atom names/);
    const still = await Universe.open(sample("ala2.parm7"));
    assert.equal(still.selectAtoms("name CA").length, 1);
    assert.throws(() => still.atoms.positions, { constructor: MissingDataError, message: /no frames/ });
  });

  it("refuses calls that it could only misread", async () => {
    await assert.rejects(Universe.open("a.pdb", "b.xtc", "c.xtc"), /one list/);
    await assert.rejects(Universe.open("a.pdb", "b.xtc", { dT: 2 }), /Did you mean "dt"/);
    await assert.rejects(Universe.open("a.pdb", []), /a path or a list/);
    assert.throws(() => new Universe("a.pdb"), /Universe.open/);
    assert.throws(() => Universe.fromArrays({ positions: [[0, 0, 0], [1]] }), /positions\[1\]/);
    assert.throws(() => Universe.fromArrays({ positions: [[0, 0, 0]], names: ["A", "B"] }), /names/);
    assert.throws(() => Universe.fromArrays({ positions: [[0, 0, 0]], cell: [9, 9, 9, 10, 10, 170] }), /impossible/);
  });

  it("seeks, counts from the end, and returns to its frame after a loop", () => {
    const { trajectory } = randomUniverse({ cell: [10, 20, 0, 90, 90, 90] });
    assert.deepEqual(trajectory.seek(-2), {
      frame: 5,
      time: 10,
      cell: [
        [10, 0, 0],
        [0, 20, 0],
        [0, 0, 0],
      ],
      dimensions: [10, 20, 0, 90, 90, 90],
    });
    for (const { frame } of trajectory) if (frame === 2) break;
    for (const bad of [7, -8, 0.5, "1"]) assert.throws(() => trajectory.seek(bad), ArgumentError);
    assert.equal(trajectory.current.frame, 5);
  });

  it("gives the same positions however groups and frames are mixed", async () => {
    const villin = await openVillin();
    const whole = villin.inMemory({ stop: 4 });
    const atom = fc.nat(villin.atoms.length - 1);
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(3), fc.array(atom, { maxLength: 4 })), { maxLength: 20 }), (steps) => {
        for (const [frame, atoms] of steps) {
          assert.deepEqual(villin.trajectory.seek(frame), whole.trajectory.seek(frame));
          assert.deepEqual(villin.atoms.pick(atoms).positions, whole.atoms.pick(atoms).positions);
        }
      }),
      { seed: 1 },
    );
  });

  it("gives the same positions when the same groups recur, so that only their atoms are decoded", async () => {
    const villin = await openVillin();
    const whole = villin.inMemory({ stop: 8 });
    const lists = fc.array(fc.array(fc.nat(villin.atoms.length - 1), { maxLength: 60 }), {
      minLength: 3,
      maxLength: 3,
    });
    fc.assert(
      fc.property(lists, fc.array(fc.nat(3), { minLength: 8, maxLength: 8 }), (atoms, rolls) => {
        const groups = atoms.map((list) =>
          villin.atoms.pick(list.flatMap((atom) => (atom % 3 || !atom ? atom : [atom, atom - 1]))),
        );
        rolls.forEach((roll, frame) => {
          for (const { trajectory } of [villin, whole]) trajectory.seek(frame);
          for (const group of groups.slice(0, roll ? 2 : 3))
            assert.deepEqual(group.positions, whole.atoms.pick(group.indices).positions);
        });
      }),
      { seed: 1 },
    );
  });

  it("gives right positions after a frame was read straight into an array that its owner then changed", async () => {
    const villin = await openVillin();
    const whole = villin.inMemory({ stop: 3 });
    const groups = [villin, whole].map(({ atoms }) => [atoms, atoms.slice(5, 900, 7)]);
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(2), fc.nat(1)), { maxLength: 20 }), (steps) => {
        for (const [frame, group] of steps) {
          for (const { trajectory } of [villin, whole]) trajectory.seek(frame);
          const positions = groups[0][group].readPositions();
          assert.deepEqual(positions, groups[1][group].positions);
          positions.fill(0);
        }
      }),
      { seed: 1 },
    );
  });

  it("gives positions that fill their buffer, however many there are", () => {
    const { atoms } = randomUniverse({ nAtoms: 40_001, nFrames: 1 });
    for (const xyz of [atoms.positions, atoms.readPositions()]) assert.equal(xyz.buffer.byteLength, 12 * 40_001);
  });

  it("summarises itself", async () =>
    assert.match(inspect(await openVillin()), /villin\.pdb\.gz[^]*atoms[^]*frames[^]* ps[^]*cell/));
});

describe("AtomGroup", () => {
  const u = randomUniverse();
  const lists = fc.array(fc.nat(59));

  it("has the set operations of sets", () => {
    fc.assert(
      fc.property(lists, lists, (first, second) => {
        const [a, b] = [u.atoms.pick(first), u.atoms.pick(second)];
        const where = (keep) =>
          [...u.atoms.indices].filter((atom) => keep(first.includes(atom), second.includes(atom)));
        assert.deepEqual(
          [...a.union(b).indices],
          where((p, q) => p || q),
        );
        assert.deepEqual(
          [...a.intersection(b).indices],
          where((p, q) => p && q),
        );
        assert.deepEqual(
          [...a.difference(b).indices],
          where((p, q) => p && !q),
        );
        assert.deepEqual(
          [...a.symmetricDifference(b).indices],
          where((p, q) => p !== q),
        );
        assert.deepEqual([...a.concat(b).indices], [...first, ...second]);
        assert.deepEqual(
          [...a.selectAtoms("group b", { groups: { b } }).indices],
          where((p, q) => p && q),
        );
      }),
      { seed: 1 },
    );
    assert.throws(() => u.atoms.union(randomUniverse().atoms), /another Universe/);
  });

  it("knows its centres and radius of gyration", () => {
    const { atoms } = Universe.fromArrays({ positions: [[0, 0, 0, 4, 0, 0]], masses: [3, 1] });
    assert.deepEqual(
      [atoms.centerOfGeometry(), atoms.centerOfMass()],
      [
        [2, 0, 0],
        [1, 0, 0],
      ],
    );
    assertNear(atoms.radiusOfGyration(), Math.sqrt(3));
    assert.throws(() => atoms.slice(0, 0).centerOfMass(), /empty group/);
  });

  it("is not changed through the arrays that it hands out", () => {
    const group = u.selectAtoms("name O");
    const before = group.centerOfMass();
    for (const array of [group.masses, group.indices, group.positions, group.readPositions()]) array.fill(7);
    assert.deepEqual(group.centerOfMass(), before);
  });

  it("lists its residues", () => {
    const { residues } = u.atoms.pick([7, 0, 8]);
    assert.deepEqual(
      [[...residues.resids], [...residues.atoms.indices]],
      [
        [1, 3],
        [0, 1, 2, 6, 7, 8],
      ],
    );
    assert.deepEqual(
      [...residues].map(({ resindex, atoms }) => [resindex, atoms.names.join()]),
      [
        [0, "O,H1,H2"],
        [2, "O,H1,H2"],
      ],
    );
  });

  it("selects again on every frame if it is updating", () => {
    const [moving, fixed] = [true, false].map((updating) => u.selectAtoms("prop x < 5", { updating }));
    assert.deepEqual(
      byFrame(u, () => moving.indices),
      byFrame(u, () => u.atoms.indices.filter((atom) => u.atoms.positions[3 * atom] < 5)),
    );
    assert.equal(new Set(byFrame(u, () => fixed.length)).size, 1);
  });
});

describe("spans", () => {
  it("cover their atoms, also when joined", () => {
    const lists = fc.array(fc.nat(9000)).map((atoms) => Int32Array.from(atoms));
    const holds = (spans, atom) => spans.some((start, i) => i % 2 === 0 && atom >= start && atom < spans[i + 1]);
    fc.assert(
      fc.property(lists, lists, (a, b) => {
        const both = spansUnion(spansOf(a), spansOf(b));
        assert.ok([...a, ...b].every((atom) => holds(both, atom)) && spansCover(both, spansOf(b)));
        if (spansCover(spansOf(a), spansOf(b))) assert.ok(b.every((atom) => holds(spansOf(a), atom)));
      }),
      { seed: 1 },
    );
  });
});
