import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { compileSelection } from "#src/model/selection/selection.js";
import { PmdaError } from "#src/support/errors.js";
import { CRYSTAL, openSystem, quietly } from "../systems.js";

const RUNS = Number(process.env.PMDA_FUZZ_RUNS ?? 200);
/** A selection costs far less to try than a file. */
const CASES_A_RUN = 10;
const RECORDS = JSON.parse(readFileSync(new URL("../../fixtures/selections/peers.json", import.meta.url), "utf8"));
const SCRAPS = [
  ..."()[]*?!\\-:@^<>=&|,;%/. \n\0é",
  ...["1e308", "-1e308", "1e-320", "99999999999999999999", "0", "NaN", "__proto__", "constructor", "\ud800"],
  ...[" not ", " and ", " or ", " to ", " global ", " group ", " same ", " as ", " prop ", " abs ", " cyzone 9 "],
];

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), fc.constantFrom("", ...SCRAPS), fc.boolean()), {
  minLength: 1,
  maxLength: 3,
});

/** Replaces a few characters by a scrap, or a whole number by one. */
function mutate(text, [place, length, scrap, hitsNumber]) {
  const numbers = [...text.matchAll(/\d[\d.]*/g)];
  const number = hitsNumber ? numbers[place % numbers.length] : undefined;
  const at = number?.index ?? place % (text.length + 1);
  return text.slice(0, at) + scrap + text.slice(at + (number?.[0].length ?? length));
}

describe("mutated selections", () => {
  for (const [dialect, peer] of [
    ["mdanalysis", "MDAnalysis"],
    ["amber", "CPPTRAJ"],
  ]) {
    it(`give atoms or a typed error, in the ${dialect} dialect`, async function () {
      this.timeout(60_000 + 100 * RUNS);
      const context = await openSystem(CRYSTAL);
      const seeds = RECORDS.filter((record) => record.peer.startsWith(peer)).flatMap(({ answers }) =>
        Object.keys(answers),
      );
      const outcomes = new Set();
      const property = fc.property(fc.constantFrom(...seeds), edits, (seed, changes) => {
        try {
          const selection = compileSelection(changes.reduce(mutate, seed), dialect);
          const atoms = selection.evaluate(context, null);
          assert.ok(atoms.every((atom, at) => atom > (atoms[at - 1] ?? -1) && atom < context.topology.nAtoms));
          if (atoms.length === 0) assert.match(selection.explainEmpty(context.topology), /^No atom/);
          outcomes.add("atoms");
        } catch (error) {
          if (!(error instanceof PmdaError)) throw error;
          outcomes.add("error");
        }
      });
      quietly(() => fc.assert(property, { seed: 7, numRuns: CASES_A_RUN * RUNS }));
      assert.equal(outcomes.size, 2);
    });
  }
});
