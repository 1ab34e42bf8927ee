import assert from "node:assert/strict";
import fc from "fast-check";
import { Universe, WriteTrajectory } from "pmda";
import { readingOrder } from "#src/cli/inputs/file-order.js";
import { withWarningsTo } from "#src/support/warn.js";
import { inSampleFolder, parseCsv, succeeds } from "./support.js";

function ordered(names, starts) {
  const paths = names.split(" ");
  const warnings = [];
  const order = withWarningsTo(warnings.push.bind(warnings), () => readingOrder(paths, starts));
  return [order.map((place) => paths[place]).join(" "), warnings.length];
}

describe("the order of trajectory files", () => {
  it("is that of the numbers, with a warning, wherever a shell has sorted them", () => {
    const cases = [
      ["r1.nc r10.nc r2.nc", "r1.nc r2.nc r10.nc"],
      ["r10.nc r1.nc r2.nc", "r1.nc r2.nc r10.nc"],
      ["warm.nc r1.nc r10.nc r2.nc end.nc", "warm.nc r1.nc r2.nc r10.nc end.nc"],
      ["md.part0002.xtc md.part0003.xtc md.xtc", "md.xtc md.part0002.xtc md.part0003.xtc"],
      ["1/a.nc 1/b.nc 10/a.nc 10/b.nc 2/a.nc 2/b.nc", "1/a.nc 1/b.nc 2/a.nc 2/b.nc 10/a.nc 10/b.nc"],
      ["s2/r10.nc s2/r9.nc s1/r10.nc s1/r9.nc", "s2/r9.nc s2/r10.nc s1/r9.nc s1/r10.nc"],
    ];
    for (const [given, expected] of cases) assert.deepEqual(ordered(given), [expected, 1]);
  });

  it("is as given where no shell would have listed them so, or the times bear it out", () => {
    for (const given of ["r3.nc r2.nc r1.nc", "Heat.nc equil.nc", "r9.nc r10.nc r11.nc", "b.nc a.nc"])
      assert.deepEqual(ordered(given), [given, 0]);
    assert.deepEqual(ordered("t0.05.nc t0.1.nc", [5, 10]), ["t0.05.nc t0.1.nc", 0]);
  });

  it("is warned of where the times go back, or start again", () => {
    for (const starts of [
      [10, 0],
      [0, 0],
    ])
      assert.deepEqual(ordered("b.nc a.nc", starts), ["b.nc a.nc", 1]);
  });

  it("undoes a shell's sort of any numbers, with or without their punctuation", () => {
    const keys = fc.constantFrom(
      (name) => name,
      (name) => name.replace(".", ""),
    );
    const property = fc.property(fc.uniqueArray(fc.nat(1200), { minLength: 1 }), keys, (numbers, key) => {
      const names = numbers.sort((a, b) => a - b).map((number) => `run${number}.xtc`);
      assert.equal(ordered(names.toSorted((a, b) => (key(a) < key(b) ? -1 : 1)).join(" "))[0], names.join(" "));
    });
    fc.assert(property, { seed: 1 });
  });

  describe("in a command", () => {
    inSampleFolder();
    before(async () => {
      const { atoms } = await Universe.open("villin.tpr", "villin.xtc");
      const parts = { run1: [0, 1], run2: [2, 3], run10: [4, 5], redo: [5, 6] };
      for (const [name, frames] of Object.entries(parts))
        await new WriteTrajectory(atoms, `${name}.xtc`).run({ frames, backend: "serial" });
    });

    const check = async (files, frames, said) => {
      const { stdout, stderr } = await succeeds(`rgyr -s villin.tpr --select protein -q -j 1 -f ${files}`);
      assert.deepEqual(
        parseCsv(stdout).map(({ time }) => 2 * time),
        frames,
      );
      assert.match(stderr, said);
    };

    it("follows the numbers unless told not to", async () => {
      await check(
        "run1.xtc run10.xtc run2.xtc",
        [0, 1, 2, 3, 4, 5],
        /^pmda: warning: .* run2.xtc before run10.xtc.*\n$/,
      );
      await check("'run*.xtc'", [0, 1, 2, 3, 4, 5], /^$/);
      await check("run1.xtc run10.xtc -f run2.xtc --keep-order", [0, 1, 4, 5, 2, 3], /^$/);
      await check("run2.xtc run1.xtc", [2, 3, 0, 1], /run1.xtc starts at 0 ps, and is read after run2.xtc/);
    });

    it("takes --continuous and --dt", async () => {
      await check("run10.xtc redo.xtc", [4, 5, 5, 6], /Pass --continuous to drop/);
      await check("run10.xtc run2.xtc redo.xtc --continuous", [2, 3, 4, 5, 6], /run2.xtc before run10.xtc/);
      await check("run2.xtc run1.xtc --dt 5", [0, 10, 20, 30], /^$/);
    });
  });
});
