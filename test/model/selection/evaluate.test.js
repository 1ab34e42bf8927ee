import assert from "node:assert/strict";
import fc from "fast-check";
import { compileSelection } from "#src/model/selection/selection.js";
import { Topology } from "#src/model/topology.js";
import { contextOf, select, topologyOf } from "../systems.js";

const RESIDUES = ["ALA: N CA CB", "GLY: N CA", "SOL: OW HW1 HW2"];
const alongX = (...xs) => Float32Array.from(xs.flatMap((x) => [x, 0, 0]));

describe("evaluating a selection", () => {
  const context = contextOf(topologyOf(RESIDUES), alongX(0, 1, 2, 3, 4, 5, 6, 7), null, { odd: [7, 1, 3, 1] });

  it("knows whether it can change", () => {
    const isDynamic = (text) => compileSelection(text, "mdanalysis").dynamic;
    for (const text of ["not (all or prop x < 1)", "same z as all", "byres around 1 all", "global group odd"])
      assert.ok(isDynamic(text), text);
    for (const text of ["prop mass < 1", "same fragment as bonded name CA"]) assert.ok(!isDynamic(text), text);
  });

  it("takes named groups and parent groups in any order", () => {
    assert.deepEqual(select(context, "group odd"), [1, 3, 7]);
    assert.deepEqual(select(context, "group odd or name OW", { scope: [7, 5, 0, 7] }), [5, 7]);
    assert.deepEqual(select(context, "around 1 global group odd", { scope: [4, 5] }), [4]);
    assert.throws(() => select(context, "group even"), { name: "SelectionError", message: /group "even"/ });
  });

  it("mirrors a comparison that starts with the number", () => {
    assert.deepEqual(select(context, "prop 5 < x"), [6, 7]);
    assert.deepEqual(select(context, "prop 5<=x"), [5, 6, 7]);
  });

  it("follows the frame and the parent, and matches names once", () => {
    const moving = contextOf(topologyOf(RESIDUES), alongX(0, 0, 0, 0, 0, 9, 9, 9));
    const selection = compileSelection("name OW N and around 2 name CB", "mdanalysis");
    selection.evaluate(moving, null).fill(0);
    moving.topology.text = () => assert.fail("names were matched again");
    moving.positions = alongX(0, 0, 0, 9, 9, 1, 9, 9);
    assert.deepEqual([...selection.evaluate(moving, null)], [0, 5]);
    delete moving.topology.text;
    assert.deepEqual([...selection.evaluate(moving, Int32Array.of(2, 5))], [5]);
    assert.deepEqual([...selection.evaluate(moving, Int32Array.of(0, 5))], []);
  });

  it("reads only the positions still in question", () => {
    const read = [];
    const watched = { ...context, vectors: (field, atoms) => (read.push(...atoms), context.vectors(field, atoms)) };
    assert.deepEqual(select(watched, "prop x > 2 and name CA"), [4]);
    assert.deepEqual(read, [1, 4]);
  });

  it("names the file that lacks what it needs", () => {
    for (const text of ["chainID A", "prop charge < 0", "resid 1A", "moltype SOL"])
      assert.throws(() => select(context, text), { name: "MissingDataError", message: /^made.gro has no / });
  });

  it("finds ranges among residue numbers that wrap", () => {
    const nAtoms = 6000;
    const resindices = new Int32Array(nAtoms).map((_, atom) => atom / 3);
    const resids = resindices.map((resindex) => (resindex + 1) % 700);
    const wrapped = contextOf(new Topology({ nAtoms, resindices, resids }, "wrapped"));
    const ranges = fc.array(fc.tuple(fc.integer({ min: -5, max: 710 }), fc.integer({ min: -2, max: 40 })), {
      minLength: 1,
      maxLength: 40,
    });
    const property = fc.property(ranges, fc.integer({ min: 1, max: 5 }), (spans, stride) => {
      const scope = [...resids.keys()].filter((atom) => atom % stride === 0);
      const text = `resid ${spans.map(([low, width]) => `${low}:${low + width}`).join(" ")}`;
      const expected = scope.filter((atom) =>
        spans.some(([low, width]) => resids[atom] >= low && resids[atom] <= low + width),
      );
      assert.deepEqual(select(wrapped, text, { scope }), expected);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe("explaining an empty selection", () => {
  const explain = (text, dialect = "mdanalysis") => compileSelection(text, dialect).explainEmpty(topologyOf(RESIDUES));

  it("lists what exists, near matches first", () => {
    assert.equal(explain("name ow"), 'No atom has name "ow"; the names are OW, N, CA, CB, HW1, HW2.');
    assert.match(explain("byres around 3 resname WAT SOLV"), /resname "WAT" or "SOLV"; the resnames are SOL, ALA, GLY/);
    assert.match(explain("nucleic"), /a resname that "nucleic" selects; the resnames are ALA, GLY, SOL/);
    assert.match(explain(":WAT", "amber"), /the resnames are/);
    assert.match(explain("resid 10:20"), /resid.* run from 1 to 3/);
    assert.match(explain(":10", "amber"), /residue number.* run from 1 to 3/);
  });

  it("lists what the earlier terms leave", () => {
    assert.match(explain("resname GLY and name CB"), /has name "CB"; their names are CA, N\.$/);
  });

  it("says so when no one term is at fault", () => {
    assert.equal(explain("name CA and prop x > 1"), "No atom meets all of its terms at once in this frame.");
    assert.equal(explain("^9", "amber"), "No atom meets all of its terms at once.");
  });
});
