import assert from "node:assert/strict";
import { compileSelection } from "#src/model/selection/selection.js";
import { contextOf, select, topologyOf, warningsOf } from "../systems.js";

const context = contextOf(topologyOf(["ALA: N CA C* and", "SOL: OW HW1 HW2"]), new Float32Array(21));

/** `marked` has ▸ before the character that the error must point at. */
function refuses(dialect, marked, reason) {
  it(`points at the fault in ${JSON.stringify(marked)}`, () => {
    assert.throws(
      () => compileSelection(marked.replace("▸", ""), dialect),
      (error) => {
        const [message, , pointer] = error.message.split("\n");
        assert.equal(error.name, "SelectionError");
        assert.match(message, reason);
        assert.equal(pointer.indexOf("^") - 2, marked.indexOf("▸"));
        return true;
      },
    );
  });
}

describe("the selection language's syntax", () => {
  for (const [marked, reason] of Object.entries({
    "▸": /Expected a selection, but got the end/,
    "name CA and ▸protien": /Did you mean "protein"/,
    "▸Resname ALA": /Did you mean "resname"/,
    "name CA ▸adn resid 5": /Did you mean "and"/,
    "name CA ▸&& protein": /Did you mean "and"/,
    "protein ▸OR water": /Did you mean "or"/,
    "name OG ▸protein": /Expected "and" or "or" before "protein"/,
    "protein ▸constructor": /Expected "and" or "or" before/,
    "name CA or ▸CB": /as in "name CA CB"/,
    "name ▸and protein": /"name" needs a value/,
    "resname ▸water": /write \\water/,
    "▸(name CA": /never closed/,
    "name CA▸)": /closes nothing/,
    "resid ▸1,2": /Separate values by spaces/,
    "resid ▸1:10:2": /takes a residue number or a range/,
    "resid 1 ▸to": /but got "to"/,
    "index ▸1.5": /whole number/,
    "mass ▸> 5": /prop mass > 5/,
    "around ▸protein": /around DISTANCE SELECTION/,
    "around ▸-1 protein": /negative/,
    "around ▸1e999 protein": /Expected a number/,
    "around 5▸": /Expected a selection/,
    "prop ▸mas>3": /Did you mean "mass"/,
    "prop z▸=3": /one of < <=/,
    "same ▸residu as name CA": /Did you mean "residue"/,
    "same residue ▸name CA": /Expected "as"/,
    "▸within 5 of protein": /around 5 protein/,
    "▸:1-10@CA": /selectMask/,
    "▸smarts C": /does not read/,
  }))
    refuses("mdanalysis", marked, reason);

  it("takes an escaped keyword, and a bracketed wildcard, as a name", () => {
    assert.deepEqual(select(context, "name \\and"), [3]);
    assert.deepEqual(select(context, "name C[*]"), [2]);
  });

  it("nests 200 deep and refuses more", () => {
    const nested = (depth, opening, closing = "") => `${opening.repeat(depth)}name CA${closing.repeat(depth)}`;
    assert.deepEqual(select(context, nested(200, "(", ")")), [1]);
    assert.deepEqual(select(context, nested(200, "not ")), [1]);
    assert.deepEqual(select(context, nested(200, "index 9 or all and same name as ")), [1]);
    for (const opening of ["(", "not ", "byres "])
      assert.throws(() => select(context, nested(100_000, opening)), { name: "SelectionError", message: /200 deep/ });
  });

  it("takes tens of thousands of terms, however they are joined", () => {
    const terms = (term, joint) => Array.from({ length: 20_000 }, (_, i) => term(i)).join(joint);
    assert.deepEqual(
      select(
        context,
        terms((i) => `resid ${i + 2}`, " or "),
      ),
      [4, 5, 6],
    );
    assert.deepEqual(
      select(
        context,
        terms((i) => `(index ${i} and name H*)`, " or "),
      ),
      [5, 6],
    );
    assert.deepEqual(
      select(
        context,
        terms((i) => `index ${i} and name H*`, " or "),
      ),
      [5, 6],
    );
    assert.deepEqual(
      select(
        context,
        terms((i) => `:${i + 2}@OW`, "|"),
        { dialect: "amber" },
      ),
      [4],
    );
  });

  it("does not spell out a huge range, or backtrack over a wildcard", () => {
    assert.equal(select(context, "resid -99999999999999:99999999999999").length, 7);
    const long = contextOf(topologyOf([`X: ${"A".repeat(200)}`]));
    assert.deepEqual(select(long, `name ${"*A".repeat(100)}B`), []);
    assert.deepEqual(select(long, `name ${"[".repeat(100_000)} ${"*A".repeat(100)}`), [0]);
  });

  it("keeps the message short for a long selection", () => {
    const text = `${"name CA or ".repeat(1000)}${"x".repeat(1000)} or all`;
    assert.throws(
      () => select(context, text),
      ({ message }) => message.length < 400 && /character 11001/.test(message),
    );
  });

  it("refuses what is not text", () => {
    assert.throws(() => compileSelection(5, "mdanalysis"), { name: "ArgumentError" });
  });
});

describe("the syntax of Amber masks", () => {
  for (const [marked, reason] of Object.entries({
    "▸": /Expected ":" for residues/,
    "▸name CA": /selectAtoms/,
    "▸<:5": /A distance follows its atoms/,
    ":▸": /Expected a name or a number after ":"/,
    ":▸3-1": /backwards/,
    "@▸0": /count from 1/,
    ":▸1-": /a range such as 1-10/,
    "^▸A": /Expected a number/,
    ":1 ▸2": /Expected "&", "\|" or ","/,
    "(:1)▸@CA": /Expected "&"/,
    ":1&▸": /the end of the mask/,
    "! ▸(:1": /never closed/,
    ":1<▸5": /before the distance/,
    ":1<:▸x": /Expected a distance/,
  }))
    refuses("amber", marked, reason);

  it("takes a wildcard literally after a backslash", () => {
    assert.deepEqual(select(context, "@C\\*", { dialect: "amber" }), [2]);
  });

  it("warns that what follows a wildcard is ignored", () => {
    assert.deepEqual(select(context, "@H*1", { dialect: "amber" }), [5, 6]);
    assert.match(warningsOf(() => compileSelection("@H*1", "amber")).join(), /"1" after the wildcard is ignored/);
  });

  it("bounds its depth", () => {
    for (const mask of ["(".repeat(100_000), `${"!".repeat(100_000)}:1`, `:1${"<@1".repeat(100_000)}`])
      assert.throws(() => compileSelection(mask, "amber"), { name: "SelectionError", message: /more than 200/ });
    const deepest = `${"!(:9|".repeat(99)}:1${">:1".repeat(200)}${")".repeat(99)}`;
    assert.deepEqual(select(context, deepest, { dialect: "amber" }), []);
  });
});
